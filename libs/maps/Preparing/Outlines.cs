using Hhc.Maps.Pbf;

namespace Hhc.Maps.Preparing;

/// <summary>The points of the ways that boundaries and buildings are made of.</summary>
internal sealed class Outlines(NodeTable nodes)
{
    private readonly Dictionary<long, NodeRun> ways = [];

    public long[] Want(long[] ids)
    {
        Array.ForEach(ids, id => ways.TryAdd(id, default));
        return ids;
    }

    public void Add(OsmWay way)
    {
        if (ways.ContainsKey(way.Id))
        {
            ways[way.Id] = nodes.Want(way.Nodes);
        }
    }

    /// <summary>Empty for a way that the extract does not hold.</summary>
    public Spot[] SpotsOf(long way) => nodes.SpotsOf(ways[way]);
}
