using System.Runtime.CompilerServices;
using Hhc.Planning.Calendars;

namespace Hhc.Planning.Engine;

internal enum LinkKind
{
    /// <summary>Both bounds hold.</summary>
    Ordered,

    /// <summary>Both hold, and the two visits have different operators.</summary>
    Together,

    /// <summary>One of the bounds holds, so that the two do not overlap.</summary>
    EitherFirst,
}

/// <summary>How the start of a visit is tied to that of another of its patient's, where both are made.</summary>
/// <param name="Other">The other visit's need.</param>
/// <param name="DaysLater">How many days later the other visit is; negative for earlier.</param>
/// <param name="Lead">The other starts at least this long after this one, each by the clock of its own day.</param>
/// <param name="Lag">This one starts at least this long after the other.</param>
/// <param name="Kind">What the tie is for.</param>
internal readonly record struct Link(NeedTerms Other, int DaysLater, long Lead, long Lag, LinkKind Kind)
{
    /// <summary>A lead or lag that never binds.</summary>
    public const long Free = -Ticks.Never;

    /// <summary>The day of the other visit; negative where that is outside the horizon.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int DayFrom(int day, Timeline timeline) => DaysLater == 0 ? day : timeline.After(day, DaysLater);
}
