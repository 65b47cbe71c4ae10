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

    /// <summary>
    /// The most minutes by which a start may pass the window's end, at a cost. Null follows the policy's windows.
    /// </summary>
    public double? MaxLateness { get; init; }

    /// <summary>Fewest days between two visits as the week repeats; null to spread them evenly.</summary>
    public int? MinGapDays { get; init; }

    /// <summary>The id of the order behind it in another system, such as a FHIR ServiceRequest's.</summary>
    public string? Request { get; init; }

    /// <summary>The named qualifications that the operator must all hold; null for none.</summary>
    public IReadOnlyList<string>? Qualifications { get; init; }

    /// <summary>The id of the only operator who may make these visits; null for any.</summary>
    public string? Operator { get; init; }

    /// <summary>The index of an earlier need whose every visit another operator joins, starting together.</summary>
    public int? With { get; init; }

    /// <summary>The index of an earlier need whose every visit this one follows on the same day.</summary>
    public int? After { get; init; }

    /// <summary>
    /// With <see cref="After"/>, the least and the most minutes from that visit's start to this one's.
    /// Null for any time after that visit has ended.
    /// </summary>
    public Window? Gap { get; init; }

    /// <summary>The need that this one is linked to; null for one that has days of its own.</summary>
    internal int? Link => With ?? After;
}
