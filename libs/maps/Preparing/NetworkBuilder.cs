using Hhc.Maps.Roads;
using Hhc.Maps.Storage;

namespace Hhc.Maps.Preparing;

/// <summary>Prepares what <see cref="Network"/> reads.</summary>
internal static class NetworkBuilder
{
    public static void Prepare(Streets streets, TravelMode mode, PartWriter writer, Action<double> progress)
    {
        progress(0);
        var graph = new TurnGraph(streets, mode);
        (ArcLists outward, ArcLists inward) = (new(graph.Vertices), new(graph.Vertices));
        List<long> entrances = [];
        foreach ((int from, Arc arc) in graph.Arcs())
        {
            if (from >= streets.Junctions.Length)
            {
                entrances.Add(Network.Entrance(~arc.Via, from));
            }

            if (from != arc.Other)
            {
                outward.Put(from, arc);
                inward.Put(arc.Other, arc with { Other = from });
            }
        }

        entrances.Sort();
        writer.Write(Part.Entrances, entrances);
        writer.Write<Arrival>(Part.Arrivals, graph.Arrivals);
        writer.Write<byte>(Part.Handicaps, Connections.Handicaps(streets, mode, graph.Arrivals, outward, inward));
        new Contraction(outward, inward).Run(progress);
        outward.Write(writer, Part.UpStarts, Part.UpArcs);
        inward.Write(writer, Part.DownStarts, Part.DownArcs);
        progress(1);
    }
}
