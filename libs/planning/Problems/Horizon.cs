namespace Hhc.Planning;

/// <summary>The dates that are planned: from one to another, or some weeks that roll on with today.</summary>
public sealed record Horizon
{
    /// <summary>The first date; null where <see cref="Weeks"/> is given.</summary>
    public DateOnly? Starts { get; init; }

    /// <summary>The last date; null where <see cref="Weeks"/> is given.</summary>
    public DateOnly? Ends { get; init; }

    /// <summary>So many weeks from this week's Monday on; null where the dates are given.</summary>
    public int? Weeks { get; init; }

    /// <summary>Only for a horizon that has its dates.</summary>
    internal DateOnly First => Starts ?? throw new InvalidOperationException("The horizon has no dates yet.");

    /// <inheritdoc cref="First"/>
    internal DateOnly Last => Ends ?? throw new InvalidOperationException("The horizon has no dates yet.");

    internal int Length => Last.DayNumber - First.DayNumber + 1;

    internal IEnumerable<DateOnly> Dates => Enumerable.Range(0, Length).Select(First.AddDays);

    /// <summary>The same horizon with its dates, as they are on a day.</summary>
    internal Horizon On(DateOnly today) => Weeks is { } weeks
        ? new Horizon { Starts = today.Monday(), Ends = today.Monday().AddDays((7 * weeks) - 1) }
        : this;
}
