using Hhc.Maps.Pbf;
using Hhc.Maps.Storage;

namespace Hhc.Maps.Preparing;

/// <summary>
/// Reads an extract backwards, in three passes: relations say which ways they need, and ways which nodes. So memory
/// goes with the roads and the houses, and not with everything else on the map.
/// </summary>
internal static class Extract
{
    public static void Prepare(PbfFile file, PartWriter writer, Action<double> progress)
    {
        var nodes = new NodeTable();
        var streets = new StreetCollector(nodes);
        var addresses = new AddressCollector(nodes);
        void Pass<T>(ElementKind kind, Func<PbfBlock, IEnumerable<T>> elements, Action<T> take, double from) =>
            file.Read(
                kind,
                block =>
                {
                    foreach (T element in elements(block))
                    {
                        take(element);
                    }
                },
                share => progress(from + (share / 4)));

        Pass(ElementKind.Relation, block => block.Relations, (Action<OsmRelation>)streets.Add + addresses.Add, 0);
        Pass(ElementKind.Way, block => block.Ways, (Action<OsmWay>)streets.Add + addresses.Add, 0.25);
        nodes.Seal();
        Pass(
            ElementKind.Node,
            block => block.Nodes,
            node =>
            {
                int index = nodes.IndexOf(node.Id);
                if (index >= 0)
                {
                    nodes.Spots[index] = node.Spot;
                }

                if (!node.Tags.Pairs.IsEmpty)
                {
                    streets.Add(node, index);
                    addresses.Add(node);
                }
            },
            0.5);
        streets.Write(writer);
        progress(0.9);
        addresses.Write(writer);
        progress(1);
    }
}
