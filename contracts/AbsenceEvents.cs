namespace Hhc.Contracts;

/// <summary>An edit of one person's absence. It leaves the standing week as it is.</summary>
public abstract record AbsenceEdit : Edit
{
    /// <summary>The operator's id; null for a patient's absence.</summary>
    public string? Operator { get; init; }

    /// <summary>The patient's id; null for an operator's absence.</summary>
    public string? Patient { get; init; }

    /// <summary>The first date, which tells it from the person's other absences.</summary>
    public required DateOnly From { get; init; }
}

/// <summary>Someone is away, or their absence now ends otherwise.</summary>
/// <param name="To">The last date; null for the first alone.</param>
/// <param name="Leaves">When it begins on the first date, in minutes after midnight; null for the whole day.</param>
/// <param name="Returns">When it ends on the last date; null for the whole day.</param>
public sealed record AbsenceRecorded(DateOnly? To = null, double? Leaves = null, double? Returns = null) : AbsenceEdit;

/// <summary>Someone is not away after all.</summary>
public sealed record AbsenceWithdrawn : AbsenceEdit;

/// <summary>Intake serves a new version of a date's plan.</summary>
/// <param name="Date">The date, local to the district.</param>
/// <param name="Version">Counts that date's plans from 1.</param>
/// <param name="Uncovered">How many of its visits nobody can make.</param>
public sealed record DatePlanned(DateOnly Date, long Version, int Uncovered) : DistrictEvent;
