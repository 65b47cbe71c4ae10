using Hhc.Services.Assigner.Dated;

namespace Hhc.Services.Assigner.Assignments;

/// <summary>
/// All that the assigner holds of one district. It is one document, so replicas move it on by its version.
/// </summary>
internal sealed record Assignment
{
    public static Assignment None { get; } = new() { District = DistrictState.None, Plan = new Plan { Tours = [] } };

    /// <summary>The district, without names, as far as its changes have been applied.</summary>
    public required DistrictState District { get; init; }

    /// <summary>A lawful plan for that district.</summary>
    public required Plan Plan { get; init; }

    /// <summary>The number of the last decision.</summary>
    public long Decision { get; init; }

    /// <summary>The revision that it covers: behind the district's while a replan has no result to show.</summary>
    public long DecidedRevision { get; init; }

    /// <summary>By operator, for those who have patients.</summary>
    public IReadOnlyDictionary<string, Caseload> Caseloads { get; init; } = new Dictionary<string, Caseload>();

    /// <summary>The version of the travel model that the week was made with.</summary>
    public long Model { get; init; }

    /// <summary>The estimator did not answer for the last decision.</summary>
    public bool Fallback { get; init; }

    /// <summary>The replan that has no result yet.</summary>
    public ReplanRequested? Replan { get; init; }

    /// <summary>In a dated district, the last changes that can be taken back, newest first; null for none.</summary>
    public IReadOnlyList<Reversal>? Reversals { get; init; }

    /// <summary>
    /// The district after some edits. Absences cannot move a standing week, so there they are left out.
    /// </summary>
    public DistrictState After(IReadOnlyList<Edit> edits)
    {
        bool isDated = edits.OfType<DistrictDefined>().LastOrDefault() is { } defined
            ? defined.Problem.TryGetProperty("horizon", out _)
            : District.Problem.Horizon is not null;
        IEnumerable<Edit> applied = edits.Where(edit => isDated || edit is not AbsenceEdit);
        return edits.Count == 0 ? District : District.Apply(applied) with { Revision = edits[^1].Revision };
    }

    /// <summary>The problem, with the dates that the plan has for its horizon.</summary>
    public Problem Planned() =>
        District.Problem.Horizon is null ? District.Problem : District.Problem with { Horizon = Plan.Horizon };
}

/// <summary>What the router was last told of one operator.</summary>
/// <param name="Stamp">The number of the decision that changed the caseload, and a random part.</param>
/// <param name="MoveDays">Whether the router may move visits to other days.</param>
/// <param name="Refusals">How often in a row the router found that it does not fit.</param>
internal sealed record Caseload(string Stamp, bool MoveDays = false, int Refusals = 0)
{
    /// <summary>The dates of the changed tours that the router may put in another order; null for none.</summary>
    public IReadOnlyList<DateOnly>? Free { get; init; }
}
