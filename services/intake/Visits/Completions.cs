using Hhc.Exchange.Exports;
using Hhc.Planning.Live;
using Hhc.Planning.Travel;
using Hhc.Planning.Validation;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.History;

namespace Hhc.Services.Intake.Visits;

/// <summary>
/// Makes a completed tour of each tour whose check-ins are in, and corrects it when a late one comes.
/// </summary>
internal sealed class Completions(
    DistrictReader districts, VisitReader visits, VisitLog log, TourWriter tours, TimeProvider clock)
{
    /// <summary>So long after its last visit was due, a tour is completed with the check-ins that it has.</summary>
    private const double LongestWaitMinutes = 12 * 60;

    /// <summary>An operator with more than this to spare may have waited on the way.</summary>
    private const double SpareMinutes = 5;

    /// <summary>No key can have this name.</summary>
    private static readonly Caller Itself = new("(check-ins)", CanWrite: true, Fingerprint: "");

    /// <summary>For each tour that is still open, its last check-in and the round in which it was looked at.</summary>
    private readonly DistrictCache<Dictionary<TourKey, (long, long)>> looked = new();

    public async Task CompleteAsync(DistrictView view, Progress progress, CancellationToken cancel)
    {
        DateTime now = clock.NowIn(view.Problem.TimeZone);
        long round = now.Ticks / (Forecasts.RoundMinutes * TimeSpan.TicksPerMinute);
        (Dictionary<TourKey, (long, long)> known, Dictionary<TourKey, (long, long)> open) =
            (looked.Find(view.Id) ?? [], []);
        foreach ((TourKey key, long last) in progress.Tours
            .Where(one => one.Value > progress.Completed.GetValueOrDefault(one.Key)))
        {
            if (known.GetValueOrDefault(key) == (last, round) || !await TryCompleteAsync(view, key, now, cancel))
            {
                open[key] = (last, round);
                continue;
            }

            await log.AppendAsync(view, _ => new VisitEntry([], Tour: key, Completed: last), cancel);
        }

        looked.Set(view.Id, open);
    }

    /// <summary>
    /// Check-ins time no leg from the base or back to it, nor one with a break or a wait in it. Those count as they
    /// were expected, so a tour teaches only what was measured. Null where no leg was.
    /// </summary>
    private static double? TravelOf(
        Roster roster, TourKey key, Tour? planned, Visit[] made, double?[] legs, Func<DateTimeOffset, double> clockOf)
    {
        Problem problem = roster.Problem;
        if (problem.Operators.FirstOrDefault(one => one.Id == key.Operator) is not { } op
            || !made.All(visit => roster.Patients.ContainsKey(visit.Patient)))
        {
            return null;
        }

        TravelMap map = new TravelMap(problem.Travel).For(op.Mode);
        Site[] sites =
        [
            map.SiteOf(problem.BaseOf(op)),
            .. made.Select(visit => map.SiteOf(roster.Patients[visit.Patient])),
            map.SiteOf(problem.EndOf(op)),
        ];
        (double total, bool isMeasured) = (0, false);
        for (int at = 0; at <= made.Length; at++)
        {
            double expected = map.Minutes(sites[at], sites[at + 1]) * Retiming.PaceOf(planned);
            bool isDriving = legs.ElementAtOrDefault(at) is not null
                && clockOf(made[at - 1].Left!.Value) + expected + SpareMinutes >= made[at].Start
                && !(planned?.Break > made[at - 1].Start && planned.Break < made[at].Start);
            (total, isMeasured) = (total + (isDriving ? legs[at]!.Value : expected), isMeasured || isDriving);
        }

        return isMeasured && double.IsFinite(total) ? Math.Round(total, 2) : null;
    }

    private static double? Between(DateTimeOffset? from, DateTimeOffset? to) =>
        (to - from)?.TotalMinutes is >= 0 and <= Limits.DayMinutes and double minutes
            ? Math.Round(minutes, 2)
            : null;

    private async Task<bool> TryCompleteAsync(DistrictView view, TourKey key, DateTime now, CancellationToken cancel)
    {
        var filter = new VisitFilter(key.Date, key.Date, key.Operator);
        Visit[] all =
        [
            .. (await visits.PageAsync(view, filter, new Paging(Paging.Whole, null), cancel)).Visits
                .Where(visit => visit.Shift == key.Shift),
        ];
        if (key.Date > DateOnly.FromDateTime(now)
            || (all.Any(visit => visit.Left is null) && key.Date.MinutesTo(now) < all[^1].Start + LongestWaitMinutes))
        {
            return false;
        }

        // A visit without a check-in may have been made between two others, so the leg across it is not known.
        Visit[] made = [.. all.Where(visit => (visit.Arrived ?? visit.Left) is not null)
            .OrderBy(visit => visit.Arrived ?? visit.Left)];
        double?[] legs = [null, .. made.Zip(made.Skip(1), LegOf)];
        double? LegOf(Visit from, Visit to) =>
            all.Except(made).Any(one => one.Start > from.Start && one.Start < to.Start)
                ? null
                : Between(from.Left, to.Arrived);

        Tour? planned = view.Plan!.Plan.Tours.FirstOrDefault(tour => tour.Date == key.Date && TourKey.Of(tour) == key);
        var completed = new CompletedTour
        {
            Id = $"{key.Operator}-{key.Date:O}-check-ins{(key.Shift > 0 ? $"-{key.Shift}" : "")}",
            Operator = key.Operator,
            Date = key.Date,
            Stops =
            [
                .. made.Select((visit, at) => new VisitedStop
                {
                    Patient = visit.Patient,
                    NeedId = visit.NeedId,
                    VisitMinutes = visit.Status == VisitStatus.Done ? Between(visit.Arrived, visit.Left) : null,
                    LegMinutes = legs[at],
                }),
            ],
            TravelMinutes = TravelOf(
                await districts.RosterAsync(view, cancel), key, planned, made, legs,
                at => key.Date.MinutesTo(clock.LocalIn(view.Problem.TimeZone, at))),
        };
        try
        {
            await (made.Length == 0 ? Task.CompletedTask : tours.CorrectAsync(view.Id, Itself, completed, cancel));
        }
        catch (Refusal)
        {
            // It visited a patient who is erased, so there is nothing to keep.
        }

        return true;
    }
}
