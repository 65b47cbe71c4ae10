using Hhc.Exchange.Exports;
using Hhc.Planning.Live;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Outbox;

namespace Hhc.Services.Intake.Visits;

/// <summary>
/// Has the router retime the tours that are under way, and logs what is now expected, late or overdue.
/// </summary>
internal sealed class Forecasts(DistrictReader districts, VisitLog log, EventBus bus, TimeProvider clock)
{
    /// <summary>
    /// Without a check-in, a tour is looked at again after this long, since it may be falling behind.
    /// </summary>
    public const int RoundMinutes = 5;

    /// <summary>After this long without a check-in, nothing more can be said of a tour.</summary>
    private const double SilentMinutes = 180;

    private const int GroupsAtOnce = 16;
    private const double LeastShift = 0.5;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    /// <summary>For the first tour of each group, a digest of what it was last retimed from.</summary>
    private readonly DistrictCache<Dictionary<TourKey, int>> retimed = new();

    /// <summary>False, with nothing done, where there is something to retime and no router.</summary>
    public async Task<bool> RetimeAsync(DistrictView view, Progress progress, CancellationToken cancel)
    {
        (Plan plan, DateTime now) = (view.Plan!.Plan, clock.NowIn(view.Problem.TimeZone));
        Roster roster = await districts.RosterAsync(view, cancel);
        Dictionary<TourKey, int> known = retimed.Find(view.Id) ?? [];
        (Tour[] Tours, int Stamp)[] groups =
        [
            .. Groups([.. progress.UnderWay(plan, now).Where(tour => IsOpen(tour, progress))], plan, roster)
                .Select(tours => (tours, StampOf(tours, progress, now))),
        ];
        var stale = groups.Where(one => known.GetValueOrDefault(TourKey.Of(one.Tours[0])) != one.Stamp).ToList();
        if (stale.Count > 0 && !await bus.IsReadAsync(Queues.Router, cancel))
        {
            return false;
        }

        foreach (Tour[][] some in stale.Select(one => one.Tours).Chunk(GroupsAtOnce))
        {
            RetimingGiven given = await bus.AskAsync<RetimingAsked, RetimingGiven>(
                Question(view, roster, [.. some.SelectMany(tours => tours)], progress, now), Patience, cancel);

            // A group with a newer check-in is about to be retimed again.
            await log.AppendAsync(view, latest => EntryOf(some
                .Where(tours => StampOf(tours, latest, now) == StampOf(tours, progress, now))
                .SelectMany(Appointments.In)
                .Select(visit => NewsOf(visit, given.Starts[visit.Visit], latest, roster))), cancel);
        }

        retimed.Set(view.Id, groups.ToDictionary(one => TourKey.Of(one.Tours[0]), one => one.Stamp));
        return true;
    }

    /// <summary>Raises each visit of the last day once, when its time is well past and nobody has arrived.</summary>
    public Task RaiseOverdueAsync(DistrictView view, CancellationToken cancel)
    {
        DateTime limit = clock.NowIn(view.Problem.TimeZone).AddMinutes(-view.Problem.Policy.ToldMinutes);
        Appointment[] passed =
        [
            .. Appointments.In(view.Plan!.Plan.Tours.Where(tour => tour.Date <= DateOnly.FromDateTime(limit)
                    && tour.Date >= DateOnly.FromDateTime(limit).AddDays(-1)))
                .Where(visit => visit.StartsBefore(limit) && !visit.StartsBefore(limit.AddHours(-12))),
        ];
        return log.AppendAsync(view, progress => EntryOf(passed
            .Where(visit => progress.Of(visit.Visit, visit.Date) is not { } known
                || (known.CheckIns.Count == 0 && !(known.IsRaised && known.Operator == visit.Operator)))
            .Select(visit => News(visit, VisitNewsKinds.Overdue))), cancel);
    }

    private static bool IsOpen(Tour tour, Progress progress) =>
        tour.Stops.Any(stop => progress.Of(stop.Visit!, tour.Date!.Value)?.Left() is null);

