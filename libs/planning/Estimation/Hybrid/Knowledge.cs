using Hhc.Planning.Estimation.Geography;

namespace Hhc.Planning.Estimation.Hybrid;

/// <summary>How one operator's real days compare with what the regressions give for them.</summary>
/// <param name="Detour">
/// How much longer they are than the order guessed, as a logarithm per <see cref="Knowledge.Freedom"/>.
/// </param>
/// <param name="Noise">The relative deviation around an estimate.</param>
/// <param name="TableFactor">Their mean over that of the best tour by the search's table.</param>
/// <param name="TableNoise">The relative deviation around the table.</param>
internal readonly record struct Calibration(double Detour, double Noise, double TableFactor, double TableNoise)
{
    public static Calibration None => new(0, 0, 1, 0);
}

/// <summary>All that a <see cref="HybridModel"/> has learned, and all that its snapshot holds.</summary>
internal sealed record Knowledge
{
    /// <summary>Null with no tours.</summary>
    public Frame? Frame { get; init; }

    public Roster Roster { get; init; } = new([], []);

    /// <summary>Fitted to tours in the order driven, with every term.</summary>
    public Effects Driven { get; init; } = Effects.None;

    /// <summary>
    /// Fitted to the same minutes in the map's best order, so it holds the mean cost of driving otherwise.
    /// </summary>
    public Effects Table { get; init; } = Effects.None;

    public IReadOnlyDictionary<(int Operator, int Place), Turn> Habits { get; init; } =
        new Dictionary<(int, int), Turn>();

    /// <summary>One for each operator of the roster, then the district's.</summary>
    public IReadOnlyList<Calibration> Calibrations { get; init; } = [Calibration.None];

    /// <summary>One for each operator of the roster; none in the oldest snapshots.</summary>
    public IReadOnlyList<OwnPace> OwnPaces { get; init; } = [];

    public Tail EstimateTail { get; init; } = Tail.Normal;

    public Tail TableTail { get; init; } = Tail.Normal;

    public double HalfLife { get; init; } = CrossValidation.LongestHalfLife;

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>How much room a day of this many stops leaves for a roundabout order.</summary>
    public static double Freedom(int stops) => Math.Log(Math.Max(1, stops / 2.0));

    public Calibration CalibrationOf(int op) => Calibrations[op == Roster.Unknown ? ^1 : op];

    public Turn TurnOf(int op, int place) =>
        Habits.TryGetValue((OrderHabits.Everyone, place), out Turn turn)
            ? turn
            : Habits.GetValueOrDefault((op, place));
}
