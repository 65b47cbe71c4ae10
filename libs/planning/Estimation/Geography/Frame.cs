using Hhc.Planning.Travel;

namespace Hhc.Planning.Estimation.Geography;

/// <summary>A position on a flat chart of the district, in kilometres or what a car covers in two minutes.</summary>
internal readonly record struct Point(double X, double Y)
{
    public double DistanceTo(Point other) =>
        Math.Sqrt(((X - other.X) * (X - other.X)) + ((Y - other.Y) * (Y - other.Y)));

    public Point HalfwayTo(Point other) => new((X + other.X) / 2, (Y + other.Y) / 2);
}

/// <summary>Where positions come from. The numbers are stored in snapshots.</summary>
internal enum FrameKind
{
    Globe = 0,
    Plane = 1,

    /// <summary>A matrix with no coordinates: a place is charted by its minutes from three others.</summary>
    Anchors = 2,
}

/// <summary>
/// Turns locations into points. A model keeps its frame, so its points mean the same in later problems.
/// </summary>
internal sealed record Frame(FrameKind Kind, double Lat, double Lon, double KmPerUnit, IReadOnlyList<string> Anchors)
{
    public const double MinutesPerKm = 2;
    private const double KmPerDegree = 111.195;

    public static Frame Of(Problem problem, TravelMap map)
    {
        Location[] all = [problem.Center, .. problem.Patients.Select(patient => patient.Location)];
        Location[] onGlobe = [.. all.Where(location => location is { Lat: not null, Lon: not null })];
        if (problem.Travel is EuclideanTravel plane)
        {
            return new Frame(FrameKind.Plane, 0, 0, plane.MinutesPerUnit / MinutesPerKm, []);
        }

        if (onGlobe.Length * 2 >= all.Length)
        {
            double lat = Statistics.Median(onGlobe.Select(location => location.Lat!.Value));
            return new Frame(FrameKind.Globe, lat, onGlobe[0].Lon!.Value, 1, []);
        }

        Location[] placed =
            [problem.Center.OwnedBy(Problem.CenterPlace), .. problem.Patients.Select(p => p.Location.OwnedBy(p.Id))];
        Location[] onPlane = [.. placed.Where(location => location is { X: not null, Y: not null })];
        if (onPlane.Length * 2 >= all.Length)
        {
            IEnumerable<double> scales = onPlane.Zip(onPlane.Skip(1), (a, b) =>
                Between(map, a, b) / double.Hypot(a.X!.Value - b.X!.Value, a.Y!.Value - b.Y!.Value));
            return new Frame(FrameKind.Plane, 0, 0, Statistics.Median(scales.Where(double.IsNormal), 1), []);
        }

        // As in FastMap: two places far apart give the first axis, and one far from both gives the second.
        static double Finite(double km) => double.IsFinite(km) ? km : -1;
        Location first = placed.MaxBy(location => Finite(Between(map, placed[0], location)))!;
        Location second = placed.MaxBy(location => Finite(Between(map, first, location)))!;
        Location third = placed.MaxBy(l => Finite(Between(map, first, l) + Between(map, second, l)))!;
        return new Frame(FrameKind.Anchors, 0, 0, 1, [first.Place!, second.Place!, third.Place!]);
    }

    /// <summary>Null where the location lacks what this frame needs.</summary>
    public Point? PositionOf(Location location, TravelMap map)
    {
        Point? position = (Kind, location) switch
        {
            (FrameKind.Globe, { Lat: { } lat, Lon: { } lon }) => new Point(
                Math.IEEERemainder(lon - Lon, 360) * KmPerDegree * Math.Cos(double.DegreesToRadians(Lat)),
                (lat - Lat) * KmPerDegree),
            (FrameKind.Plane, { X: { } x, Y: { } y }) => new Point(x * KmPerUnit, y * KmPerUnit),
            (FrameKind.Anchors, _) => Triangulate(location, map),
            _ => null,
        };
        return position is { } point && Math.Abs(point.X) + Math.Abs(point.Y) < 1e9 ? point : null;
    }

    private Point Triangulate(Location location, TravelMap map)
    {
        Location[] anchors = [.. Anchors.Select(place => new Location { Place = place })];
        double Squared(Location a, Location b) => Math.Pow(Between(map, a, b), 2);
        double axis = Math.Max(1e-6, Between(map, anchors[0], anchors[1]));
        double Along(Location l) => (Squared(anchors[0], l) - Squared(anchors[1], l) + (axis * axis)) / (2 * axis);

        (double x, double thirdX) = (Along(location), Along(anchors[2]));
        double thirdY = Math.Sqrt(Math.Max(0, Squared(anchors[0], anchors[2]) - (thirdX * thirdX)));
        double across =
            Squared(anchors[0], location) - Squared(anchors[2], location) + Squared(anchors[0], anchors[2]);
        return new Point(x, thirdY < axis / 20 ? 0 : (across - (2 * x * thirdX)) / (2 * thirdY));
    }

    /// <summary>The mean of both ways, in the chart's unit; not a number where either place is off the map.</summary>
    private static double Between(TravelMap map, Location a, Location b) =>
        (map.Find(a), map.Find(b)) is ({ } from, { } to)
        ? (map.Minutes(from, to) + map.Minutes(to, from)) / 2 / MinutesPerKm
        : double.NaN;
}
