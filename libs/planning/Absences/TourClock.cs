using Hhc.Planning.Travel;
using Hhc.Planning.Validation;
using static Hhc.Planning.Absences.DatedProblem;

namespace Hhc.Planning.Absences;

/// <summary>Which visits may start before the time at which they are expected.</summary>
internal enum Haste
{
    None,
    TakenOver,
    All,
}

/// <summary>
/// Gives one operator's ordered visits their times. The week's search starts each day as is cheapest; here people have
/// been told their times, so a visit keeps its own unless the day cannot be driven that way.
/// </summary>
/// <param name="agenda">The date.</param>
/// <param name="duty">The operator.</param>
/// <param name="visits">In order, the finished first.</param>
/// <param name="floors">The earliest starts that other tours impose.</param>
internal sealed class TourClock(Agenda agenda, Duty duty, DueVisit[] visits, Dictionary<DueVisit, double> floors)
{
    private const int NoBreak = -1;
    private const double Midnight = 24 * 60;

    private readonly Operator op = duty.Operator;
    private readonly Policy policy = agenda.Dated.Problem.Policy;
    private readonly double now = agenda.Now ?? 0;
    private readonly double service = visits.Sum(visit => visit.Need.Minutes);
    private readonly double[] legs = Legs(agenda.Map, duty, visits);

    /// <summary>The cheapest lawful timing; null where there is none. Finished visits alone always have one.</summary>
    public TimedTour? Time(Haste least)
    {
        bool isOver = Array.TrueForAll(visits, visit => visit.IsFinished);
        if (!isOver && (!Fits(legs.Sum()) || legs.Max() > Limits.LegMinutes))
        {
            return null;
        }

        TimedTour? best = null;
        int lastPause = op.Break is null || visits.Length == 0 ? NoBreak : visits.Length;
        for (Haste haste = least; haste <= Haste.All && best is not { IsAsExpected: true }; haste++)
        {
            for (int pause = NoBreak; pause <= lastPause; pause++)
            {
                best = Walk(haste, pause, isOver) is { } tour && !(best?.Cost <= tour.Cost) ? tour : best;
            }
        }

        return best;
    }

    /// <summary>The leg to each visit, and last the way back. What has been driven had a way.</summary>
    private static double[] Legs(TravelMap map, Duty duty, DueVisit[] visits)
    {
        double[] legs = new double[visits.Length + 1];
        for (int at = 0; at < legs.Length && visits.Length > 0; at++)
        {
            Site to = at < visits.Length ? visits[at].Site : duty.Home;
            double leg = map.Minutes(at > 0 ? visits[at - 1].Site : duty.Home, to);
            legs[at] = leg > Limits.LegMinutes && visits[Math.Min(at, visits.Length - 1)].IsFinished ? 0 : leg;
        }

        return legs;
    }

    private bool Fits(double travel) =>
        policy.Capacity == CapacityPolicy.None || travel + service <= op.Capacity + op.Overtime + Slack;

    /// <param name="haste">Which visits may start early.</param>
    /// <param name="pause">The leg on which the break is taken.</param>
    /// <param name="isOver">Every visit is finished, so the limits of the day no longer matter.</param>
    private TimedTour? Walk(Haste haste, int pause, bool isOver)
    {
        double[] starts = new double[visits.Length];
        (double free, double leaves, double back, double? rest) = (op.Hours.From, 0, 0, null);

        // Times that are kept already allow for history, which the operator's pace only approximates.
        bool onTime = true;
        for (int at = 0; at <= visits.Length; at++)
        {
            DueVisit? visit = at < visits.Length ? visits[at] : null;
            bool kept = onTime && (visit is null || visit.IsFinished
                || (haste < Haste.All && visit.Expected.Operator == op.Id && visit.Expected.Start >= now));
            double leg = legs[at] * (kept ? 1 : Math.Max(1, duty.Pace));
            double ready = kept || visit is not { IsFinished: false } ? free : Math.Max(free, now);
            double arrival = ready + leg;
            if (at == pause)
            {
                rest = Math.Max(duty.Expected?.Break <= now ? free : ready, op.Break!.Window.From);
                arrival = Math.Max(arrival, Math.Max(rest.Value, free + leg) + op.Break.Minutes);
                arrival = rest >= ready ? Math.Max(arrival, ready + leg + op.Break.Minutes) : arrival;
            }

            double? start = visit is null ? back = arrival
                : visit.IsFinished ? visit.Expected.Start
                : StartOf(visit, arrival, leg, haste);
            if (start is null
                || (at == pause && !TryRest(ref rest, arrival, visit is null ? op.Hours.To : start.Value)))
            {
                return null;
            }

            leaves = at == 0 ? start.Value - leg : leaves;
            if (visit is not null)
            {
                (starts[at], free) = (start.Value, start.Value + visit.Need.Minutes);
                onTime &= visit.Expected.Operator == op.Id && start == visit.Expected.Start;
            }
        }

        double travel = legs.Sum() * (onTime ? 1 : Math.Max(1, duty.Pace));
        bool lacksBreak = pause == NoBreak && op.Break is { } due && travel + service > due.After + Slack
            && back > due.Window.To + Slack && leaves < due.Window.From + due.Minutes - Slack;
        if (!isOver && (lacksBreak || back > op.Hours.To + Slack || !Fits(travel)))
        {
            return null;
        }

        var tour = new TimedTour(duty, visits, starts)
        {
            Travel = legs.Sum(),
            Departure = leaves,
            Return = back,
            Break = rest,
            IsAsExpected = onTime,
        };
        return tour with { Cost = CoverCosts.Of(tour, policy, lacksBreak) };
    }

    /// <summary>Moves the break from its earliest start to the one expected; false where it does not fit.</summary>
    private bool TryRest(ref double? rest, double arrival, double next)
    {
        (double earliest, double latest) = (rest!.Value, Math.Min(op.Break!.Window.To, next - op.Break.Minutes));
        double expected = duty.Expected?.Break ?? earliest;
        rest = expected >= earliest - Slack && expected <= latest + Slack ? expected : Math.Round(earliest, 2);
        return earliest <= latest + Slack && arrival <= next + Slack;
    }

    private double? StartOf(DueVisit visit, double arrival, double leg, Haste haste)
    {
        (Need need, double expected) = (visit.Need, visit.Expected.Start);
        double latest = policy.LatestStart(need);
        if (Math.Min(latest, op.Hours.To) is double.PositiveInfinity)
        {
            // Where nothing else ends the day, no visit is put off into the next.
            latest = Math.Max(Midnight, Math.Max(expected, need.Window?.From ?? 0));
        }

        bool waits = haste < (visit.Expected.Operator == op.Id ? Haste.All : Haste.TakenOver);
        double floor = Math.Max(Math.Max(now, need.Window?.From ?? 0), floors.GetValueOrDefault(visit));
        floor = waits && expected >= floor - (Slack / 2) ? expected : floor;
        double start = Math.Round(floor >= arrival - (Slack / 2) || (floor == expected && floor >= arrival - Slack)
            ? floor
            : arrival, 2);

        // An operator who is back from an absence has yet to drive there.
        IEnumerable<Window> absences = duty.Away.Length + visit.PatientAway.Length == 0 ? []
            : duty.Away.Select(away => away with { To = away.To + leg }).Concat(visit.PatientAway).OrderBy(a => a.From);
        foreach (Window away in absences)
        {
            start = Clashes(away, start, need.Minutes) ? Math.Ceiling(away.To * 100) / 100 : start;
        }

        return double.IsFinite(start) && start <= latest + (Slack / 2) ? start : null;
    }
}
