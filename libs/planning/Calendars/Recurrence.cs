namespace Hhc.Planning.Calendars;

/// <summary>What an order says about the days of its visits. Orders that say the same share a calendar.</summary>
/// <param name="Open">The days on which a visit can be due.</param>
/// <param name="Sets">The allowed sets of weekdays, as bits. Equal lists are one array.</param>
internal sealed record Recurrence(ulong Open, int[] Sets)
{
    public const int Any = -1;

    /// <summary>Due one week in so many.</summary>
    public int Every { get; init; } = 1;

    /// <summary>The first of those weeks, where an earlier visit has settled it.</summary>
    public int Turn { get; init; } = Any;

    /// <summary>One visit in all.</summary>
    public bool Once { get; init; }

    /// <summary>The fewest days between two visits, also from one week to the next.</summary>
    public int MinGap { get; init; } = 1;

    /// <summary>The days of which the first visit must take one; none for no such rule.</summary>
    public ulong FirstOn { get; init; }

    /// <summary>Days that are too soon after a visit before the horizon.</summary>
    public ulong TooSoon { get; init; }

    /// <summary>Whether no choice of days may leave it without any visit.</summary>
    public bool NeedsOne { get; init; }

    /// <summary>Days that are due whatever is chosen. They lie in weeks that are not open.</summary>
    public ulong Fixed { get; init; }
}
