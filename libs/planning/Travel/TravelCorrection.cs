namespace Hhc.Planning.Travel;

/// <summary>
/// What history adds to the map for one problem, as a table cheap enough for the search. A leg to a patient is
/// expected to take <c>map * pace * slowdown + minutes</c>, and the way back <c>map * pace * returnSlowdown</c>.
/// Whoever the table does not list travels as the map says.
/// </summary>
/// <remarks>
/// Plans are balanced on expected minutes. Their limits hold on the map as well: clock times use the longer of the two
/// on each leg, and capacity the longer of the map's tour and the expected tour with its margin.
/// </remarks>
internal sealed record TravelCorrection(
    IReadOnlyDictionary<string, OperatorCorrection> Operators,
    IReadOnlyDictionary<string, PatientCorrection> Patients)
{
    /// <summary>Stands for a correction that the tours' expected figures already hold.</summary>
    public static TravelCorrection InTheTours { get; } =
        new(new Dictionary<string, OperatorCorrection>(), new Dictionary<string, PatientCorrection>());
}

/// <param name="PaceByDay">A positive factor on every leg, for each <see cref="Weekday"/>.</param>
/// <param name="ReturnSlowdown">A positive factor on the way back to the base.</param>
/// <param name="MarginShare">The share of a tour's expected travel to keep free under capacity.</param>
internal sealed record OperatorCorrection(IReadOnlyList<double> PaceByDay, double ReturnSlowdown, double MarginShare);

/// <param name="Slowdown">A positive factor on legs that end here.</param>
/// <param name="MinutesByNeed">Minutes, zero or more, added on arrival for each of the patient's needs.</param>
/// <param name="MarginMinutes">Further minutes to keep free under capacity, where little is known of the place.</param>
internal sealed record PatientCorrection(double Slowdown, IReadOnlyList<double> MinutesByNeed, double MarginMinutes);
