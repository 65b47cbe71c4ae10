using System.Runtime.CompilerServices;

namespace Hhc.Planning.Engine;

/// <summary>A stretch of the clock, in ticks, in which somebody is away.</summary>
internal readonly record struct Away(int From, int To);

/// <summary>A break, in ticks. It lies in one gap of a tour, and may interrupt the drive.</summary>
/// <param name="Length">How long it lasts.</param>
/// <param name="Opens">Its earliest start.</param>
/// <param name="Closes">Its latest start.</param>
/// <param name="After">The workload beyond which it is needed; out of reach for a shift that has none.</param>
internal readonly record struct BreakTerms(int Length, int Opens, int Closes, long After)
{
    /// <summary>An arrival that is too late for any window.</summary>
    public const int Missed = Ticks.Never + 1;

    public static BreakTerms None => new(0, 0, 0, long.MaxValue);

    public bool Exists => After != long.MaxValue;

    public static BreakTerms Of(Break? stated, Window hours)
    {
        if (stated is not { } rest || hours.From >= rest.Window.From + rest.Minutes)
        {
            return None;
        }

        int opens = Ticks.Duration(rest.Window.From);
        int closes = Math.Max(opens, Ticks.Limit(rest.Window.To));
        return new BreakTerms(Ticks.Duration(rest.Minutes), opens, closes, Ticks.Limit(rest.After));
    }

    /// <summary>The earliest arrival over a leg that has the break.</summary>
    /// <param name="left">When the leg can begin.</param>
    /// <param name="leg">Its length.</param>
    /// <param name="fromHome">Whether the part of the break that falls before <paramref name="left"/> counts.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Arrival(int left, int leg, bool fromHome)
    {
        if (fromHome && left > Opens)
        {
            return Math.Max(left, Opens + Length) + leg;
        }

        return left <= Closes ? Math.Max(left + leg, Opens) + Length : Missed;
    }

    /// <summary>The latest beginning of a leg that has the break and must arrive in time; negative for none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int LatestDeparture(int arrival, int leg) =>
        arrival >= Opens + Length ? Math.Min(Closes, arrival - Length - leg) : -1;
}

/// <summary>
/// One operator's shift on one day, worked or not, in ticks. A tour knows its limits from here alone.
/// </summary>
internal sealed record Shift
{
    public required OperatorTerms Operator { get; init; }

    public required int Day { get; init; }

    /// <summary>Its place in <see cref="Model.Shifts"/>.</summary>
    public required int Index { get; init; }

    /// <summary>Its place among the operator's shifts in the problem.</summary>
    public required int Number { get; init; }

    public required bool IsWorked { get; init; }

    /// <summary>The operator's next shift of the same day, or nobody.</summary>
    public required int Sibling { get; init; }

    /// <summary>Whether it goes on from a visit that is over, so that even an empty tour has a way back.</summary>
    public bool IsUnderWay { get; init; }

    /// <summary>The work that is over already.</summary>
    public long Done { get; init; }

    /// <summary>The part of its work that the week's limit has allowed for already.</summary>
    public long WayBack { get; init; }

    /// <summary>The number of the told need that the operator has set off for, or nobody.</summary>
    public int BoundFor { get; init; } = Model.Nobody;

    /// <summary>How much of the way there is behind them.</summary>
    public int HeadStart { get; init; }

    /// <summary>The site where the tour starts.</summary>
    public required int From { get; init; }

    /// <summary>The site where it ends.</summary>
    public required int To { get; init; }

    /// <summary>When its hours begin.</summary>
    public required int Begins { get; init; }

    /// <summary>The earliest departure that is left.</summary>
    public required int Leaves { get; init; }

    /// <summary>
    /// On a day that has begun, when the operator could set off for a visit that they have been told of. That may be
    /// before <see cref="Leaves"/>, since they are then on their way already.
    /// </summary>
    public int Freed { get; init; }

    /// <summary>When its hours end. A later return has a cost.</summary>
    public required int Ends { get; init; }

    /// <summary>The latest return.</summary>
    public required int Returns { get; init; }

    /// <summary>The length of its hours, where their idle time counts; else 0.</summary>
    public required int Span { get; init; }

    /// <summary>The limit on travel and care, overtime included.</summary>
    public required long Capacity { get; init; }

    /// <summary>The workload from which overtime is paid.</summary>
    public required long PaidUpTo { get; init; }

    /// <summary>What its workload is measured against.</summary>
    public required double Size { get; init; }

    public required double Pace { get; init; }

    public required BreakTerms Break { get; init; }

    /// <summary>In order. No visit overlaps one.</summary>
    public Away[] Away { get; init; } = [];

    /// <summary>The operator's later shifts that this one, with the rest after it, can reach into.</summary>
    public int[] Holds { get; init; } = [];

    /// <summary>
    /// The same the other way round, each with what to take from its return to have this one's clock.
    /// </summary>
    public (int Shift, int Offset)[] HeldBy { get; init; } = [];

    /// <summary>Visits with no window and this much work fit in any order, so such a tour needs no clock.</summary>
    public long FreeSpan { get; init; } = -1;

    /// <summary>Whether a visit with these hours could lie within its own, travel aside.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Reaches(in Hours hours, int service) =>
        Math.Max(Leaves, hours.Opens) <= Math.Min(hours.Closes, Returns - service);
}
