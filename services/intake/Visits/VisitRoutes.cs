using Hhc.Exchange.Exports;
using Hhc.Formats.Json;
using Hhc.Planning.Validation;
using Hhc.Services.Intake.Absences;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Visits;

/// <param name="Revision">The last change that the plan covers.</param>
/// <param name="Version">The plan's.</param>
/// <param name="Now">The district's local time.</param>
internal sealed record VisitPage(
    IReadOnlyList<Visit> Visits, long Revision, long Version, DateTime Now, string? Next = null);

internal sealed record VisitOptions(long Revision, IReadOnlyList<Way> Options);

/// <summary>Where a visit is to go. What is left out stays as it is, or is the planner's to choose.</summary>
/// <param name="Start">Minutes after midnight, or a clock time such as "10:30".</param>
internal sealed record MoveBody(
    DateOnly? Date = null, string? Operator = null, double? Start = null, bool Force = false, bool DryRun = false);

internal sealed record VisitEditBody(bool Force = false, bool DryRun = false);

/// <summary>The single visits of a dated district.</summary>
internal static class VisitRoutes
{
    private const int UncoveredWithOptions = 20;
    private const int OptionsForEach = 3;

    public static void AddVisits(this IServiceCollection services) => services
        .AddSingleton<VisitLog>()
        .AddSingleton<VisitRecord>()
        .AddSingleton<VisitReader>()
        .AddSingleton<VisitWriter>()
        .AddSingleton<CheckIns>()
        .AddSingleton<Forecasts>()
        .AddSingleton<Completions>()
        .AddWorker<DayWatch>();

    public static void MapVisits(this RouteGroupBuilder routes)
    {
        const string one = "{d}/visits/{id}";
        routes.MapGet("{d}/visits", ListAsync).WithName("listVisits").WithMetadata(new OpenToCarers())
            .Gives<VisitPage>("Lists the visits of a dated district, by date and start");
        routes.MapGet(one, GetAsync).WithName("getVisit").OpenToItsCarer().Gives<Visit>("Gives a visit");
        routes.MapGet($"{one}/options", OptionsAsync).WithName("getVisitOptions")
            .Gives<VisitOptions>("Ranks the ways to make a visit, with what each would cost or break");
        routes.MapPost($"{one}/move", MoveAsync).WithName("moveVisit").Takes<MoveBody>()
            .Gives<VisitOutcome>("Moves one visit, and locks it there", status: 202).Produces<VisitOutcome>();
        Map("cancel", "Cancels one visit", id => new VisitCancelled { Visit = id });
        Map("release", "Takes back a visit's cancellation or lock", id => new VisitReleased { Visit = id });
        Map("undo", "Takes back a visit's last move, cancellation or release", id => new VisitRestored { Visit = id });
        routes.MapProgress();

        void Map(string verb, string summary, Func<string, VisitEdit> editOf) => routes
            .MapPost($"{one}/{verb}", (string d, string id, HttpContext context, VisitWriter writer) =>
                EditAsync(d, context, writer, _ => editOf(id)))
            .WithName($"{verb}Visit").Takes<VisitEditBody>().Gives<VisitOutcome>(summary, status: 202)
            .Produces<VisitOutcome>();
    }

    private static bool IsSet(string name, string? text) => text is not null && (bool.TryParse(text, out bool isSet)
        ? isSet
        : throw new Refusal(400, name, $"Must be true or false, but is {Wording.Quote(text)}."));

    private static Visit WithPerson(HttpContext context, DistrictView view, Visit visit) =>
        context.MaySeePersonOf(view, visit) ? VisitReader.WithPerson(view, visit) : visit;

    private static VisitFilter FilterOf(string? from, string? to, string? op, string? patient, string? status)
    {
        var filter = new VisitFilter(
            from is null ? null : AbsenceRoutes.ParseDate(nameof(from), from),
            to is null ? null : AbsenceRoutes.ParseDate(nameof(to), to),
            op,
            patient,
            status?.Split(',', StringSplitOptions.TrimEntries));
        return filter.To < filter.From
            ? throw new Refusal(400, nameof(to), $"Is {filter.To:O}, before \"from\", which is {filter.From:O}.")
            : filter.Statuses?.Except(VisitStatus.All).FirstOrDefault() is { } unknown
            ? throw new Refusal(
                400, nameof(status), $"{Wording.Quote(unknown)} is none of {string.Join(", ", VisitStatus.All)}.")
            : filter;
    }

