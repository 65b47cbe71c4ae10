namespace Hhc.Maps;

/// <summary>A point on the globe, in ten-millionths of a degree, as OpenStreetMap keeps it.</summary>
internal readonly record struct Spot(int North, int East)
{
    public const double PerDegree = 1e7;

    /// <summary>The length of one unit of latitude.</summary>
    public const double UnitMetres = 6_371_008.8 * Math.PI / 180 / PerDegree;

    /// <summary>Stands for a node that the extract refers to and does not hold.</summary>
    public static readonly Spot Missing = new(int.MinValue, int.MinValue);

    public double Lat => North / PerDegree;

    public double Lon => East / PerDegree;

    /// <summary>The length of a unit of longitude here, over that of a unit of latitude.</summary>
    public double Narrowing => Math.Cos(double.DegreesToRadians(Lat));

    public static Spot At(double lat, double lon) =>
        new((int)Math.Round(lat * PerDegree), (int)Math.Round(lon * PerDegree));

    public static Spot? Of(Location? location) => location is { Lat: { } lat, Lon: { } lon } ? At(lat, lon) : null;

    /// <summary>To six decimals, which is about ten centimetres.</summary>
    public Location ToLocation() => Location.At(Math.Round(Lat, 6), Math.Round(Lon, 6));

    /// <summary>On a flat earth, which is exact enough within a district.</summary>
    public double MetresTo(Spot other)
    {
        double north = (double)other.North - North;
        double east = Math.IEEERemainder((double)other.East - East, 360 * PerDegree) * Toward(other, 0.5).Narrowing;
        return Math.Sqrt((north * north) + (east * east)) * UnitMetres;
    }

    public Spot Toward(Spot other, double share) => new(
        (int)Math.Round(double.Lerp(North, other.North, share)), (int)Math.Round(double.Lerp(East, other.East, share)));

    public Spot Moved(double metresNorth, double metresEast) => new(
        (int)Math.Clamp(North + Math.Round(metresNorth / UnitMetres), -90 * PerDegree, 90 * PerDegree),
        (int)Math.Clamp(East + Math.Round(metresEast / UnitMetres / Narrowing), -180 * PerDegree, 180 * PerDegree));
}

/// <summary>The land between two corners.</summary>
internal readonly record struct Box(Spot SouthWest, Spot NorthEast)
{
    public static Box Around(IReadOnlyCollection<Spot> spots) => new(
        new Spot(spots.Min(spot => spot.North), spots.Min(spot => spot.East)),
        new Spot(spots.Max(spot => spot.North), spots.Max(spot => spot.East)));

    public Box Widened(double metres) => new(SouthWest.Moved(-metres, -metres), NorthEast.Moved(metres, metres));

    public bool Contains(Spot spot) => spot.North >= SouthWest.North && spot.North <= NorthEast.North
        && spot.East >= SouthWest.East && spot.East <= NorthEast.East;
}
