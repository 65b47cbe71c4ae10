using System.Text.Json;

namespace Hhc.Contracts;

/// <summary>Asks the assigner where a patient would fit best. It changes nothing.</summary>
/// <param name="Revision">The district's revision when it was asked.</param>
/// <param name="Patient">The patient.</param>
/// <param name="Most">How many options to give at most.</param>
public sealed record RecommendationAsked(long Revision, JsonElement Patient, int Most) : DistrictEvent
{
    /// <summary>The patient's row and column, where the district's matrix lacks them.</summary>
    public PlacesChanged? Places { get; init; }
}

/// <summary>Where a patient would fit, best first.</summary>
/// <param name="Revision">The revision that the answer rests on; 0 where the district is not planned yet.</param>
/// <param name="Options">The choices.</param>
/// <param name="Refusal">Why there is none.</param>
public sealed record RecommendationGiven(long Revision, IReadOnlyList<CareOption> Options, CareRefusal? Refusal = null)
    : DistrictEvent;

/// <summary>One way to serve a patient.</summary>
/// <param name="Operator">The operator's id.</param>
/// <param name="Days">The visit days.</param>
/// <param name="AddedTravel">Minutes of travel added to the week.</param>
/// <param name="Utilization">The operator's utilization with the patient.</param>
/// <param name="Expected">Those days' whole travel as history expects it; null where there is no history.</param>
public sealed record CareOption(
    string Operator,
    IReadOnlyList<string> Days,
    double AddedTravel,
    double Utilization,
    IReadOnlyList<ExpectedDay>? Expected = null)
{
    /// <summary>The ids of the other operators who would come, such as a second carer; null for none.</summary>
    public IReadOnlyList<string>? Others { get; init; }

    /// <summary>How many of the patient's weekly visits it would not make; null for none.</summary>
    public int? Missed { get; init; }

    /// <summary>In a dated district, the visits of the seven days from the first on; else null.</summary>
    public IReadOnlyList<OfferedVisit>? Visits { get; init; }
}

/// <summary>A visit that an option would bring.</summary>
/// <param name="Date">Its date.</param>
/// <param name="Start">Minutes after midnight.</param>
/// <param name="Operator">The operator's id.</param>
public sealed record OfferedVisit(DateOnly Date, double Start, string Operator);

/// <summary>A day's expected minutes of travel, and their standard deviation.</summary>
public sealed record ExpectedDay(string Day, double Travel, double Deviation);

/// <summary>Why a patient cannot be served, as in a plan's "unassigned".</summary>
public sealed record CareRefusal(string Reason, string Detail);

/// <summary>Asks the assigner what a replan would give. It changes nothing.</summary>
/// <param name="Revision">The district's revision when it was asked.</param>
/// <param name="Reassign">Whether patients may change operator.</param>
/// <param name="Seconds">How long to search.</param>
/// <param name="Seed">The seed of the random choices.</param>
public sealed record PreviewAsked(long Revision, bool Reassign, double Seconds, int Seed) : DistrictEvent;

/// <summary>What a replan would give.</summary>
/// <param name="Revision">The revision that it rests on; 0 where the district is not planned yet.</param>
/// <param name="Before">The plan searched from.</param>
/// <param name="After">The plan found; null where the assigner is busy with other searches.</param>
public sealed record PreviewGiven(long Revision, JsonElement? Before = null, JsonElement? After = null) : DistrictEvent;