    private static async Task<IResult> ListAsync(
        string d,
        string? from,
        string? to,
        string? @operator,
        string? patient,
        string? status,
        string? limit,
        string? after,
        string? details,
        string? options,
        string? revision,
        string? wait,
        HttpContext context,
        DistrictReader districts,
        VisitReader reader,
        Questions questions)
    {
        CancellationToken cancel = context.RequestAborted;
        VisitFilter filter = FilterOf(from, to, context.Caller().OperatorToList(@operator), patient, status);
        var paging = Paging.Of(limit, after, usual: Paging.Most);
        (bool withPeople, bool withOptions) = (IsSet(nameof(details), details), IsSet(nameof(options), options));
        DistrictView view = await PlanRoutes.CoveringAsync(d, revision, wait, districts, cancel);
        (IReadOnlyList<Visit> visits, string? next) = await reader.PageAsync(view, filter, paging, cancel);
        string[] uncovered =
        [
            .. visits.Where(visit => withOptions && visit.Status == VisitStatus.Uncovered).Select(visit => visit.Id)
                .Take(UncoveredWithOptions),
        ];
        IReadOnlyDictionary<string, IReadOnlyList<Way>>? ways =
            uncovered.Length == 0 ? null : (await questions.WaysAsync(view, uncovered, OptionsForEach, cancel)).Ways;
        DateTime now = context.Clock().NowIn(view.Problem.TimeZone);
        return Requests.Json(new VisitPage(
            [
                .. visits.Select(visit => withPeople ? WithPerson(context, view, visit) : visit)
                    .Select(visit => ways is null ? visit : visit with { Options = ways.GetValueOrDefault(visit.Id) }),
            ],
            view.Plan?.Revision ?? 0,
            view.Plan?.Version ?? 0,
            new DateTime(now.Ticks - (now.Ticks % TimeSpan.TicksPerSecond), DateTimeKind.Unspecified),
            next));
    }

    private static async Task<IResult> GetAsync(
        string d, string id, string? details, HttpContext context, DistrictReader districts, VisitReader reader)
    {
        DistrictView view = await districts.RequireAsync(d, context.RequestAborted);
        Visit visit = await reader.RequireAsync(view, id, context.RequestAborted);
        context.Response.Headers.ETag = visit.Tag();
        return Requests.Json(IsSet(nameof(details), details) ? WithPerson(context, view, visit) : visit);
    }

    private static async Task<IResult> OptionsAsync(
        string d, string id, string? limit, DistrictReader districts, VisitReader reader,
        Questions questions, CancellationToken cancel)
    {
        int most = (int)(Requests.Whole(nameof(limit), limit, 1, 50) ?? 5);
        DistrictView view = await districts.RequireAsync(d, cancel);
        if (await reader.RequireAsync(view, id, cancel) is not { Arrived: null, Left: null })
        {
            return Requests.Json(new VisitOptions(view.Revision, []));
        }

        WaysGiven given = await questions.WaysAsync(view, [id], most, cancel);
        return Requests.Json(new VisitOptions(given.Revision, given.Ways[id]));
    }

    private static Task<IResult> MoveAsync(string d, string id, HttpContext context, VisitWriter writer) => EditAsync(
        d,
        context,
        writer,
        fields => new VisitMoved(
            fields.Optional("date")?.Date(),
            fields.Optional("operator")?.Text(),
            fields.Optional("start") is { } start
                ? Math.Round(start.Within(start.Clock() ?? 0, 0, Limits.ClockMinutes), 2)
                : null)
        {
            Visit = id,
        });

    private static async Task<IResult> EditAsync(
        string d, HttpContext context, VisitWriter writer, Func<JsonFields, VisitEdit> read)
    {
        (VisitEdit edit, bool isDryRun) = await context.OptionsAsync(fields => (
            read(fields) with { Force = fields.Optional("force")?.Flag() ?? false },
            fields.Optional("dryRun")?.Flag() ?? false));
        return Requests.Json(
            await writer.ChangeAsync(
                d, context.Caller(), edit, isDryRun, context.RequestAborted, context.Request.Headers.IfMatch),
            isDryRun ? 200 : 202);
    }
}
