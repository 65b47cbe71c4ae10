using Hhc.Formats.Json;
using Hhc.Planning.Absences;
using Hhc.Planning.Validation;
using Hhc.Services.Intake.Ahead;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Absences;

internal sealed record AbsenceList(IReadOnlyList<Absence> Absences, string? Next = null);

/// <summary>The rest of an absence whose person and first date are in the address.</summary>
/// <param name="Leaves">A clock time on the first date, such as "11:00".</param>
/// <param name="Returns">A clock time on the last date.</param>
internal sealed record AbsenceBody(DateOnly? To = null, string? Leaves = null, string? Returns = null);

/// <summary>Records and withdraws absences, each under its person and its first date.</summary>
internal static class AbsenceRoutes
{
    public static void AddAbsences(this IServiceCollection services) => services
        .AddSingleton<Acquaintances>()
        .AddSingleton<DateShelf>()
        .AddSingleton<DatePlans>()
        .AddWorker<DateWatch>();

    public static void MapAbsences(this RouteGroupBuilder routes)
    {
        routes.MapGet("{d}/absences", ListAsync).WithName("listAbsences")
            .Gives<AbsenceList>("Lists who is away, by the first date");
        foreach (string kind in new[] { "operator", "patient" })
        {
            string path = $"{{d}}/{kind}s/{{id}}/absences/{{from}}";
            string name = kind == "operator" ? "OperatorAbsence" : "PatientAbsence";
            Conditional tagged = ConditionalOn(kind);
            routes.MapGet(path, (string d, string id, string from, HttpContext context, DistrictReader reader) =>
                    GetAsync(d, Named(kind, context.PersonId(id), from), reader, context.RequestAborted))
                .WithName($"get{name}").WithMetadata(tagged)
                .Gives<Absence>($"Gives the {kind}'s absence that begins on a date");
            routes.MapPut(path, (string d, string id, string from, HttpContext context, DistrictWriter writer) =>
                    RecordAsync(d, Named(kind, context.PersonId(id), from), context, writer))
                .WithName($"put{name}").Takes<AbsenceBody>().WithMetadata(tagged)
                .Changes($"Records that the {kind} is away from a date, or changes the end");
            routes.MapDelete(path, (string d, string id, string from, HttpContext context, DistrictWriter writer) =>
                    WithdrawAsync(d, Named(kind, context.PersonId(id), from), context, writer))
                .WithName($"delete{name}").WithMetadata(tagged)
                .Changes($"Withdraws the {kind}'s absence that begins on a date");
        }

        routes.MapDates();
    }

    public static DateOnly ParseDate(string name, string text) => Dates.Parse(text)
        ?? throw new Refusal(400, name, $"Must be a date such as 2026-03-02, but is {Wording.Quote(text)}.");

    private static Absence Named(string kind, string id, string from) => new()
    {
        Operator = kind == "operator" ? id : null,
        Patient = kind == "patient" ? id : null,
        From = ParseDate(nameof(from), from),
    };

    private static Conditional ConditionalOn(string kind) => new("absence", (context, district) =>
        EntityTags.Of(Find(district, Named(kind, Conditional.IdIn(context), (string)context.GetRouteValue("from")!))))
    {
        Owner = kind == "patient" ? Conditional.OnPatient : Conditional.OnOperator,
    };

    private static Refusal NoAbsence(Absence named) =>
        new(404, "from", $"They have no absence that begins on {named.From:O}.");

    private static async Task<IResult> GetAsync(
        string d, Absence named, DistrictReader reader, CancellationToken cancel) =>
        EntityTags.Json(Find((await reader.RequireAsync(d, cancel)).District, named) ?? throw NoAbsence(named));

    private static async Task<IResult> ListAsync(
        string d, string? limit, string? after, DistrictReader reader, CancellationToken cancel)
    {
        (IReadOnlyList<Absence> absences, string? next) = Paging.Of(limit, after, Paging.Whole).Take(
            (await reader.RequireAsync(d, cancel)).Problem.Absences ?? [],
            one => $"{one.From:O} {(one.Operator is null ? "patient" : "operator")} {one.Operator ?? one.Patient}");
        return Requests.Json(new AbsenceList(absences, next));
    }

    private static async Task<IResult> RecordAsync(string d, Absence named, HttpContext context, DistrictWriter writer)
    {
        Absence absence = await context.OptionsAsync(fields =>
        {
            fields.AsInAddress(named.Operator is null ? "patient" : "operator", named.Operator ?? named.Patient!);
            fields.AsInAddress("from", $"{named.From:O}");
            return AbsenceJson.ReadEnds(fields, named);
        });
        var faults = new FaultList();
        AbsenceRules.CheckSpan("", absence, faults);
        if (faults.Faults.Count == 0 && absence.IsExpired(context.Clock().GetUtcNow()))
        {
            faults.Add("from", $"It ended more than {AbsenceEdits.DaysKept} days ago. Is the year right?");
        }

        await RequireNotLentAsync(d, named, absence, context);
        return faults.Faults.Count > 0
            ? throw new Refusal(400, [.. faults.Faults.Select(fault => new FieldError(fault.Path, fault.Message))])
            : Requests.Accept(await writer.WriteAsync(
                d, context, district => Find(district, absence) == absence ? [] : [AbsenceEdits.Recorded(absence)]));
    }

    private static async Task<IResult> WithdrawAsync(
        string d, Absence named, HttpContext context, DistrictWriter writer)
    {
        await RequireNotLentAsync(d, named, null, context);
        return Requests.Accept(await writer.WriteAsync(d, context, Decide));

        IEnumerable<Edit> Decide(District district) => Find(district, named) is null
            ? throw NoAbsence(named)
            : [new AbsenceWithdrawn { Operator = named.Operator, Patient = named.Patient, From = named.From }];
    }

    private static Task RequireNotLentAsync(string d, Absence named, Absence? next, HttpContext context) =>
        context.RequestServices.GetRequiredService<Passages>()
            .RequireNotLentAsync(d, named, next, context.RequestAborted);

    /// <exception cref="Refusal">There is no such person.</exception>
    private static Absence? Find(District district, Absence named) =>
        named.Operator is { } op && district.FindOperator(op) is null ? throw Refusal.Nobody("operator", op)
        : named.Patient is { } id && district.FindPatient(id) is null ? throw Refusal.Nobody("patient", id)
        : district.State.Problem.Absences?.FirstOrDefault(absence => absence.Key == named.Key);
}
