namespace Hhc.Contracts;

/// <summary>Asks the assigner which single handovers would help most. It changes nothing.</summary>
internal sealed record HandoversAsked(long Revision, int Most) : DistrictEvent;

/// <param name="Revision">The revision that the answer rests on; 0 where the district is not planned yet.</param>
/// <param name="MaxUtilization">The highest utilization as things are.</param>
/// <param name="Offers">Best first.</param>
internal sealed record HandoversGiven(long Revision, double MaxUtilization, IReadOnlyList<HandoverOffer> Offers)
    : DistrictEvent;

/// <param name="Patient">The patient's id.</param>
/// <param name="From">Who usually comes now.</param>
/// <param name="Operator">Who would.</param>
/// <param name="Days">On which weekdays.</param>
/// <param name="TravelSaved">Minutes a week. It can be negative, where the handover is for the sake of balance.</param>
/// <param name="MaxUtilization">The highest utilization afterwards.</param>
internal sealed record HandoverOffer(
    string Patient, string From, string Operator, IReadOnlyList<string> Days, double TravelSaved,
    double MaxUtilization);
