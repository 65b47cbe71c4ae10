namespace Hhc.Planning;

/// <summary>The date to plan, and what is known of it.</summary>
public sealed record CoverOptions
{
    /// <summary>The date, local to the district.</summary>
    public required DateOnly Date { get; init; }

    /// <summary>
    /// The time on that date, in minutes after midnight. Visits that began before it are left alone, and no other
    /// starts before it. Null where the day has not begun.
    /// </summary>
    public double? Now { get; init; }

    /// <summary>
    /// Plans of dates that people have been told. The last one of this date is kept as far as it still holds.
    /// Whoever comes to a patient in the others is known to that patient.
    /// </summary>
    public IReadOnlyList<Plan> Keep { get; init; } = [];

    /// <summary>
    /// Completed tours. The visits of this date's are finished, and patients know the operators of the others.
    /// </summary>
    public IReadOnlyList<CompletedTour> History { get; init; } = [];
}
