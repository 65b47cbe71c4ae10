using Hhc.Planning.Calendars;
using Hhc.Planning.Engine;
using Hhc.Planning.Plans;
using Hhc.Planning.Routing;

namespace Hhc.Planning.Assignment;

/// <summary>
/// Makes the dated plan of a snapshot: the past before each tour, what is missed, and every visit's id.
/// </summary>
internal sealed class DatedAssembly(Snapshot snapshot, EarlierDates earlier)
{
    private readonly Model model = snapshot.Model;

    public Plan Plan()
    {
        List<Tour> tours = Tours();
        MissedVisit[] missed = [.. new DatedReasons(snapshot, earlier, tours).Missed()];
        IReadOnlyList<UnassignedPatient> unassigned = MissedNeed.Unassigned(missed, tours);
        Plan plan = PlanAssembly.Assemble(model.Problem, tours, unassigned, model.Correction, missed) with
        {
            Horizon = model.Problem.Horizon,
            Now = earlier.Now,
            Cancelled = earlier.Cancelled,
            Earlier = earlier.Earlier,
            Warnings = [.. Warnings()],
        };
        return VisitIds.Given(model.Problem, plan, earlier.Plan);
    }

    private IEnumerable<string> Warnings()
    {
        int shown = earlier.Bygones.Begun.Sum(each => each.Past.Calls.Length);
        int past = earlier.Plan.Tours.Where(tour => model.Timeline.Has(model.DayOf(tour)))
            .Sum(tour => tour.Stops.Count(stop => stop.Start < earlier.Bygones.ClockOf(model.DayOf(tour))));
        if (past > shown)
        {
            yield return $"The plan no longer shows {Validation.Wording.Count(past - shown, "past visit")}, since the "
                + "problem lacks their patient, need or operator. To keep them, give those an 'ends' date instead.";
        }

        foreach (EarlierVisit visit in earlier.Visits.Where(visit => visit is { Hold: Hold.Locked, IsDisplaced: true }))
        {
            yield return $"The visit to patient {Validation.Wording.Quote(visit.Stop.Patient)} that was locked on "
                + $"{visit.Tour.Date:yyyy-MM-dd} cannot stay there, and is no longer locked.";
        }
    }

    private List<Tour> Tours()
    {
        Tour[] told =
        [
            .. earlier.Visits.Where(visit => visit.Shift != Model.Nobody).GroupBy(visit => visit.Shift)
                .Select(own => own.First().Tour with { Stops = [.. own.Select(visit => visit.Stop)] }),
        ];
        Dictionary<(NeedTerms, int), EarlierVisit> pinned = earlier.Visits
            .Where(visit => visit.IsPinned && visit.Need.IsPinnedOn(visit.Day))
            .ToDictionary(visit => (visit.Need, visit.Day));
        Dictionary<(string, DateOnly?, int), Tour> ahead = Timetable.Of(snapshot, told)
            .Select(tour => pinned.Count == 0
                ? tour
                : tour with { Stops = [.. tour.Stops.Select(stop => AsHeld(tour, stop))] })
            .ToDictionary(tour => (tour.Operator, tour.Date, tour.Shift));
        List<Tour> tours = [];
        foreach ((Tour tour, Past past) in earlier.Bygones.Begun)
        {
            ahead.Remove((tour.Operator, tour.Date, tour.Shift), out Tour? rest);
            Call[] calls = [.. (rest?.Stops ?? [])
                .Select(stop => Bygones.CallOf(model, earlier.NeedOf(stop.Patient, stop.Need)!, stop))];
            double pace = tour is { Travel: > 0, ExpectedTravel: > 0 } && model.IsCorrected
                ? tour.ExpectedTravel.Value / tour.Travel.Value
                : 1;
            tours.Add(past.With(calls, rest, tour.Day, pace)! with { Date = tour.Date, Shift = tour.Shift });
        }

        return [.. tours, .. ahead.Values];

        Stop AsHeld(Tour tour, Stop stop)
        {
            if (!pinned.TryGetValue(
                (earlier.NeedOf(stop.Patient, stop.Need)!, model.DayOf(tour)), out EarlierVisit? visit))
            {
                return stop;
            }

            double first = visit.Stop.Told ?? visit.Stop.Start;
            return visit.Stop with
            {
                Start = stop.Start,
                Told = visit.Hold == Hold.Locked || first == stop.Start ? null : first
            };
        }
    }
}
