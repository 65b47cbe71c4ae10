using Hhc.Exchange.Exports;
using Hhc.Formats.Json;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Visits;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Services.Intake.Ahead;

/// <summary>Where a patient is to go.</summary>
/// <param name="To">The district.</param>
/// <param name="Operator">The operator chosen there, without a pin.</param>
/// <param name="Starts">Between dated districts, the first date there; by default tomorrow.</param>
/// <param name="Id">The patient's id there; by default the same.</param>
/// <param name="Force">Go on even if that district would miss visits.</param>
internal sealed record TransferBody(
    string To, string? Operator = null, DateOnly? Starts = null, string? Id = null, bool Force = false);

/// <summary>Where an operator is to work, for whole days.</summary>
/// <param name="To">A dated district.</param>
/// <param name="Ends">By default the first date.</param>
internal sealed record LoanBody(string To, DateOnly Starts, DateOnly? Ends = null);

/// <summary>Help from other districts. A caller must reach both.</summary>
internal static class AcrossRoutes
{
    private const int MostOptions = 50;

    public static void MapAcross(this RouteGroupBuilder routes)
    {
        routes.MapGet("{d}/patients/{id}/neighbours", ForPatientAsync).WithName("rankNeighboursForPatient")
            .Gives<NeighbourRanking>("Ranks the operators of other districts who could serve a patient");
        routes.MapGet("{d}/visits/{id}/neighbours", ForVisitAsync).WithName("rankNeighboursForVisit")
            .Gives<NeighbourRanking>("Ranks the operators of other districts who could make a visit");
        routes.MapPost("{d}/patients/{id}/transfer", TransferAsync).WithName("transferPatient").Takes<TransferBody>()
            .Gives<Passed>("Moves a patient to another district", status: 202);
        routes.MapPost("{d}/operators/{id}/loan", LendAsync).WithName("lendOperator").Takes<LoanBody>()
            .Gives<Passed>("Lends an operator to another district for some dates", status: 202);
    }

    private static async Task<IResult> ForPatientAsync(
        string d, string id, string? limit, HttpContext context, DistrictReader reader, Neighbours neighbours)
    {
        CancellationToken cancel = context.RequestAborted;
        DistrictView view = await reader.RequireAsync(d, cancel);
        return Requests.Json(
            await neighbours.ForPatientAsync(view, context.PersonId(id), context.Caller(), Most(limit), cancel));
    }

    private static async Task<IResult> ForVisitAsync(
        string d, string id, string? limit, HttpContext context, DistrictReader reader, VisitReader visits,
        Neighbours neighbours)
    {
        CancellationToken cancel = context.RequestAborted;
        DistrictView view = await reader.RequireAsync(d, cancel);
        Visit visit = await visits.RequireAsync(view, id, cancel);
        return Requests.Json(await neighbours.ForVisitAsync(view, visit, context.Caller(), Most(limit), cancel));
    }

    private static int Most(string? limit) => (int)(Requests.Whole(nameof(limit), limit, 1, MostOptions) ?? 5);

    private static async Task<IResult> TransferAsync(
        string d, string id, HttpContext context, DistrictReader reader, Neighbours neighbours, Passages passages)
    {
        CancellationToken cancel = context.RequestAborted;
        TransferBody body = await context.OptionsAsync(fields => new TransferBody(
            fields.Required("to").Text(),
            fields.Optional("operator")?.Text(),
            fields.Optional("starts")?.Date(),
            fields.Optional("id")?.Text(),
            fields.Optional("force")?.Flag() ?? false));
        (DistrictView from, DistrictView to) = await BothAsync(d, body.To, context, reader);
        if (from.Problem.Horizon is null != to.Problem.Horizon is null
            || (body.Starts, to.Problem.Horizon) is ({ }, null))
        {
            throw new Refusal(ErrorType.NotDated, body.Starts is null ? "to" : "starts", "A patient moves between two "
                + "dated districts from a date on, or between two standing weeks at once.");
        }

        Transfer transfer = Transfer.Of(from, context.PersonId(id), body, context.Clock());
        if (transfer.Starts <= context.Clock().TodayIn(from.Problem.TimeZone))
        {
            throw new Refusal(400, "starts", "Must be after today, whose visits have been told or made.");
        }

        return await MakeAsync(transfer, VetAsync, context, passages);

        async Task VetAsync()
        {
            Patient rest = transfer.Rest(from.District.FindPatient(transfer.Id) ?? throw Refusal.Nobody("patient", id));
            if (!body.Force && await neighbours.AskAsync(to, rest, MostOptions, cancel) is var given
                && !given.Options.Any(one => one.Missed is null && (body.Operator ?? one.Operator) == one.Operator))
            {
                string who = body.Operator is null ? "District" : $"Operator {Quote(body.Operator)} of";
                throw new Refusal(ErrorType.BreaksRules, "to", $"{who} {Quote(to.Id)} would not make all of the "
                    + $"patient's visits. {given.Refusal?.Detail} Add \"force\": true to go on.".TrimStart());
            }
        }
    }

    private static async Task<IResult> LendAsync(
        string d, string id, HttpContext context, DistrictReader reader, Passages passages)
    {
        LoanBody body = await context.OptionsAsync(fields => new LoanBody(
            fields.Required("to").Text(), fields.Required("starts").Date(), fields.Optional("ends")?.Date()));
        (DistrictView from, DistrictView to) = await BothAsync(d, body.To, context, reader);
        var loan = new Loan(d, to.Id, context.PersonId(id), body.Starts, body.Ends ?? body.Starts);
        DateOnly today = context.Clock().TodayIn(from.Problem.TimeZone);
        Refusal? refusal = to.Problem.Horizon is null
                ? new(ErrorType.NotDated, "to", "Only a dated district can borrow someone for some dates.")
            : loan.Starts <= today ? new(400, "starts", "Must be after today, whose work has begun.")
            : loan.Ends.DayNumber - loan.Starts.DayNumber is < 0 or >= 366
                ? new(400, "ends", $"Must be from {loan.Starts:O} to a year after it.")
            : null;
        return refusal is null ? await MakeAsync(loan, () => Task.CompletedTask, context, passages) : throw refusal;
    }

    private static async Task<IResult> MakeAsync(
        Passage passage, Func<Task> vet, HttpContext context, Passages passages)
    {
        passage = passage with { By = context.Caller().Name, At = context.Clock().GetUtcNow() };
        return Requests.Json(await passages.MakeAsync(passage, vet, context.RequestAborted), 202);
    }

    /// <summary>The caller is judged first, so that they do not learn which districts there are.</summary>
    private static async Task<(DistrictView From, DistrictView To)> BothAsync(
        string from, string to, HttpContext context, DistrictReader reader) =>
        !context.Caller().MaySee(to) ? throw new Refusal(403, "to", $"You may not change district {Quote(to)}.")
        : from == to ? throw new Refusal(400, "to", "Must be another district.")
        : (await reader.RequireAsync(from, context.RequestAborted),
            await reader.FindAsync(to, context.RequestAborted) is { District.IsDeleted: false } other ? other
                : throw new Refusal(ErrorType.NoDistrict, "to", $"There is no district {Quote(to)}."));
}
