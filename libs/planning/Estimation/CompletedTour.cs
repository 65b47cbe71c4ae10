namespace Hhc.Planning;

/// <summary>One operator's day as it was driven: what travel times are learned from.</summary>
public sealed record CompletedTour
{
    /// <summary>Unique among the tours. Of tours that share an id, the first counts.</summary>
    public required string Id { get; init; }

    /// <summary>The id of the operator, who may since have left.</summary>
    public required string Operator { get; init; }

    /// <summary>The day it was driven. Without it, the tour says nothing of weekdays or of change over time.</summary>
    public DateOnly? Date { get; init; }

    /// <summary>The visits in the order driven.</summary>
    public required IReadOnlyList<VisitedStop> Stops { get; init; }

    /// <summary>
    /// Minutes on the road, from the base and back to it. Null in a tour that is yet to be estimated.
    /// </summary>
    public double? TravelMinutes { get; init; }
}

/// <summary>
/// One visit of a <see cref="CompletedTour"/>. It needs a location, or a patient whom the problem lists.
/// </summary>
public sealed record VisitedStop
{
    /// <summary>The id of the patient, who may be long discharged.</summary>
    public string? Patient { get; init; }

    /// <summary>Where the visit took place; null for the patient's present address.</summary>
    public Location? Location { get; init; }

    /// <summary>The level of care given; null for the patient's usual level.</summary>
    public int? Skill { get; init; }

    /// <summary>The id of the patient's need that it was for; null where that is not known.</summary>
    public string? NeedId { get; init; }

    /// <summary>Minutes from arriving to leaving; null where that is not known.</summary>
    public double? VisitMinutes { get; init; }

    /// <summary>Minutes from leaving the stop before to arriving here; null where that is not known.</summary>
    public double? LegMinutes { get; init; }
}
