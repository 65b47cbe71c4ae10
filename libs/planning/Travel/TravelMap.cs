using System.Runtime.CompilerServices;

namespace Hhc.Planning.Travel;

/// <summary>A location in the form that makes legs quick: a point in space, or a matrix row.</summary>
internal readonly record struct Site(double X, double Y, double Z, int Row);

/// <summary>A problem's own travel times. Legs are computed when asked for, so a large city needs no matrix.</summary>
internal sealed class TravelMap
{
    private const double EarthRadiusKm = 6371.0088;

    private readonly double[][]? matrix;
    private readonly IReadOnlyList<double[]>? kilometres;
    private readonly Dictionary<string, int> rows = [];

    /// <summary>By mode; null where all modes travel alike.</summary>
    private readonly TravelMap[]? modes;
    private readonly bool onGlobe;
    private readonly bool round;
    private readonly double minutesPerUnit;
    private readonly double kilometresPerUnit;

    public TravelMap(TravelTimes travel)
    {
        switch (travel)
        {
            case HaversineTravel globe:
                onGlobe = true;
                round = globe.Round;
                kilometresPerUnit = EarthRadiusKm * globe.Detour;
                minutesPerUnit = EarthRadiusKm * globe.Detour / globe.SpeedKmh * 60;
                break;
            case EuclideanTravel plane:
                round = plane.Round;
                minutesPerUnit = plane.MinutesPerUnit;
                break;
            case MatrixTravel given:
                matrix = [.. given.Minutes];
                kilometres = given.Kilometres;
                rows = given.Places.Index().ToDictionary(place => place.Item, place => place.Index);
                modes = given.Modes is { Count: > 0 } ? new TravelMap[Enum.GetValues<TravelMode>().Length] : null;
                for (int mode = 0; mode < modes?.Length; mode++)
                {
                    modes[mode] = given.Modes!.GetValueOrDefault((TravelMode)mode) is { } own ? new(this, own) : this;
                }

                break;
            default:
                throw new ArgumentException($"{travel.GetType().Name} gives no minutes by itself.", nameof(travel));
        }
    }

    private TravelMap(TravelMap usual, ModeMatrix own) =>
        (matrix, kilometres, rows, modes) = ([.. own.Minutes], own.Kilometres, usual.rows, usual.modes);

    public bool IsMatrix => matrix is not null;

    /// <summary>The same sites, with the legs of a mode. A map that was not got this way has the car's.</summary>
    public TravelMap For(TravelMode mode) => modes?[(int)mode] ?? this;

    /// <summary>
    /// Null where the location lacks the coordinates, or names no row, that this kind of travel needs.
    /// </summary>
    public Site? Find(Location location)
    {
        if (matrix is not null)
        {
            return location.Place is { } place && rows.TryGetValue(place, out int row) ? new Site(0, 0, 0, row) : null;
        }

        if (!onGlobe)
        {
            return location is { X: { } x, Y: { } y } ? new Site(x, y, 0, 0) : null;
        }

        if (location is not { Lat: { } lat, Lon: { } lon })
        {
            return null;
        }

        (double sinLat, double cosLat) = Math.SinCos(double.DegreesToRadians(lat));
        (double sinLon, double cosLon) = Math.SinCos(double.DegreesToRadians(lon));
        return new Site(cosLat * cosLon, cosLat * sinLon, sinLat, 0);
    }

    /// <summary>The site of a location in a valid problem.</summary>
    public Site SiteOf(Location location) =>
        Find(location) ?? throw new ArgumentException("The location is not on the map.", nameof(location));

    public Site SiteOf(Patient patient) => SiteOf(patient.Location.OwnedBy(patient.Id));

    /// <summary>Infinite where there is no way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Minutes(in Site from, in Site to)
    {
        if (matrix is not null)
        {
            double given = matrix[from.Row][to.Row];
            return given < MatrixTravel.NoWay ? given : double.PositiveInfinity;
        }

        double straight = Math.Sqrt(SquaredDistance(from, to));
        double minutes = (onGlobe ? ArcOver(straight) : straight) * minutesPerUnit;
        return round ? Math.Floor(minutes + 0.5) : minutes;
    }

    /// <summary>The length of a leg; null where the travel times do not know it.</summary>
    public double? Kilometres(in Site from, in Site to) =>
        onGlobe ? ArcOver(Math.Sqrt(SquaredDistance(from, to))) * kilometresPerUnit
        : kilometres?[from.Row][to.Row] is < MatrixTravel.NoWay and var given ? given : null;

    /// <summary>Grows with the time between two sites, the same both ways; cheaper than the time itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Separation(in Site a, in Site b) =>
        matrix is null ? SquaredDistance(a, b) : matrix[a.Row][b.Row] + matrix[b.Row][a.Row];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double SquaredDistance(in Site a, in Site b) =>
        ((a.X - b.X) * (a.X - b.X)) + ((a.Y - b.Y) * (a.Y - b.Y)) + ((a.Z - b.Z) * (a.Z - b.Z));

    /// <summary>The arc over a chord of the unit sphere. Below 120 km the series is exact to 14 digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double ArcOver(double chord)
    {
        double squared = chord * chord;
        return chord < 0.02
            ? chord * (1 + (squared * ((1.0 / 24) + (squared * (3.0 / 640)))))
            : 2 * Math.Asin(Math.Min(1, chord / 2));
    }
}
