using Hhc.Planning.Engine;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Absences;

/// <summary>The part of an operator's day that is over. It is a fact, and the shift goes on from it.</summary>
internal sealed class Past
{
    private const double Slack = DatedProblem.Slack;

    private readonly Agenda agenda;
    private readonly Duty duty;
    private readonly Operator op;

    /// <summary>When the break was, or could have been, taken before now; null where it is still to come.</summary>
    private readonly double? rested;

    public Past(Agenda agenda, Duty duty)
    {
        (this.agenda, this.duty, op) = (agenda, duty, duty.Operator);
        Visits =
        [
            .. agenda.Visits.Where(visit => visit.IsFinished && visit.Expected.Operator == op.Id)
                .OrderBy(visit => (visit.Expected.Start, duty.PlaceOf(visit))),
        ];
        rested = op.Break is { } rest && Visits.Length > 0 ? BreakTaken(rest) : null;
    }

    /// <summary>In order.</summary>
    public DueVisit[] Visits { get; }

    /// <summary>The shift as it is left.</summary>
    public Shift RestOf(Shift shift, Model model)
    {
        long work = Ticks.Limit(Legs(Visits)[..^1].Sum() + Visits.Sum(visit => visit.Need.Minutes));
        double ends = Visits.Length == 0 ? op.Hours.From : Visits[^1].Expected.Start + Visits[^1].Need.Minutes;
        double pause = rested >= ends - Slack ? op.Break!.Minutes : 0;
        int freed = Ticks.Duration(ends + pause) - (Visits.Length == 0 ? 0 : Ticks.Rounding);
        return shift with
        {
            From = Visits.Length == 0 ? shift.From : model.PatientIndex[Visits[^1].Patient.Id],
            Freed = freed,
            Leaves = Math.Max(freed, Ticks.Duration(Math.Max(agenda.Now ?? 0, pause > 0 ? rested!.Value + pause : 0))),
            Capacity = shift.Capacity - work,
            PaidUpTo = Math.Max(0, shift.PaidUpTo - work),
            Pace = Math.Max(1, duty.Pace),
            Break = rested is null && shift.Break.Exists
                ? shift.Break with { After = shift.Break.After - work }
                : BreakTerms.None,
            Away = RestOfDay.InTicks(duty.Away),
            FreeSpan = -1,
        };
    }

    /// <summary>The whole day's tour; null where it has no visit.</summary>
    /// <param name="visits">Those that follow the finished ones.</param>
    /// <param name="ahead">The engine's times for them.</param>
    public Tour? With(DueVisit[] visits, Tour? ahead)
    {
        DueVisit[] all = [.. Visits, .. visits];
        if (all.Length == 0)
        {
            return null;
        }

        double[] starts =
            [.. Visits.Select(visit => visit.Expected.Start), .. ahead?.Stops.Select(stop => stop.Start) ?? []];
        List<Gap> gaps = Gaps(all, starts);
        double travel = gaps.Sum(gap => gap.Leg);
        double workload = travel + all.Sum(visit => visit.Need.Minutes);
        Stop[] stops = [.. all.Zip(starts, (visit, start) => new Stop(visit.Patient.Id, visit.Index, start))];
        double? rests = BreakOf(gaps, ahead?.Break, workload);
        double leaves = Math.Round(Departure(gaps[0], rests), 2);
        Tour? same = duty.Expected is { } told && told.Stops.SequenceEqual(stops) && told.Break == rests ? told : null;
        return new Tour
        {
            Operator = op.Id,
            Day = agenda.Dated.Day,
            Stops = stops,
            Travel = travel,
            ExpectedTravel = travel * duty.Pace,
            Workload = workload,
            Departure = same?.Departure ?? (Visits.Length == 0 ? Math.Min(ahead!.Departure!.Value, leaves) : leaves),
            Return = same?.Return ?? Math.Max(ahead?.Return ?? 0, Math.Round(Return(gaps[^1], rests), 2)),
            Break = rests,
        };
    }

    /// <summary>A break on the way to the first visit makes that way longer.</summary>
    private double Departure(Gap first, double? rests)
    {
        double leaves = first.To - first.Leg;
        return rests is { } start && start < first.To && start + op.Break!.Minutes > leaves
            ? Math.Max(op.Hours.From, Math.Min(leaves, Math.Max(start, leaves) - op.Break.Minutes))
            : leaves;
    }

    private double Return(Gap last, double? rests) => rests is { } start && start >= last.From - Slack
        ? Math.Max(last.From + last.Leg, start) + op.Break!.Minutes
        : last.From + last.Leg;

    /// <summary>The break that was told, if it has begun; else the first for which the day so far had time.</summary>
    private double? BreakTaken(Break rest)
    {
        List<Gap> gaps = Gaps(Visits, [.. Visits.Select(visit => visit.Expected.Start)]);
        gaps[^1] = gaps[^1] with { To = double.PositiveInfinity, Leg = 0 };
        double over = Math.Max(agenda.Now ?? 0, gaps[^1].From);
        return duty.Expected?.Break is { } told && told <= over && Fits(gaps, told)
            ? told
            : gaps.Select(gap => (double?)Math.Round(Math.Max(gap.From, rest.Window.From), 2))
                .FirstOrDefault(start => start + rest.Minutes <= over && Fits(gaps, start!.Value));
    }

    /// <summary>The break as told if it still fits; else, if the day needs one, the one planned or taken.</summary>
    private double? BreakOf(List<Gap> gaps, double? planned, double workload)
    {
        if (op.Break is not { } rest)
        {
            return null;
        }

        bool isNeeded = workload > rest.After + Slack
            && gaps[^1].From + gaps[^1].Leg > rest.Window.To + Slack
            && gaps[0].To - gaps[0].Leg < rest.Window.From + rest.Minutes - Slack;
        return duty.Expected?.Break is { } told && Fits(gaps, told) && (isNeeded || told < gaps[^1].From - Slack)
            ? told
            : isNeeded ? planned ?? rested : null;
    }

    private bool Fits(List<Gap> gaps, double start)
    {
        Break rest = op.Break!;
        return start >= rest.Window.From - Slack && start <= rest.Window.To + Slack && gaps.Exists(gap =>
            gap.To - gap.From >= gap.Leg + rest.Minutes - Slack
            && start >= gap.From - Slack && start + rest.Minutes <= gap.To + Slack);
    }

    private List<Gap> Gaps(DueVisit[] visits, double[] starts) =>
    [
        .. Legs(visits).Select((leg, at) => new Gap(
            at == 0 ? op.Hours.From : starts[at - 1] + visits[at - 1].Need.Minutes,
            at < visits.Length ? starts[at] : op.Hours.To,
            leg)),
    ];

    /// <summary>The leg to each visit, and last the way back. What has been driven had a way.</summary>
    private double[] Legs(DueVisit[] visits)
    {
        double[] legs = new double[visits.Length + 1];
        for (int at = 0; at < legs.Length && visits.Length > 0; at++)
        {
            double leg = agenda.Map.Minutes(
                at > 0 ? visits[at - 1].Site : duty.Home, at < visits.Length ? visits[at].Site : duty.Home);
            legs[at] = leg > Limits.LegMinutes && visits[Math.Min(at, visits.Length - 1)].IsFinished ? 0 : leg;
        }

        return legs;
    }

    /// <summary>The time between two visits, and the leg to be driven in it.</summary>
    private readonly record struct Gap(double From, double To, double Leg);
}
