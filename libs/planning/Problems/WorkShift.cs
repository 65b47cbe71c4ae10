namespace Hhc.Planning;

/// <summary>Some hours that an operator works, as one tour from the base and back.</summary>
public sealed record WorkShift
{
    /// <summary>The weekdays; null for all.</summary>
    public IReadOnlyList<Weekday>? Days { get; init; }

    /// <summary>The earliest departure and the latest return.</summary>
    public required Window Hours { get; init; }

    /// <summary>Most minutes of travel plus service; null for the operator's, or else the hours' length.</summary>
    public double? Capacity { get; init; }

    /// <summary>Worked one week in so many, from the week of <see cref="Starts"/>.</summary>
    public int EveryWeeks { get; init; } = 1;

    /// <summary>The first date; null for always.</summary>
    public DateOnly? Starts { get; init; }

    /// <summary>The last date; null for always.</summary>
    public DateOnly? Ends { get; init; }
}

/// <summary>How an operator travels.</summary>
public enum TravelMode
{
    /// <summary>By car.</summary>
    Car,

    /// <summary>By bicycle.</summary>
    Bike,

    /// <summary>On foot.</summary>
    Foot,
}
