using Hhc.Planning.Engine;
using Hhc.Planning.Travel;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Routing;

/// <summary>A stop with its place and its length.</summary>
internal readonly record struct Call(Stop Stop, Site Site, double Minutes)
{
    public double End => Stop.Start + Minutes;
}

/// <summary>One shift of an operator, and the tour that they expect to drive in it, if any.</summary>
internal sealed record Workday(Operator Operator, Window Hours, Site Home, Site End, Tour? Expected);

/// <summary>The part of a shift that is over. It is a fact, and the shift goes on from it.</summary>
internal sealed class Past
{
    /// <summary>Minutes forgiven between two starts, each of which is rounded to two decimals.</summary>
    public const double Slack = 0.0101;

    private readonly TravelMap map;
    private readonly Workday day;
    private readonly Operator op;
    private readonly double now;

    /// <summary>When the break was, or could have been, taken before now; null where it is still to come.</summary>
    private readonly double? rested;

    public Past(TravelMap map, Workday day, Call[] calls, double now)
    {
        (this.map, this.day, op, Calls, this.now) = (map.For(day.Operator.Mode), day, day.Operator, calls, now);
        rested = op.Break is { } rest && calls.Length > 0 ? BreakTaken(rest) : null;
        double[] legs = Legs(calls);
        (Work, WayBack) = (Ticks.Limit(legs[..^1].Sum() + calls.Sum(call => call.Minutes)), Ticks.Duration(legs[^1]));
        Back = calls.Length == 0
            ? 0
            : Return(Gaps(calls)[^1], BreakOf(Gaps(calls), null, Ticks.ToMinutes(Work + WayBack)));
    }

    /// <summary>In order.</summary>
    public Call[] Calls { get; }

    /// <summary>The ticks of travel and care up to the end of the last.</summary>
    public long Work { get; }

    public long WayBack { get; }

    /// <summary>When the operator would be back with no further visit.</summary>
    public double Back { get; }

    /// <summary>The shift as it is left.</summary>
    /// <param name="shift">The whole of it.</param>
    /// <param name="site">That of the last visit, if there is one.</param>
    public Shift RestOf(Shift shift, int site)
    {
        double ends = Calls.Length == 0 ? day.Hours.From : Calls[^1].End;
        double pause = rested >= ends - Slack ? op.Break!.Minutes : 0;
        int freed = Ticks.Duration(ends + pause) - (Calls.Length == 0 ? 0 : Ticks.Rounding);
        return shift with
        {
            From = Calls.Length == 0 ? shift.From : site,
            IsUnderWay = Calls.Length > 0,
            Freed = freed,
            Leaves = Math.Max(freed, Ticks.Duration(Math.Max(now, pause > 0 ? rested!.Value + pause : 0))),
            Capacity = shift.Capacity - Work,
            PaidUpTo = Math.Max(0, shift.PaidUpTo - Work),
            Break = rested is null && shift.Break.Exists
                ? shift.Break with { After = shift.Break.After - Work }
                : BreakTerms.None,
            FreeSpan = -1,
        };
    }

    /// <summary>The whole shift's tour; null where it has no visit.</summary>
    /// <param name="later">The visits that follow the finished ones.</param>
    /// <param name="ahead">The engine's times for them.</param>
    /// <param name="weekday">Its day.</param>
    /// <param name="pace">Expected over map minutes.</param>
    public Tour? With(Call[] later, Tour? ahead, Weekday weekday, double pace)
    {
        Call[] all = [.. Calls, .. later];
        if (all.Length == 0)
        {
            return null;
        }

        List<Gap> gaps = Gaps(all);
        double travel = gaps.Sum(gap => gap.Leg);
        double workload = travel + all.Sum(call => call.Minutes);
        Stop[] stops = Array.ConvertAll(all, call => call.Stop);
        bool missesBreak = ahead?.MissesBreak ?? day.Expected?.MissesBreak ?? false;
        double? rests = missesBreak ? null : BreakOf(gaps, ahead?.Break, workload);
        double leaves = Math.Round(Departure(gaps[0], rests), 2);
        Tour? same = day.Expected is { } told && told.Stops.SequenceEqual(stops) && told.Break == rests ? told : null;
        return new Tour
        {
            Operator = op.Id,
            Day = weekday,
            Stops = stops,
            Travel = travel,
            ExpectedTravel = travel * pace,
            Workload = workload,
            Departure = same?.Departure ?? (Calls.Length == 0 ? Math.Min(ahead!.Departure!.Value, leaves) : leaves),
            Return = same?.Return ?? Math.Max(ahead?.Return ?? 0, Math.Round(Return(gaps[^1], rests), 2)),
            Break = rests,
            MissesBreak = missesBreak,
        };
    }

    /// <summary>A break on the way to the first visit makes that way longer.</summary>
    private double Departure(Gap first, double? rests)
    {
        double leaves = first.To - first.Leg;
        return rests is { } start && start < first.To && start + op.Break!.Minutes > leaves
            ? Math.Max(day.Hours.From, Math.Min(leaves, Math.Max(start, leaves) - op.Break.Minutes))
            : leaves;
    }

    private double Return(Gap last, double? rests) => rests is { } start && start >= last.From - Slack
        ? Math.Max(last.From + last.Leg, start) + op.Break!.Minutes
        : last.From + last.Leg;

    /// <summary>The break that was told, if it has begun; else the first for which the day so far had time.</summary>
    private double? BreakTaken(Break rest)
    {
        List<Gap> gaps = Gaps(Calls);
        gaps[^1] = gaps[^1] with { To = double.PositiveInfinity, Leg = 0 };
        double over = Math.Max(now, gaps[^1].From);
        return day.Expected?.Break is { } told && told <= over && Fits(gaps, told)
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
        return day.Expected?.Break is { } told && Fits(gaps, told) && (isNeeded || told < gaps[^1].From - Slack)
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

    private List<Gap> Gaps(Call[] calls) =>
    [
        .. Legs(calls).Select((leg, at) => new Gap(
            at == 0 ? day.Hours.From : calls[at - 1].End,
            at < calls.Length ? calls[at].Stop.Start : day.Hours.To + op.LateReturn, leg)),
    ];

    /// <summary>The leg to each visit, and last the way back. What has been driven had a way.</summary>
    private double[] Legs(Call[] calls)
    {
        double[] legs = new double[calls.Length + 1];
        for (int at = 0; at < legs.Length && calls.Length > 0; at++)
        {
            double leg =
                map.Minutes(at > 0 ? calls[at - 1].Site : day.Home, at < calls.Length ? calls[at].Site : day.End);
            legs[at] = leg > Limits.LegMinutes && Math.Min(at, calls.Length - 1) < Calls.Length ? 0 : leg;
        }

        return legs;
    }

    /// <summary>The time between two visits, and the leg to be driven in it.</summary>
    private readonly record struct Gap(double From, double To, double Leg);
}
