using Hhc.Maps.Pbf;
using Hhc.Maps.Roads;
using Hhc.Maps.Storage;

namespace Hhc.Maps.Preparing;

/// <summary>Gathers an extract's roads, and cuts them into segments from junction to junction.</summary>
internal sealed class StreetCollector(NodeTable nodes)
{
    private const int MostSegments = 15_000_000;

    private readonly List<Road> roads = [];
    private readonly OrderedDictionary<RoadKind, int> kinds = [];
    private readonly Dictionary<int, Obstacles> obstacles = [];
    private readonly RestrictionCollector restrictions = new();
    private readonly List<Segment> segments = [];
    private readonly List<Spot> points = [];
    private readonly List<Obstacles> junctions = [];

    /// <summary>For each node: its junction's number plus one, or else minus the number of its uses, up to 2.</summary>
    private int[] marks = [];

    public void Add(OsmRelation relation) => restrictions.Add(relation);

    public void Add(OsmWay way)
    {
        if (way.Nodes.Length > 1 && RoadRules.KindOf(way.Tags) is { } kind)
        {
            double minutes = kind.Class == RoadClass.Ferry ? Speeds.Minutes(way.Tags["duration"]) : 0;
            roads.Add(new Road(way.Id, nodes.Want(way.Nodes), IndexOf(kind), (float)minutes));
        }
    }

    public void Add(OsmNode node, int index)
    {
        if (index >= 0 && RoadRules.ObstaclesOf(node.Tags) is not Obstacles.None and var found)
        {
            obstacles[index] = found;
        }
    }

    public void Write(PartWriter writer)
    {
        marks = new int[nodes.Spots.Length];
        foreach (Road road in roads)
        {
            foreach (int node in nodes.Nodes(road.Run))
            {
                marks[node] = Math.Max(-2, marks[node] - 1);
            }
        }

        foreach (int node in obstacles.Keys)
        {
            marks[node] = -2;
        }

        foreach (Road road in roads)
        {
            int first = segments.Count;
            Cut(road);
            restrictions.Place(road.Id, first, segments.Count);
        }

        if (segments.Count == 0)
        {
            throw new MapException("The extract has no roads. It may be cut off, or filtered to something else.");
        }

        writer.Write(Part.Points, points);
        writer.Write(Part.Segments, segments);
        writer.Write<RoadKind>(Part.Kinds, [.. kinds.Keys]);
        writer.Write(Part.Junctions, junctions);
        writer.Write(
            Part.Restrictions,
            restrictions.Resolve(segments, id => nodes.IndexOf(id) is >= 0 and int node ? marks[node] - 1 : -1));
        StreetGrid.Write(writer, segments, points);
    }

    /// <summary>A way that leaves the extract and comes back has gaps, which are not bridged.</summary>
    private void Cut(Road road)
    {
        ReadOnlySpan<int> through = nodes.Nodes(road.Run);
        int kind = road.Minutes > 0 ? Timed(road) : road.Kind;
        for (int start = 0, at = 1; at < through.Length; at++)
        {
            if (IsMissing(through[at - 1]) || IsMissing(through[at]))
            {
                start = at;
            }
            else if (marks[through[at]] != -1 || at + 1 == through.Length || IsMissing(through[at + 1]))
            {
                AddSegment(through[start..(at + 1)], kind);
                start = at;
            }
        }
    }

    private void AddSegment(ReadOnlySpan<int> through, int kind)
    {
        if (segments.Count == MostSegments)
        {
            throw MapException.TooLarge($"it has more than {Number(MostSegments)} stretches of road");
        }

        double metres = 0;
        for (int at = 0; at < through.Length; at++)
        {
            metres += at == 0 ? 0 : points[^1].MetresTo(nodes.Spots[through[at]]);
            points.Add(nodes.Spots[through[at]]);
        }

        (int from, int to) = (Junction(through[0]), Junction(through[^1]));
        segments.Add(new Segment(from, to, points.Count - through.Length, through.Length, (float)metres, kind));
    }

    /// <summary>A ferry's kind, with the speed that its duration implies.</summary>
    private int Timed(Road ferry)
    {
        Spot[] spots = nodes.SpotsOf(ferry.Run);
        if (spots.Contains(Spot.Missing))
        {
            return ferry.Kind;
        }

        double metres = spots.Zip(spots.Skip(1), (from, to) => from.MetresTo(to)).Sum();
        float speed = (float)Math.Max(0.01, metres / 1000 / (ferry.Minutes / 60));
        Passage At(Passage usual) => new(usual.Forward > 0 ? speed : 0, usual.Backward > 0 ? speed : 0);
        RoadKind kind = kinds.GetAt(ferry.Kind).Key;
        return IndexOf(kind with { Car = At(kind.Car), Bike = At(kind.Bike), Foot = At(kind.Foot) });
    }

    private bool IsMissing(int node) => nodes.Spots[node] == Spot.Missing;

    private int Junction(int node)
    {
        if (marks[node] <= 0)
        {
            junctions.Add(obstacles.GetValueOrDefault(node));
            marks[node] = junctions.Count;
        }

        return marks[node] - 1;
    }

    private int IndexOf(RoadKind kind) => kinds.TryAdd(kind, kinds.Count, out int index) ? kinds.Count - 1 : index;

    private readonly record struct Road(long Id, NodeRun Run, int Kind, float Minutes);
}
