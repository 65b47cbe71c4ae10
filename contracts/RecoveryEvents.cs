using System.Text.Json;

namespace Hhc.Contracts;

/// <summary>
/// Intake has waited a while for a plan, so something may have been lost. It repeats until one comes.
/// </summary>
public sealed record PlanAwaited : DistrictEvent
{
    /// <summary>The revision up to which intake has sent the district's edits.</summary>
    public required long Revision { get; init; }

    /// <summary>The revision that the published plan covers; 0 where there is no plan.</summary>
    public required long PlanRevision { get; init; }

    /// <summary>The decision behind the published plan.</summary>
    public required long Decision { get; init; }

    /// <summary>The newest travel model that intake has heard of.</summary>
    public required long Model { get; init; }

    /// <summary>The stamps of the caseloads whose tours intake has.</summary>
    public required IReadOnlyList<string> Stamps { get; init; }
}

/// <summary>The assigner lacks edits.</summary>
/// <param name="After">The last revision that it has; null where it needs the district restated.</param>
public sealed record EditsRequested(long? After) : DistrictEvent
{
    /// <summary>The later revisions that it lacks; null for all of them.</summary>
    public IReadOnlyList<RevisionSpan>? Missing { get; init; }
}

/// <summary>The revisions from one to another, with both.</summary>
/// <param name="First">The lowest.</param>
/// <param name="Last">The highest.</param>
public sealed record RevisionSpan(long First, long Last);

/// <summary>A district and its published plan, from which an assigner carries on.</summary>
/// <param name="State">The district at the revision that the plan covers.</param>
/// <param name="Plan">The plan.</param>
/// <param name="Decided">The decision behind the plan.</param>
/// <param name="Replan">The last replan asked for, where the plan still waits for it.</param>
public sealed record DistrictRestated(
    JsonElement State, JsonElement Plan, AssignmentDecided Decided, ReplanRequested? Replan) : DistrictEvent;

/// <summary>The estimator lacks the district, or completed tours.</summary>
/// <param name="Batches">The batches that it lacks.</param>
public sealed record HistoryRequested(IReadOnlyList<long> Batches) : DistrictEvent;
