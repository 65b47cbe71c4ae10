namespace Hhc.Planning;

/// <summary>How the plan of one date differs from that day of the standing week.</summary>
public sealed record Cover
{
    /// <summary>The date, local to the district.</summary>
    public required DateOnly Date { get; init; }

    /// <summary>When on that date it was planned, in minutes after midnight; null for beforehand.</summary>
    public double? Now { get; init; }

    /// <summary>The visits that are due and that nobody can make, each with the reason.</summary>
    public IReadOnlyList<DatedVisit> Uncovered { get; init; } = [];

    /// <summary>The visits that another operator makes than usual.</summary>
    public IReadOnlyList<DatedVisit> Covered { get; init; } = [];

    /// <summary>The visits that the usual operator makes at another time.</summary>
    public IReadOnlyList<DatedVisit> Retimed { get; init; } = [];

    /// <summary>The visits to patients who are away.</summary>
    public IReadOnlyList<DatedVisit> Cancelled { get; init; } = [];

    /// <summary>The visits that had begun by <see cref="Now"/> or were reported, and so were left alone.</summary>
    public IReadOnlyList<DatedVisit> Finished { get; init; } = [];
}

/// <summary>One visit of a date, as it usually is and as it is then.</summary>
/// <param name="Patient">The patient's id.</param>
/// <param name="Need">An index into the patient's needs.</param>
public sealed record DatedVisit(string Patient, int Need)
{
    /// <summary>The id of its operator in the standing week; null where that no longer has it on this day.</summary>
    public string? UsualOperator { get; init; }

    /// <summary>Its start in the standing week, in minutes after midnight.</summary>
    public double? UsualStart { get; init; }

    /// <summary>The id of its operator on the date; null where it has none.</summary>
    public string? Operator { get; init; }

    /// <summary>Its start on the date.</summary>
    public double? Start { get; init; }

    /// <summary>For a covered visit, whether the patient knows or prefers that operator.</summary>
    public bool? Known { get; init; }

    /// <summary>
    /// For a covered visit one of <see cref="CoverReasons"/>; for an uncovered one of <see cref="UnassignedReasons"/>.
    /// </summary>
    public string? Reason { get; init; }

    /// <summary>For an uncovered visit, the cause and what would help, for people.</summary>
    public string? Detail { get; init; }
}

/// <summary>Why a visit has another operator on a date.</summary>
public static class CoverReasons
{
    /// <summary>The usual operator is away.</summary>
    public const string Absent = "absent";

    /// <summary>It no longer fits the usual operator's day, as when they cover a visit that nobody else can.</summary>
    public const string Room = "room";
}
