using System.Collections.Immutable;
using static Hhc.Planning.Absences.DatedProblem;

namespace Hhc.Planning.Absences;

/// <summary>Every operator's tour on the date. It is always lawful, and a change gives a new one.</summary>
internal sealed class DaySchedule(
    Agenda agenda, ImmutableDictionary<Duty, TimedTour> tours, ImmutableDictionary<DueVisit, Duty> owners, double cost)
{
    /// <summary>Linked visits that still delay each other after this many timings wait in a circle.</summary>
    private const int MostTimings = 40;

    public DaySchedule(Agenda agenda)
        : this(agenda, [], [], 0)
    {
    }

    public double Cost => cost;

    public IEnumerable<TimedTour> Tours => agenda.Duties.Select(tours.GetValueOrDefault).OfType<TimedTour>();

    public DueVisit[] VisitsOf(Duty duty) => tours.GetValueOrDefault(duty)?.Visits ?? [];

    /// <summary>Null for a visit that nobody makes.</summary>
    public Duty? OwnerOf(DueVisit visit) => owners.GetValueOrDefault(visit);

    public double StartOf(DueVisit visit) => tours[owners[visit]].StartOf(visit);

    /// <summary>With these as an operator's visits, none of which another has; null where that breaks a rule.</summary>
    public DaySchedule? With(Duty duty, DueVisit[] visits) =>
        new TourClock(agenda, duty, visits, []).Time(Haste.None) is { } tour
            ? Settle(tour, Haste.None) ?? Settle(tour, Haste.All)
            : null;

    /// <summary>Null where a tour cannot be driven without them, as when one is the only way to the next.</summary>
    public DaySchedule? Without(IEnumerable<DueVisit> visits) => visits.Aggregate(
        (DaySchedule?)this,
        (rest, visit) =>
            rest?.OwnerOf(visit) is { } duty ? rest.With(duty, [.. rest.VisitsOf(duty).Except([visit])]) : rest);

    /// <summary>Of two visits to a patient, the one that must wait and until when; null where both may stay.</summary>
    private static (DueVisit Visit, double Until)? Delay(DueVisit first, double a, DueVisit second, double b)
    {
        Window? gap = second.Need.With == first.Index ? new Window(0, 0)
            : second.Need.After == first.Index
                ? second.Need.Gap ?? new Window(first.Need.Minutes, double.PositiveInfinity)
            : first.Group == second.Group ? null
            : first.IsFinished || (!second.IsFinished && a <= b)
                ? new Window(first.Need.Minutes, double.PositiveInfinity)
            : new Window(double.NegativeInfinity, -second.Need.Minutes);
        return gap is not var (least, most) || (first.IsFinished && second.IsFinished) ? null
            : b - a < least - Slack ? (second, a + least)
            : b - a > most + Slack ? (first, b - most)
            : null;
    }

    /// <summary>Passes delays on to the tours that share a patient, until none is left.</summary>
    private DaySchedule? Settle(TimedTour changed, Haste haste)
    {
        Dictionary<Duty, TimedTour> timed = new() { [changed.Duty] = changed };
        Dictionary<DueVisit, double> floors = [];
        DueVisit[] before = VisitsOf(changed.Duty);
        Duty? Owner(DueVisit visit) =>
            changed.Visits.Contains(visit) ? changed.Duty : before.Contains(visit) ? null : OwnerOf(visit);
        TimedTour TourOf(Duty duty) => timed.GetValueOrDefault(duty) ?? tours[duty];

        List<Duty> waiting = haste == Haste.None ? [changed.Duty]
            : [changed.Duty, .. changed.Visits.SelectMany(one => one.Others).Select(Owner).OfType<Duty>().Distinct()];
        for (int timings = 0; waiting is [var duty, ..]; timings++)
        {
            waiting.RemoveAll(one => one == duty);
            TimedTour? tour = timings == 0 && haste == Haste.None ? changed
                : new TourClock(agenda, duty, TourOf(duty).Visits, floors).Time(haste);
            if (tour is null || timings > MostTimings)
            {
                return null;
            }

            timed[duty] = tour;
            foreach (DueVisit visit in tour.Visits)
            {
                foreach (DueVisit other in visit.Others)
                {
                    if (Owner(other) is { } partner && !waiting.Contains(partner) && !Reconcile(visit, other))
                    {
                        return null;
                    }
                }
            }
        }

        return new DaySchedule(
            agenda,
            tours.SetItems(timed),
            owners.RemoveRange(before.Except(changed.Visits))
                .SetItems(changed.Visits.Except(before).Select(visit => KeyValuePair.Create(visit, changed.Duty))),
            cost + timed.Values.Sum(tour => tour.Cost - (tours.GetValueOrDefault(tour.Duty)?.Cost ?? 0)));

        bool Reconcile(DueVisit one, DueVisit other)
        {
            (DueVisit first, DueVisit second) = one.Index < other.Index ? (one, other) : (other, one);
            (Duty a, Duty b) = (Owner(first)!, Owner(second)!);
            if (Delay(first, TourOf(a).StartOf(first), second, TourOf(b).StartOf(second)) is not var (late, until))
            {
                return a != b || first.Team != second.Team || (first.IsFinished && second.IsFinished);
            }

            floors[late] = Math.Max(until, floors.GetValueOrDefault(late));
            waiting.Add(late == first ? a : b);
            return !late.IsFinished;
        }
    }
}
