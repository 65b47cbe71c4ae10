using Hhc.Maps.Pbf;
using Hhc.Maps.Roads;

namespace Hhc.Maps.Preparing;

/// <summary>Turns the turn restrictions that bind a car into sequences of lanes.</summary>
internal sealed class RestrictionCollector
{
    private const int MostViaLanes = 30;

    private readonly List<(OsmRelation Relation, bool IsOnly)> relations = [];

    /// <summary>The segments of each way that a restriction names.</summary>
    private readonly Dictionary<long, (int First, int End)> ways = [];

    public void Add(OsmRelation relation)
    {
        Tags tags = relation.Tags;
        if (tags["type"]?.StartsWith("restriction", StringComparison.Ordinal) == true
            && tags.First("restriction:motorcar", "restriction:motor_vehicle", "restriction") is { } rule
            && rule.Split('_') is ["no" or "only", .., not "red"] words
            && tags["except"]?.Split(';').Any(who => who.Trim() is "motorcar" or "motor_vehicle") != true)
        {
            relations.Add((relation, words[0] == "only"));
            foreach (long way in relation.Ids(ElementKind.Way, "from", "via", "to"))
            {
                ways[way] = default;
            }
        }
    }

    public void Place(long way, int first, int end)
    {
        if (ways.ContainsKey(way))
        {
            ways[way] = (first, end);
        }
    }

    /// <summary>
    /// For each restriction: the number of its lanes, negative where the last is the only way on, and then the lanes.
    /// One that is mapped so that it could mean several things is left out.
    /// </summary>
    public List<int> Resolve(List<Segment> segments, Func<long, int> junctionOf)
    {
        int Head(int lane) => segments[lane / 2].Head(lane);
        IEnumerable<int> Lanes(long way) =>
            Enumerable.Range(2 * ways[way].First, 2 * (ways[way].End - ways[way].First));
        IEnumerable<int[]> Onward(int[] path, long way) =>
            Lanes(way).Where(lane => Head(lane ^ 1) == Head(path[^1])).Select(lane => (int[])[.. path, lane]);

        // From one end of a way to its other.
        IEnumerable<int[]> Along(int[] path, long way) =>
            new[] { Lanes(way).Where(lane => lane % 2 == 0), Lanes(way).Where(lane => lane % 2 == 1).Reverse() }
                .Where(lanes => lanes.Any() && Head(lanes.First() ^ 1) == Head(path[^1]))
                .Select(lanes => (int[])[.. path, .. lanes])
                .Where(longer => longer.Length <= MostViaLanes);

        List<int> all = [];
        foreach ((OsmRelation relation, bool isOnly) in relations)
        {
            long[] viaNodes = relation.Ids(ElementKind.Node, "via"), viaWays = relation.Ids(ElementKind.Way, "via");
            foreach (long from in relation.Ids(ElementKind.Way, "from"))
            {
                IEnumerable<int[]> paths = Lanes(from)
                    .Where(lane => viaNodes is [var via] ? Head(lane) == junctionOf(via) : viaWays.Length > 0)
                    .Select(lane => new[] { lane });
                paths = viaWays.Aggregate(paths, (sofar, way) =>
                    [.. sofar.SelectMany(path => Along(path, way)).Take(4)]);
                foreach (long to in relation.Ids(ElementKind.Way, "to"))
                {
                    if (paths.SelectMany(path => Onward(path, to)).ToArray() is [var lanes])
                    {
                        all.AddRange([isOnly ? -lanes.Length : lanes.Length, .. lanes]);
                    }
                }
            }
        }

        return all;
    }
}
