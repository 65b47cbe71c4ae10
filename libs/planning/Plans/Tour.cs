namespace Hhc.Planning;

/// <summary>One operator's shift, from the base through the stops and back.</summary>
public sealed record Tour
{
    /// <summary>The operator's id.</summary>
    public required string Operator { get; init; }

    /// <summary>The day.</summary>
    public required Weekday Day { get; init; }

    /// <summary>In a dated plan, the date on which its shift begins; else null.</summary>
    public DateOnly? Date { get; init; }

    /// <summary>An index into the operator's shifts; 0 where there is no such list.</summary>
    public int Shift { get; init; }

    /// <summary>The visits in the order driven.</summary>
    public required IReadOnlyList<Stop> Stops { get; init; }

    /// <summary>Minutes on the road by the problem's travel times, the way back included.</summary>
    public double? Travel { get; init; }

    /// <summary>Minutes on the road as history expects them.</summary>
    public double? ExpectedTravel { get; init; }

    /// <summary><see cref="Travel"/> plus service.</summary>
    public double? Workload { get; init; }

    /// <summary>
    /// Minutes between its visits that are neither the break nor travel. Where history expects a leg to take longer
    /// than the map says, that counts as travel.
    /// </summary>
    public double? Waiting { get; init; }

    /// <summary>When the operator leaves the base, in minutes after midnight.</summary>
    public double? Departure { get; init; }

    /// <summary>When the operator is back at the base, in minutes after midnight.</summary>
    public double? Return { get; init; }

    /// <summary>When the break starts, in minutes after midnight; null where the tour has none.</summary>
    public double? Break { get; init; }

    /// <summary>Whether it goes without a break that it needs, as <see cref="Costs.MissedBreak"/> allows.</summary>
    public bool MissesBreak { get; init; }

    /// <summary>What tells it from every other tour of a plan.</summary>
    internal (string Operator, Weekday Day, DateOnly? Date, int Shift) Key => (Operator, Day, Date, Shift);
}

/// <summary>One visit of a tour.</summary>
/// <param name="Patient">The patient's id.</param>
/// <param name="Need">An index into the patient's needs.</param>
/// <param name="Start">Minutes after midnight, to two decimals.</param>
public sealed record Stop(string Patient, int Need, double Start)
{
    /// <summary>In a dated plan, an id that stays the same through replans and moves; else null.</summary>
    public string? Visit { get; init; }

    /// <summary>The start that people were told, where it has moved a little since; else null.</summary>
    public double? Told { get; init; }

    /// <summary>Whether a person put it here, so that no replan moves it.</summary>
    public bool Locked { get; init; }

    /// <summary>The date on which it was due, where a person moved it to another; else null.</summary>
    public DateOnly? Due { get; init; }

    /// <summary>The <see cref="Rules"/> that a person overrode to put it here; null for none.</summary>
    public IReadOnlyList<string>? Forced { get; init; }
}
