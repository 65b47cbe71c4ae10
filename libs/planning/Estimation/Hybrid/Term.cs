namespace Hhc.Planning.Estimation.Hybrid;

/// <summary>
/// The causes of delay that the model tells apart. Each has many coefficients that share one prior spread, and that
/// spread is learned: a cause which history does not support shrinks to nothing. The numbers are stored in snapshots.
/// </summary>
internal enum Term : byte
{
    // Logarithms of factors on all of a tour's driving.
    Pace = 0,
    OperatorPace = 1,
    DayPace = 2,
    OperatorDayPace = 3,

    // Steps back in time, so that all of them are zero today.
    PaceDrift = 4,
    OperatorDrift = 5,
    MinutesDrift = 6,

    // Logarithms of factors on single legs.
    WayBack = 7,
    PlaceSlowdown = 8,
    AreaArrival = 9,
    GuessedLeg = 10,

    // Minutes at a stop.
    StopMinutes = 11,
    LevelMinutes = 12,
    PlaceMinutes = 13,
    AreaMinutes = 14,

    // From here on, what the search's table has no room for.
    AreaEnds = 15,
    AreaMidway = 16,
    OperatorMinutes = 17,
    DayMinutes = 18,
    BaseMinutes = 19,
}

/// <summary>One coefficient: of an operator, a day, a place or a node of a lattice, as the term requires.</summary>
internal readonly record struct Key(Term Term, int A = 0, int B = 0);

internal static class Terms
{
    public const int Count = (int)Term.BaseMinutes + 1;

    public static bool FitsTable(this Term term) => term < Term.AreaEnds;

    /// <summary>A term with one coefficient gives nothing to learn a spread from.</summary>
    public static bool IsSingle(this Term term) =>
        term is Term.Pace or Term.WayBack or Term.GuessedLeg or Term.StopMinutes or Term.BaseMinutes;

    /// <summary>
    /// Most doors and most operators are ordinary and a few are far from it, so their prior has long tails.
    /// </summary>
    public static bool HasLongTails(this Term term) => term is Term.PlaceMinutes or Term.OperatorPace;

    /// <summary>The spread assumed before any tour is seen. That of a drift is for one month.</summary>
    public static double PriorDeviation(this Term term) => term switch
    {
        Term.Pace => 0.25,
        Term.OperatorPace or Term.WayBack or Term.GuessedLeg => 0.1,
        Term.AreaArrival or Term.AreaEnds or Term.AreaMidway => 0.08,
        Term.DayPace or Term.PlaceSlowdown => 0.05,
        Term.OperatorDayPace => 0.025,
        Term.PaceDrift or Term.OperatorDrift => 0.015,
        Term.MinutesDrift => 0.1,
        Term.StopMinutes or Term.BaseMinutes => 3,
        Term.PlaceMinutes => 2,
        Term.LevelMinutes or Term.AreaMinutes => 1,
        _ => 0.5,
    };
}
