namespace Hhc.Planning.Estimation.Simulation;

/// <summary>What can make simulated days differ from the map.</summary>
[Flags]
internal enum Causes
{
    None = 0,

    /// <summary>Every day is some percent longer or shorter by chance.</summary>
    Chance = 1,

    /// <summary>Operators drive at their own speed, some faster than the map.</summary>
    Pace = 2,

    /// <summary>Traffic differs by the day of the week.</summary>
    Weekday = 4,

    /// <summary>Higher levels of care mean more to carry to the door.</summary>
    CareLevel = 8,

    /// <summary>A few quarters, with sharp edges, slow whatever part of a leg crosses them.</summary>
    Jams = 16,

    /// <summary>Each address has its own time to park and get in.</summary>
    Doors = 32,

    /// <summary>Traffic grows steadily, and a third of the operators have lately become slower.</summary>
    Drift = 64,

    /// <summary>
    /// Some patients are always seen first or last, and some operators always drive to the nearest next.
    /// </summary>
    Order = 128,

    /// <summary>Three tours in a hundred are mistyped or include a breakdown.</summary>
    Outliers = 256,

    /// <summary>The map overstates every leg, and long ones most.</summary>
    FastRoads = 512,

    /// <summary>Crossing one line through the district means a wait at a bridge.</summary>
    River = 1024,

    /// <summary>Traffic rises and falls by 15% over the year, and each date's weather slows everyone alike.</summary>
    Seasons = 2048,

    /// <summary>One day in twelve really takes longer, by a quarter on average and sometimes by far more.</summary>
    BadDays = 4096,

    Usual = Chance | Pace | Weekday | CareLevel | Jams | Doors | Order,
}

/// <summary>What history to simulate.</summary>
internal sealed record HistoryRecipe
{
    /// <summary>Tours for each operator, on their working days up to <see cref="LastDay"/>.</summary>
    public int Days { get; init; } = 100;

    public int Seed { get; init; } = 1;

    /// <summary>False gives the best tours at the map's own minutes, as in the thesis.</summary>
    public bool Habits { get; init; } = true;

    public Causes Causes { get; init; } = Causes.Usual;

    public DateOnly LastDay { get; init; } = new(2026, 6, 30);

    public int FewestStops { get; init; } = 2;

    public int MostStops { get; init; } = 9;
}
