namespace Hhc.Planning;

/// <summary>One kind of care that a patient gets every week.</summary>
public sealed record Need
{
    /// <summary>Visits a week, each on a different day.</summary>
    public required int Visits { get; init; }

    /// <summary>The level needed, 1 upward.</summary>
    public int Skill { get; init; } = 1;

    /// <summary>The length of each visit.</summary>
    public double Minutes { get; init; } = 45;

    /// <summary>The days on which a visit may fall; null for any.</summary>
    public IReadOnlyList<Weekday>? Days { get; init; }

    /// <summary>The earliest and latest start; null for any time.</summary>
    public Window? Window { get; init; }

    /// <summary>Fewest days between two visits as the week repeats; null to spread them evenly.</summary>
    public int? MinGapDays { get; init; }

    /// <summary>The id of the order behind it in another system, such as a FHIR ServiceRequest's.</summary>
    public string? Request { get; init; }
}
