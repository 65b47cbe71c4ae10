using System.Text.Json;

namespace Hhc.Contracts;

/// <summary>The assigner decided who cares for whom. With each caseload's routed tours, it makes a plan.</summary>
public sealed record AssignmentDecided : DistrictEvent
{
    /// <summary>Rises with each of the district's decisions.</summary>
    public required long Decision { get; init; }

    /// <summary>The last revision that it takes into account.</summary>
    public required long Revision { get; init; }

    /// <summary>
    /// For each operator with patients, the stamp of their caseload. It changes when the caseload does.
    /// </summary>
    public required IReadOnlyDictionary<string, string> Caseloads { get; init; }

    /// <summary>A plan without tours: the method, the unassigned, the missed visits and the warnings.</summary>
    public required JsonElement Outline { get; init; }

    /// <summary>The version of the travel model used; 0 for none.</summary>
    public long Model { get; init; }

    /// <summary>A replan is still searching, so a decision with the same revision will follow.</summary>
    public bool Replanning { get; init; }

    /// <summary>The estimator did not answer.</summary>
    public bool Fallback { get; init; }
}

/// <summary>An operator's caseload changed. It holds all that is needed to route it.</summary>
public sealed record CaseloadAssigned : DistrictEvent
{
    /// <summary>The operator's id.</summary>
    public required string Operator { get; init; }

    /// <summary>Names this state of the caseload.</summary>
    public required string Stamp { get; init; }

    /// <summary>A problem with this operator, their patients and the legs between them.</summary>
    public required JsonElement Problem { get; init; }

    /// <summary>A plan with the assigner's tours.</summary>
    public required JsonElement Tours { get; init; }

    /// <summary>What history adds to those legs; null for nothing.</summary>
    public JsonElement? Correction { get; init; }

    /// <summary>Whether visits may move to other days.</summary>
    public bool MoveDays { get; init; }
}

/// <summary>The router's tours for a caseload, with clock times.</summary>
/// <param name="Operator">The operator's id.</param>
/// <param name="Stamp">The caseload's stamp.</param>
/// <param name="Tours">A plan with the tours.</param>
public sealed record CaseloadRouted(string Operator, string Stamp, JsonElement Tours) : DistrictEvent;

/// <summary>The router changed a caseload's days or order, or found that it does not fit.</summary>
/// <param name="Operator">The operator's id.</param>
/// <param name="Stamp">The caseload's stamp.</param>
/// <param name="Tours">A plan with the router's tours; null where the caseload does not fit.</param>
public sealed record CaseloadReturned(string Operator, string Stamp, JsonElement? Tours) : DistrictEvent;

/// <summary>Intake serves a new version of a district's plan.</summary>
/// <param name="Version">Counts the district's plans from 1.</param>
/// <param name="Revision">The last revision that it covers.</param>
/// <param name="Changes">What differs from the version before, as in a plan's "changes".</param>
public sealed record PlanPublished(long Version, long Revision, JsonElement Changes) : DistrictEvent;
