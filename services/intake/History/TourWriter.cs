using Hhc.Exchange.History;
using Hhc.Planning.Validation;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.History;

/// <summary>The answer to completed tours, once they are durable.</summary>
/// <param name="Added">How many had new ids.</param>
/// <param name="Repeated">How many were known, and so left out.</param>
internal sealed record ToursAccepted(long Revision, int Added, int Repeated);

/// <summary>The one way to change a district's history.</summary>
internal sealed class TourWriter(DistrictReader reader, DistrictWriter writer, TourLog log, TimeProvider clock)
{
    /// <exception cref="Refusal">A tour is dated in the future.</exception>
    public void RequirePast(Problem problem, IEnumerable<CompletedTour> tours)
    {
        if (new FutureTours(problem.TimeZone, clock).Faults(tours) is [_, ..] faults)
        {
            throw new Refusal(400, [.. faults.Select(fault => new FieldError("date", fault))]);
        }
    }

    /// <summary>
    /// Adds the tours whose ids are new. A withdrawn tour's id counts as new, except for the very report that was
    /// withdrawn: a platform that sends its history again must not bring that back.
    /// </summary>
    public async Task<ToursAccepted> WriteAsync(
        string id, Caller caller, IReadOnlyList<CompletedTour> tours, CancellationToken cancel)
    {
        RequirePast((await reader.RequireAsync(id, cancel)).Problem, tours);
        LoggedTour[] wanted = [.. tours.DistinctBy(tour => tour.Id).Select(LoggedTour.Of)];
        (int added, HistorySpan history) = await log.AppendAsync(id, wanted, skipsKnown: true, Add, cancel);
        return new ToursAccepted(await TellAsync(id, caller, history, cancel), added, tours.Count - added);

        static LoggedTour? Add(LoggedTour tour, LoggedTour? last) =>
            last is not null && (last.IsErased() || last.SaysTheSameAs(tour)) ? null : tour;
    }

    /// <summary>Puts a tour in the place of the one with its id, if there is one. Gives the revision.</summary>
    public async Task<long> CorrectAsync(string id, Caller caller, CompletedTour tour, CancellationToken cancel)
    {
        RequirePast((await reader.RequireAsync(id, cancel)).Problem, [tour]);
        return await ChangeAsync(id, caller, LoggedTour.Of(tour), Correct, cancel);

        static LoggedTour? Correct(LoggedTour tour, LoggedTour? last) =>
            tour.IsErased() || last?.IsErased() == true
                ? throw new Refusal(
                    ErrorType.Erased,
                    "id",
                    $"Tour {Wording.Quote(tour.Id)} visited a patient who is erased, and cannot be stored.")
            : last is null ? tour
            : last.Counts() && last.SaysTheSameAs(tour) ? null
            : tour with { Change = LoggedTour.Corrected };
    }

    /// <summary>Gives the revision.</summary>
    public async Task<long> WithdrawAsync(string id, Caller caller, string tour, CancellationToken cancel)
    {
        await reader.RequireAsync(id, cancel);
        return await ChangeAsync(id, caller, new LoggedTour { Id = tour }, Withdraw, cancel);

        LoggedTour? Withdraw(LoggedTour _, LoggedTour? last) =>
            last is null ? throw Refusal.Nobody("tour", tour)
            : !last.Counts() ? null
            : last with { Change = LoggedTour.Withdrawn };
    }

    /// <summary>One edit for each batch that the change log has not told of, so that each is published.</summary>
    private static IEnumerable<Edit> Grown(HistorySpan logged, HistorySpan stored)
    {
        for (long batch = Math.Max(logged.Last + 1, stored.First); batch <= stored.Last; batch++)
        {
            yield return new HistoryChanged(logged with { First = Math.Max(logged.First, stored.First), Last = batch });
        }
    }

    private async Task<long> ChangeAsync(
        string id, Caller caller, LoggedTour tour, TourLog.Decide decide, CancellationToken cancel) => await TellAsync(
        id, caller, (await log.AppendAsync(id, [tour], skipsKnown: false, decide, cancel)).History, cancel);

    private async Task<long> TellAsync(string id, Caller caller, HistorySpan history, CancellationToken cancel)
    {
        // Not cancelled with the request: the batches are stored, and the change log has to tell of them.
        long revision =
            await writer.WriteAsync(id, caller, district => Grown(district.State.History, history), default);
        await log.TrimAsync(id, history, cancel);
        return revision;
    }
}
