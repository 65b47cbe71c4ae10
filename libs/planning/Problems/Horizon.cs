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

    /// <summary>
    /// What someone means who gives only this much. Weeks from a first date run to their last Sunday, and one date
    /// alone takes the other, or the weeks, from the horizon that it replaces.
    /// </summary>
    internal Horizon Completing(Horizon? earlier) => this switch
    {
        { Starts: { Year: <= 9000 } first, Ends: null, Weeks: > 0 and <= 1000 and int weeks } =>
            new Horizon { Starts = first, Ends = first.Monday().AddDays((7 * weeks) - 1) },
        { Ends: null, Weeks: null } when earlier?.Weeks is { } weeks => (this with { Weeks = weeks }).Completing(null),
        { Weeks: null } => this with { Starts = Starts ?? earlier?.Starts, Ends = Ends ?? earlier?.Ends },
        _ => this,
    };

    /// <summary>The same horizon with its dates, as they are on a day.</summary>
    internal Horizon On(DateOnly today) => Weeks is { } weeks
        ? new Horizon { Starts = today.Monday(), Ends = today.Monday().AddDays((7 * weeks) - 1) }
        : this;
}