    private static VisitEntry? EntryOf(IEnumerable<VisitNews?> news) =>
        news.OfType<VisitNews>().ToList() is [_, ..] some ? new VisitEntry(some) : null;

    private static VisitNews News(Appointment visit, string kind) =>
        new(visit.Visit, visit.Patient, visit.Date, visit.Operator!, kind);

    private static VisitNews? NewsOf(Appointment visit, double start, Progress progress, Roster roster)
    {
        VisitProgress? known = progress.Of(visit.Visit, visit.Date);
        (Policy policy, double planned) = (roster.Problem.Policy, visit.Stop!.Start);
        double latest = policy.LatestStart(roster.Patients[visit.Patient].Needs[visit.Need]);
        bool isLate = start > planned + policy.ToldMinutes || start > Math.Max(planned, latest) + LeastShift;
        bool wasLate = known?.Operator == visit.Operator && known!.IsLate;
        return known?.CheckIns.Count > 0
            || (known?.Operator == visit.Operator
                && Math.Abs(start - (known!.Expected ?? -1)) < LeastShift && wasLate == isLate)
            ? null
            : News(visit, isLate && !wasLate ? VisitNewsKinds.Late : VisitNewsKinds.Expected) with
            {
                ExpectedStart = start,
                Late = isLate,
            };
    }

    /// <summary>Each of some tours, with all that linked visits tie it to on its date.</summary>
    private static IEnumerable<Tour[]> Groups(Tour[] open, Plan plan, Roster roster)
    {
        IEnumerable<(string, DateOnly?)> Links(Tour tour) => tour.Stops
            .Where(stop => roster.Patients[stop.Patient].Needs.Any(need => need.Link is not null))
            .Select(stop => (stop.Patient, tour.Date));

        HashSet<DateOnly?> dates = [.. open.Where(tour => Links(tour).Any()).Select(tour => tour.Date)];
        var byLink = plan.Tours.Where(tour => dates.Contains(tour.Date))
            .SelectMany(Links, (tour, link) => (tour, link)).ToLookup(one => one.link, one => one.tour);
        HashSet<Tour> seen = new(ReferenceEqualityComparer.Instance);
        foreach (Tour first in open.Where(seen.Add))
        {
            List<Tour> group = [first];
            for (int at = 0; at < group.Count; at++)
            {
                group.AddRange([.. Links(group[at]).SelectMany(link => byLink[link]).Where(seen.Add)]);
            }

            yield return [.. group];
        }
    }

    private int StampOf(Tour[] tours, Progress progress, DateTime now)
    {
        (var hash, DateTimeOffset heard) = (default(HashCode), default(DateTimeOffset));
        foreach (Tour tour in tours)
        {
            hash.Add((progress.Tours.GetValueOrDefault(TourKey.Of(tour)), tour.Break));
            foreach (Stop stop in tour.Stops)
            {
                hash.Add((stop.Visit, stop.Start));
                heard = progress.Of(stop.Visit!, tour.Date!.Value)?.CheckIns is [.., var last] && last.At > heard
                    ? last.At
                    : heard;
            }
        }

        bool isSilent = (clock.GetUtcNow() - heard).TotalMinutes > SilentMinutes;
        hash.Add(isSilent ? 0 : now.Ticks / (RoundMinutes * TimeSpan.TicksPerMinute));
        return hash.ToHashCode();
    }

    private RetimingAsked Question(DistrictView view, Roster roster, Tour[] tours, Progress progress, DateTime now)
    {
        Problem ExcerptOf(Tour tour) => Nameless.Of(roster.Problem.For(
            [roster.Problem.Operators.First(op => op.Id == tour.Operator)],
            [.. tour.Stops.Select(stop => stop.Patient).Distinct().Select(id => roster.Patients[id])]));
        return new RetimingAsked(
            Payload.Of(tours.Select(ExcerptOf)),
            Payload.Of(new Plan { Tours = tours }),
            Payload.Of(progress.StaysOf(tours, at => clock.LocalIn(view.Problem.TimeZone, at))),
            now)
        {
            District = view.Id,
        };
    }
}
