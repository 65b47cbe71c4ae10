using Hhc.Maps;
using Hhc.Planning;
using Hhc.Planning.Travel;
using Hhc.Views.Week;

namespace Hhc.Views.Map;

/// <summary>Where a week's places and tours fall on the map, in whole units of the drawing.</summary>
internal sealed class MapLayout
{
    /// <summary>Units across the district: fine enough for a street, short enough to keep the file small.</summary>
    private const double Extent = 20_000;

    /// <summary>Browsers draw with single precision, so a mistyped coordinate is held this far out.</summary>
    private const double Farthest = 100 * Extent;

    /// <summary>How much of a plane to show around a lone point.</summary>
    private const double EmptyPlane = 20;

    private readonly Problem problem;
    private readonly Projection projection;
    private readonly Bounds district;

    public MapLayout(WeekView week, TravelMap travel)
    {
        problem = week.Problem;
        Location[] bases =
        [
            problem.Center.OwnedBy(Problem.CenterPlace), .. problem.Operators.Select(problem.BaseOf),
            .. problem.Operators.Where(op => op.End is not null).Select(problem.EndOf),
        ];
        projection = Projection.For(problem.Travel, travel, [.. bases, .. problem.Patients.Select(LocationOf)]);

        // The unassigned widen the view only so far: one of them with swapped coordinates would shrink it to a dot.
        IEnumerable<Location> visited = week.Tours.SelectMany(tour => tour.Visits).Select(v => LocationOf(v.Patient));
        Point[] toured = [.. Flat(bases.Concat(visited))];
        Bounds core = Bounds.Around(toured).AtLeast(projection.LeastSpan);
        Bounds near = week.Tours.Any() ? core.Widened(core.Span) : core.Widened(double.MaxValue);
        Bounds all = Bounds.Around(toured.Concat(Flat(problem.Patients.Select(LocationOf)).Where(near.Contains)));
        all = all.AtLeast(all.Span + projection.LeastSpan > 0 ? projection.LeastSpan : EmptyPlane);
        Origin = new Point(all.Left, all.Top);
        Scale = Extent / all.Span;
        district = Padded(new Bounds(0, 0, (all.Right - all.Left) * Scale, (all.Bottom - all.Top) * Scale));
        Unseen = problem.Patients.Count(patient => Place(patient) is not { } point || !district.Contains(point));
        if (week.Streets is { } map && projection.Kind == "globe")
        {
            // A wide window shows more than the district's own square.
            Spot[] corners =
            [
                .. bases.Concat(problem.Patients.Select(LocationOf))
                    .Where(one => Place(one) is { } point && district.Contains(point)).Select(Spot.Of).OfType<Spot>(),
            ];
            Box box = Box.Around(corners);
            box = box.Widened(1000 + (box.SouthWest.MetresTo(box.NorthEast) / 2));
            var layer = new StreetLayer(map, box, spot => Place(spot.ToLocation())!.Value);
            Streets = layer.Streets.Count > 0 ? layer : null;
        }
    }

    /// <summary>Null where there is no map, or the district is not on it.</summary>
    public StreetLayer? Streets { get; }

    public string Kind => projection.Kind;

    public bool IsSketch => projection.IsSketch;

    /// <summary>The projected point at the drawing's 0, 0.</summary>
    public Point Origin { get; }

    /// <summary>Units of the drawing for one projected unit.</summary>
    public double Scale { get; }

    /// <summary>How many patients have no position, or lie far outside the district.</summary>
    public int Unseen { get; }

    public Point? Center => Place(problem.Center.OwnedBy(Problem.CenterPlace));

    public Point? Place(Patient patient) => Place(LocationOf(patient));

    public Point? BaseOf(Caseload caseload) => Place(problem.BaseOf(caseload.Operator));

    public Point? EndOf(Caseload caseload) => Place(problem.EndOf(caseload.Operator));

    /// <summary>The view that holds one operator's tours, on one day or all; with no operator, the district.</summary>
    public Bounds ViewOf(Caseload? caseload, Weekday? day)
    {
        Point[] points = caseload is null ? [] :
            [.. caseload.Tours.Where(tour => day is null || tour.Day == day).SelectMany(tour => Way(caseload, tour))];
        return points.Length == 0 ? district : Padded(Bounds.Around(points).AtLeast(Extent / 50));
    }

    /// <summary>The base, then the stops, as far as they have positions.</summary>
    public Point[] Way(Caseload caseload, TourView tour) =>
        [.. tour.Visits.Select(visit => Place(visit.Patient)).Prepend(BaseOf(caseload)).OfType<Point>()];

    /// <summary>
    /// A tour along the streets, as paths: out through its stops, and back. Null where travel is in straight lines.
    /// </summary>
    public (string Out, string Back)? RouteOf(Caseload caseload, TourView tour)
    {
        Operator op = caseload.Operator;
        Location[] way =
            [problem.BaseOf(op), .. tour.Visits.Select(visit => visit.Patient.Location), problem.EndOf(op)];
        if (Streets is null || problem.Travel is not MatrixTravel || way.Any(stop => stop.Lat is null))
        {
            return null;
        }

        string[] legs =
            [.. way.Zip(way[1..], (from, to) => Streets.Route(op.Mode, Spot.Of(from)!.Value, Spot.Of(to)!.Value))];
        return ($"M{Place(way[0])}{string.Concat(legs[..^1])}", $"M{Place(way[^2])}{legs[^1]}");
    }

    private static Location LocationOf(Patient patient) => patient.Location.OwnedBy(patient.Id);

    private static Bounds Padded(Bounds bounds) => bounds.Widened(bounds.Span * 0.06);

    private IEnumerable<Point> Flat(IEnumerable<Location> locations) =>
        locations.Select(projection.Place).OfType<Point>();

    private Point? Place(Location location) => projection.Place(location) is { } flat
        ? new Point(
            Math.Clamp((flat.X - Origin.X) * Scale, -Farthest, Farthest),
            Math.Clamp((flat.Y - Origin.Y) * Scale, -Farthest, Farthest))
        : null;
}
