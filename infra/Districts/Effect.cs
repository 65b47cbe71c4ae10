using Hhc.Planning;

namespace Hhc.Infra.Districts;

/// <summary>What some edits would do to a dated plan.</summary>
/// <param name="AsOf">The district's local time that they were planned at.</param>
/// <param name="Changes">One for each visit.</param>
internal sealed record Effect(DateTime AsOf, IReadOnlyList<PlanChange> Changes)
{
    /// <summary>False where it would leave every visit where it is, locked or not as it is.</summary>
    public bool ChangesPlan { get; init; }

    /// <summary>What keeps an edit of a visit from being made; empty where it can be.</summary>
    public IReadOnlyList<Breach> Breaks { get; init; } = [];

    /// <summary>Where a visit that is moved would go.</summary>
    public Way? Way { get; init; }

    /// <summary>Null for an edit of a visit.</summary>
    public PlanSummary? Before { get; init; }

    /// <inheritdoc cref="Before"/>
    public PlanSummary? After { get; init; }

    public IReadOnlyList<UncoveredVisit> Uncovered { get; init; } = [];
}

/// <summary>A visit that a change would leave with nobody.</summary>
/// <param name="Visit">Null in a standing week.</param>
/// <param name="Options">The best ways to make it all the same; null where none were looked for.</param>
internal sealed record UncoveredVisit(
    string Patient,
    int Need,
    DateOnly Date,
    string Reason,
    string Detail,
    string? Visit = null,
    IReadOnlyList<Way>? Options = null)
{
    /// <summary>Those of a dated plan that an earlier one does not miss.</summary>
    public static IEnumerable<UncoveredVisit> Between(Plan before, Plan after) => after.Missed
        .ExceptBy(before.Missed.Select(one => one.Visit), one => one.Visit).Where(one => one.Date is not null)
        .Select(one => new UncoveredVisit(one.Patient, one.Need, one.Date!.Value, one.Reason, one.Detail, one.Visit))
        .OrderBy(one => one.Date);
}
