namespace Hhc.Planning;

/// <summary>How a problem gives the minutes between two locations.</summary>
public abstract record TravelTimes
{
    private protected TravelTimes()
    {
    }
}

/// <summary>Great-circle distance between latitudes and longitudes, at a steady speed.</summary>
public sealed record HaversineTravel : TravelTimes
{
    /// <summary>The mean speed on the road.</summary>
    public double SpeedKmh { get; init; } = 30;

    /// <summary>Road distance over great-circle distance.</summary>
    public double Detour { get; init; } = 1.3;

    /// <summary>Rounds each leg to whole minutes, halves upward.</summary>
    public bool Round { get; init; }
}

/// <summary>Straight-line distance on a plane.</summary>
public sealed record EuclideanTravel : TravelTimes
{
    /// <summary>Minutes for one unit of distance.</summary>
    public double MinutesPerUnit { get; init; } = 1;

    /// <summary>Rounds each leg to whole minutes, halves upward.</summary>
    public bool Round { get; init; }
}

/// <summary>Given minutes between named places. They need be neither symmetric nor shortest paths.</summary>
public sealed record MatrixTravel : TravelTimes
{
    /// <summary>Other tools write this for "no way", so it and anything above it mean that here too.</summary>
    internal const double NoWay = int.MaxValue;

    /// <summary>The name of each row and column. Places that nobody uses are allowed.</summary>
    public required IReadOnlyList<string> Places { get; init; }

    /// <summary>
    /// Minutes by origin, then destination; <see cref="double.PositiveInfinity"/> where there is no way.
    /// </summary>
    public required IReadOnlyList<double[]> Minutes { get; init; }

    /// <summary>The length of each leg, in the same order, for mileage; null where it is not known.</summary>
    public IReadOnlyList<double[]>? Kilometres { get; init; }

    /// <summary>
    /// The legs by bike and on foot. An operator whose mode is not here travels on <see cref="Minutes"/>.
    /// </summary>
    public IReadOnlyDictionary<TravelMode, ModeMatrix>? Modes { get; init; }

    /// <summary>The server or map that the legs came from, and that is asked about new places; null for none.</summary>
    internal TravelTimes? Source { get; init; }

    /// <summary>Metres to the nearest road, for the places that <see cref="Source"/> found far from any.</summary>
    internal IReadOnlyDictionary<string, double>? OffRoad { get; init; }
}

/// <summary>The legs of one mode of travel, between the places of a <see cref="MatrixTravel"/>.</summary>
public sealed record ModeMatrix
{
    /// <inheritdoc cref="MatrixTravel.Minutes"/>
    public required IReadOnlyList<double[]> Minutes { get; init; }

    /// <inheritdoc cref="MatrixTravel.Kilometres"/>
    public IReadOnlyList<double[]>? Kilometres { get; init; }
}

/// <summary>The roads of an OpenStreetMap extract. Like a server's, they become a matrix before planning.</summary>
internal sealed record MapTravel : TravelTimes
{
    /// <summary>A place with no road within this many metres is off the map.</summary>
    public const double Reach = 2000;

    /// <summary>Tells the extract that gave a matrix from a later one; null before there is a matrix.</summary>
    internal string? Extract { get; init; }
}

/// <summary>
/// The road network of an OSRM server. This library does no I/O, so it is turned into a matrix before planning.
/// </summary>
internal sealed record OsrmTravel : TravelTimes
{
    public required string Url { get; init; }

    public string Profile { get; init; } = "driving";

    /// <summary>The most coordinates in one request.</summary>
    public int TableSize { get; init; } = 100;

    public bool Round { get; init; }
}
