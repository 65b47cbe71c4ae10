using System.Text.Json;

namespace Hhc.Contracts;

/// <summary>Asks the assigner what some edits of a dated district would do. It changes nothing.</summary>
/// <param name="Revision">The district's revision when it was asked.</param>
/// <param name="Edits">A list of <see cref="Edit"/>.</param>
internal sealed record ChangeAsked(long Revision, JsonElement Edits) : DistrictEvent;

/// <param name="Revision">The revision that the answer rests on; 0 where the district is not planned yet.</param>
/// <param name="Effect">What the edits would do; null with that 0.</param>
internal sealed record ChangeGiven(long Revision, JsonElement? Effect = null) : DistrictEvent;

/// <summary>
/// Asks the assigner to compare a district with what some edits would make of it. It changes nothing.
/// </summary>
/// <param name="Revision">The district's revision when it was asked.</param>
/// <param name="Edits">A list of <see cref="Edit"/>.</param>
/// <param name="Reassign">Whether patients may change operator.</param>
/// <param name="Seconds">The longest to search, for both sides together.</param>
/// <param name="Seed">The seed of the random choices.</param>
internal sealed record ComparisonAsked(long Revision, JsonElement Edits, bool Reassign, double Seconds, int Seed)
    : DistrictEvent;

/// <param name="Revision">The revision that the answer rests on; 0 where the district is not planned yet.</param>
/// <param name="Comparison">Null with that 0, and where other searches leave no room.</param>
internal sealed record ComparisonGiven(long Revision, JsonElement? Comparison = null) : DistrictEvent;

/// <summary>Asks the assigner for the best ways to make some visits. It changes nothing.</summary>
/// <param name="Revision">The district's revision when it was asked.</param>
/// <param name="Visits">Their ids.</param>
/// <param name="Most">How many ways to give for each.</param>
internal sealed record WaysAsked(long Revision, IReadOnlyList<string> Visits, int Most) : DistrictEvent;

/// <param name="Revision">The revision that the answer rests on; 0 where the district is not planned yet.</param>
/// <param name="Ways">By visit, best first.</param>
internal sealed record WaysGiven(long Revision, IReadOnlyDictionary<string, IReadOnlyList<Way>> Ways) : DistrictEvent;

/// <summary>One way to make a visit.</summary>
/// <param name="Date">The date.</param>
/// <param name="Operator">The operator's id.</param>
/// <param name="Start">Minutes after midnight.</param>
/// <param name="Cost">What it adds to the plan's travel and costs, in minutes of travel.</param>
/// <param name="AddedTravel">The part of that which is travel.</param>
/// <param name="Breaks">The rules that it takes force to override.</param>
internal sealed record Way(
    DateOnly Date, string Operator, double Start, double Cost, double AddedTravel, IReadOnlyList<Breach> Breaks);

/// <summary>A rule that a change of a visit would break.</summary>
/// <param name="Rule">As the checker names it.</param>
/// <param name="Message">For people.</param>
/// <param name="Forceable">Whether a coordinator may override it.</param>
internal sealed record Breach(string Rule, string Message, bool Forceable);

/// <summary>Asks the assigner to plan one date of a standing week. It changes nothing.</summary>
/// <param name="Revision">The district's revision when it was asked.</param>
/// <param name="Week">The published week, as it holds on that date.</param>
/// <param name="Absences">Those of that revision.</param>
/// <param name="Options">The date, the time, and what people were told.</param>
internal sealed record CoverAsked(long Revision, JsonElement Week, JsonElement Absences, JsonElement Options)
    : DistrictEvent;

/// <param name="Plan">The plan of the date; null where the assigner lacks the district.</param>
internal sealed record CoverGiven(JsonElement? Plan = null) : DistrictEvent;

/// <summary>An operator's changed caseload, whose times depend on other tours or have been told.</summary>
/// <param name="Operator">The operator's id.</param>
/// <param name="Stamp">Names this state of the caseload.</param>
/// <param name="Tours">A plan with the assigner's tours.</param>
/// <param name="Free">The places in that plan of the tours that the router may put in another order.</param>
/// <param name="Problem">This operator, the patients of those tours and their legs; null for no such tour.</param>
/// <param name="Correction">What history adds to those legs; null for nothing.</param>
internal sealed record ToursAssigned(
    string Operator,
    string Stamp,
    JsonElement Tours,
    IReadOnlyList<int> Free,
    JsonElement? Problem = null,
    JsonElement? Correction = null) : DistrictEvent;

/// <summary>Asks the router when the rest of some tours' visits will start, going by their check-ins.</summary>
/// <param name="Problems">For each tour, its operator and patients, and the legs between them.</param>
/// <param name="Tours">A plan with the tours, and with all that are linked to them.</param>
/// <param name="Stays">What the check-ins say, by visit.</param>
/// <param name="Now">The district's local time.</param>
internal sealed record RetimingAsked(JsonElement Problems, JsonElement Tours, JsonElement Stays, DateTime Now)
    : DistrictEvent;

/// <param name="Starts">By visit, in minutes after the midnight that begins its tour's date.</param>
internal sealed record RetimingGiven(IReadOnlyDictionary<string, double> Starts) : DistrictEvent;
