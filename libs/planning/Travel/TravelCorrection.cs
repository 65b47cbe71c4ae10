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

    /// <summary>It rests on too few tours to keep a patient out of care.</summary>
    public bool IsThin { get; init; }

    /// <summary>The same expected minutes, with no room kept free under capacity.</summary>
    public TravelCorrection WithoutMargins() => this with
    {
        Operators = Operators.ToDictionary(op => op.Key, op => op.Value with { MarginShare = 0 }),
        Patients = Patients.ToDictionary(patient => patient.Key, patient => patient.Value with { MarginMinutes = 0 }),
    };

    /// <summary>A share of the way from the map to this correction; a thin one unless that is all of it.</summary>
    public TravelCorrection Weighted(double share) => share >= 1 ? this : new(
        Operators.ToDictionary(op => op.Key, op => new OperatorCorrection(
            [.. op.Value.PaceByDay.Select(pace => Math.Pow(pace, share))],
            Math.Pow(op.Value.ReturnSlowdown, share),
            op.Value.MarginShare * share)),
        Patients.ToDictionary(patient => patient.Key, patient => new PatientCorrection(
            Math.Pow(patient.Value.Slowdown, share),
            [.. patient.Value.MinutesByNeed.Select(minutes => minutes * share)],
            patient.Value.MarginMinutes * share)))
    {
        IsThin = true,
    };
}

/// <param name="PaceByDay">A positive factor on every leg, for each <see cref="Weekday"/>.</param>
/// <param name="ReturnSlowdown">A positive factor on the way back to the base.</param>
/// <param name="MarginShare">The share of a tour's expected travel to keep free under capacity.</param>
internal sealed record OperatorCorrection(IReadOnlyList<double> PaceByDay, double ReturnSlowdown, double MarginShare);

/// <param name="Slowdown">A positive factor on legs that end here.</param>
/// <param name="MinutesByNeed">Minutes, zero or more, added on arrival for each of the patient's needs.</param>
/// <param name="MarginMinutes">Further minutes to keep free under capacity, where little is known of the place.</param>
internal sealed record PatientCorrection(double Slowdown, IReadOnlyList<double> MinutesByNeed, double MarginMinutes);
