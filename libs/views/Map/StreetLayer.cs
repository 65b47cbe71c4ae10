using System.Text;
using Hhc.Maps;
using Hhc.Maps.Roads;
using Hhc.Planning;

namespace Hhc.Views.Map;

/// <summary>The streets under a drawing and the routes along them, as SVG paths.</summary>
/// <param name="place">Gives a point of the drawing.</param>
internal sealed class StreetLayer(StreetMap map, Box district, Func<Spot, Point> place)
{
    /// <summary>About 400 kB. Beyond it, the least kinds of road are left out.</summary>
    private const int MostSegments = 25_000;

    /// <summary>A bend of fewer units than this is straightened. The district is 20,000 across.</summary>
    private const double Tolerance = 2;

    private readonly Dictionary<(TravelMode, Spot, Spot), string> routes = [];

    /// <summary>
    /// For each kind of road that is drawn, its CSS class and its path; none for a district off the map.
    /// </summary>
    public IReadOnlyList<(string Kind, string Path)> Streets => field ??= Draw();

    /// <summary>
    /// From one door to another, as steps onward from the first. It is straight where there is no way.
    /// </summary>
    public string Route(TravelMode mode, Spot from, Spot to)
    {
        if (!routes.TryGetValue((mode, from, to), out string? steps))
        {
            routes[(mode, from, to)] = steps = Steps([from, .. map.For(mode).Route(from, to), to]);
        }

        return steps;
    }

    /// <summary>Douglas and Peucker's: adds the points after the first that the line needs.</summary>
    private static void Simplify(ReadOnlySpan<Point> line, List<Point> kept)
    {
        (Point a, Point b, int farthest, double most) = (line[0], line[^1], 0, Tolerance);
        (double dx, double dy) = (b.X - a.X, b.Y - a.Y);
        for (int at = 1; at < line.Length - 1; at++)
        {
            (double x, double y) = (line[at].X - a.X, line[at].Y - a.Y);
            double along = Math.Clamp(((x * dx) + (y * dy)) / Math.Max(1e-9, (dx * dx) + (dy * dy)), 0, 1);
            double off = double.Hypot(x - (along * dx), y - (along * dy));
            (farthest, most) = off > most ? (at, off) : (farthest, most);
        }

        if (farthest == 0)
        {
            kept.Add(b);
            return;
        }

        Simplify(line[..(farthest + 1)], kept);
        Simplify(line[farthest..], kept);
    }

    private string Steps(ReadOnlySpan<Spot> spots)
    {
        Point[] line = [.. spots.ToArray().Select(place).Select(at => new Point(Math.Round(at.X), Math.Round(at.Y)))];
        List<Point> kept = [line[0]];
        Simplify(line, kept);
        return "l" + string.Join(' ', kept.Zip(kept.Skip(1), (from, to) => new Point(to.X - from.X, to.Y - from.Y)));
    }

    private List<(string, string)> Draw()
    {
        Streets streets = map.Streets;
        int drawn = 0;
        List<(string, string)> paths = [];
        foreach (IGrouping<RoadClass, int> kind in streets.Within(district).GroupBy(one => streets.KindOf(one).Class)
            .OrderByDescending(kind => kind.Key == RoadClass.Ferry).ThenByDescending(kind => kind.Key))
        {
            if ((drawn += kind.Count()) > MostSegments)
            {
                break;
            }

            var path = new StringBuilder();
            Spot? pen = null;
            foreach (int segment in kind.Order())
            {
                ReadOnlySpan<Spot> shape = streets.ShapeOf(segment);
                path.Append(pen == shape[0] ? "" : $"M{place(shape[0])}").Append(Steps(shape));
                pen = shape[^1];
            }

            paths.Insert(0, (kind.Key.ToString().ToLowerInvariant(), path.ToString()));
        }

        return paths;
    }
}
