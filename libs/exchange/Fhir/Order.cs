namespace Hhc.Exchange.Fhir;

/// <summary>What an active ServiceRequest says of its visits. Null stands for what it does not mention.</summary>
/// <param name="Id">Null for a request that has nothing to be known by.</param>
/// <param name="Path">Where it stands in its Bundle.</param>
internal sealed record Order(string? Id, string Path)
{
    /// <summary>The days a week on which there are visits.</summary>
    public int? Visits { get; init; }

    public IReadOnlyList<Weekday>? Days { get; init; }

    /// <summary>One for each visit of a day, where null is any time.</summary>
    public IReadOnlyList<Window?>? Times { get; init; }

    /// <summary>False where the times are only the usual ones for so many visits.</summary>
    public bool StatesTimes { get; init; }

    public double? Minutes { get; init; }

    public int? Skill { get; init; }

    /// <summary>Null in a standing district.</summary>
    public OrderDates? Dates { get; init; }

    /// <summary>The requests that it replaces or fulfils.</summary>
    public IReadOnlyList<string> Succeeds { get; init; } = [];
}
