using Hhc.Planning.Estimation.Geography;
using Hhc.Planning.Estimation.Hybrid;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Estimation;

/// <summary>
/// What a district's completed tours say about its travel. It never changes, may be shared between threads, and
/// serves any later problem of the district, with patients and operators that it has not seen.
/// </summary>
internal sealed class HybridModel
{
    public const double DefaultConfidence = 0.9;
    public const double LowestConfidence = 0.5;
    public const double HighestConfidence = 0.999;

    /// <summary>Plans take no notice of this many tours. From here they follow more with each, up to all.</summary>
    private const int TooFewTours = 4;

    private readonly Knowledge knowledge;

    private HybridModel(Knowledge knowledge)
    {
        this.knowledge = knowledge;
        Tours = knowledge.Roster.Operators.Sum(op => op.Tours);
    }

    /// <summary>Estimates what the map says.</summary>
    public static HybridModel Empty { get; } = new(new Knowledge());

    /// <summary>How many tours it learned from.</summary>
    public int Tours { get; }

    /// <summary>About the tours that were left out or doubted.</summary>
    public IReadOnlyList<string> Warnings => knowledge.Warnings;

    /// <summary>The tours that the fit set aside. A snapshot does not hold them.</summary>
    public IReadOnlyList<OddTour> Odd { get; private init; } = [];

    /// <summary>How much of the way from the map to the estimates a plan goes, from 0 to 1.</summary>
    public double Weight => Math.Clamp((double)(Tours - TooFewTours) / (Evidence.FewTours - TooFewTours), 0, 1);

    /// <summary>The same tours in the same order give the same model.</summary>
    public static HybridModel Fit(Problem problem, TourHistory history, CancellationToken cancellation = default)
    {
        var evidence = new Evidence(new Atlas(problem), history);
        return new HybridModel(Training.Learn(evidence, cancellation)) { Odd = [.. evidence.Odd] };
    }

    /// <exception cref="InvalidDataException">The bytes are damaged, or come from a later release.</exception>
    public static HybridModel FromBytes(ReadOnlySpan<byte> bytes) => new(Snapshot.Read(bytes));

    public byte[] ToBytes() => Snapshot.Write(knowledge);

    public HybridEstimator For(Problem problem) => new(knowledge, AtlasOf(problem));

    public IReadOnlyList<TourEstimate> Estimate(Problem problem, IReadOnlyList<TourQuery> queries) =>
        [.. queries.Select(For(problem).Estimate)];

    /// <summary>The minutes that the real day stays within at a chance, from 0.5 to 0.999.</summary>
    public double AtMost(TourEstimate estimate, double confidence) =>
        estimate.Minutes + (knowledge.EstimateTail.Deviations(confidence) * estimate.Deviation);

    /// <summary>The table for the search; null with too few tours to plan by.</summary>
    /// <param name="problem">A valid problem.</param>
    /// <param name="confidence">The chance that a day which is planned full stays within capacity.</param>
    public TravelCorrection? CorrectionFor(Problem problem, double confidence = DefaultConfidence)
    {
        if (confidence is not (>= LowestConfidence and <= HighestConfidence))
        {
            throw new ArgumentOutOfRangeException(
                nameof(confidence), confidence, $"Must be from {LowestConfidence} to {HighestConfidence}.");
        }

        return Weight == 0
            ? null
            : new CorrectionTable(knowledge, AtlasOf(problem)).Build(confidence).Weighted(Weight);
    }

    /// <summary>
    /// The largest relative change in a typical day's planned travel, for any one operator, weekday or patient.
    /// </summary>
    public double ShiftFrom(HybridModel earlier, Problem problem)
    {
        IEnumerable<double> changes =
            TypicalDays(problem).Zip(earlier.TypicalDays(problem), (now, then) => now / then);
        return changes.Select(ratio => Math.Abs(ratio - 1)).DefaultIfEmpty().Max();
    }

    public Findings Describe(Problem problem) => Findings.Of(knowledge, AtlasOf(problem));

    /// <summary>Warnings about operators and stops that estimates can only guess at.</summary>
    public IEnumerable<string> Strangers(
        Problem problem, IEnumerable<string> operators, IEnumerable<VisitedStop> stops)
    {
        string[] newOperators = [.. operators.Distinct().Where(id => knowledge.Roster.NumberOf(id) == Roster.Unknown)];
        if (Tours > 0 && newOperators.Length > 0)
        {
            yield return $"History has no tour by {Evidence.Some(newOperators)}: the district's pace stands in.";
        }

        string[] newPlaces =
        [
            .. AtlasOf(problem).Locate([.. stops]).Select(call => call.Spot).Distinct()
                .Where(spot => spot.IsPlaced && knowledge.Roster.NumberOf(spot) == Roster.Unknown)
                .Select(spot => spot.Owner.Length > 0 ? spot.Owner : "(no id)"),
        ];
        if (Tours > 0 && newPlaces.Length > 0)
        {
            yield return $"History has no visit to the address of {Evidence.Some(newPlaces)}: nearby ones stand in.";
        }
    }

    private Atlas AtlasOf(Problem problem) => new(problem, knowledge.Frame);

    private IEnumerable<double> TypicalDays(Problem problem)
    {
        const int Stops = CorrectionTable.TypicalStops;
        Atlas atlas = AtlasOf(problem);
        var table = new CorrectionTable(knowledge, atlas);
        double driving = atlas.Patients.Select(call => table.Slowdown(call.Spot)).DefaultIfEmpty(1).Average();
        double standing = atlas.Patients.Select(table.Minutes).DefaultIfEmpty().Average();
        double Leg(double pace, double slowdown, double minutes) =>
            double.Lerp(CorrectionTable.TypicalLeg, (CorrectionTable.TypicalLeg * pace * slowdown) + minutes, Weight);

        double[] paces =
            [.. problem.Operators.SelectMany(op => problem.WorkingDays(op).Select(day => table.Pace(op.Id, day)))];
        double usual = paces.DefaultIfEmpty(1).Average();
        return paces.Select(pace => Leg(pace, driving, standing)).Concat(atlas.Patients.Select(call =>
            ((Stops - 1) * Leg(usual, driving, standing))
                + Leg(usual, table.Slowdown(call.Spot), table.Minutes(call))));
    }
}
