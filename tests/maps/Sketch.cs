using Hhc.Maps.Pbf;
using Hhc.Maps.Roads;
using Hhc.Maps.Synthetic;
using Hhc.Planning;

namespace Hhc.Maps.Tests;

/// <summary>A small synthetic map, drawn in metres east and north of a point, in a folder of its own.</summary>
internal sealed class Sketch : IDisposable
{
    private static readonly Spot Origin = Spot.At(0, -40);

    private readonly Dictionary<(int, int), long> nodes = [];
    private StreetMap? map;

    public DirectoryInfo Folder { get; } = Directory.CreateTempSubdirectory("hhc-map");

    public string Path => System.IO.Path.Combine(Folder.FullName, "map.osm.pbf");

    public string Cache => System.IO.Path.Combine(Folder.FullName, "cache");

    public PbfWriter Writer { get; } = new();

    public StreetMap Map
    {
        get
        {
            if (map is null && !File.Exists(Path))
            {
                Writer.Save(Path);
            }

            return map ??= StreetMap.Open(Path, Cache);
        }
    }

    public static Spot At((int X, int Y) point) => Origin.Moved(point.Y, point.X);

    public long Node((int, int) point, string tags = "") => nodes.TryGetValue(point, out long id)
        ? id
        : nodes[point] = Writer.Node(At(point), Split(tags));

    /// <param name="tags">With bars between.</param>
    public long Way(string tags, params (int, int)[] points) =>
        Writer.Way(points.Select(one => Node(one)), Split(tags));

    public void Restrict(string tags, long from, Member via, long to) => Writer.Relation(
        [new(ElementKind.Way, from, "from"), via, new(ElementKind.Way, to, "to")], Split("type=restriction|" + tags));

    public Cost Leg((int, int) from, (int, int) to, TravelMode mode = TravelMode.Car) =>
        Map.For(mode).Table([At(from)], [At(to)])[0][0];

    public double Metres((int, int) from, (int, int) to, TravelMode mode = TravelMode.Car) =>
        Math.Round(Leg(from, to, mode).Kilometres * 1000);

    public void Dispose()
    {
        map?.Dispose();
        Folder.Delete(recursive: true);
    }

    private static string[] Split(string tags) => tags.Split('|', StringSplitOptions.RemoveEmptyEntries);
}
