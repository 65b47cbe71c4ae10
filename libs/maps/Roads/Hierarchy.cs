using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Hhc.Maps.Storage;

namespace Hhc.Maps.Roads;

/// <summary>A vertex on the way up the hierarchy from a place, or down to it.</summary>
/// <param name="Parent">The index of the hub next nearer to the place; negative for none.</param>
/// <param name="Via">That of the arc from there; with no parent, the lane at the place.</param>
internal readonly record struct Hub(int Vertex, Cost Cost, int Parent, int Via);

/// <summary>
/// Searches a contraction hierarchy. The best route between two places passes a vertex that is among the hubs up from
/// the one and among the hubs down to the other.
/// </summary>
internal sealed class Hierarchy(PartFile file)
{
    /// <summary>Every hub that can be reached from these first ones, without those that no best route uses.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Hub[] Climb(List<Hub> firsts, bool leaving)
    {
        Dictionary<int, Hub> reached = new(256);
        List<Hub> hubs = [];
        var frontier = new Heap();
        void Reach(in Hub hub)
        {
            ref Hub known = ref CollectionsMarshal.GetValueRefOrAddDefault(reached, hub.Vertex, out bool isKnown);
            if (!isKnown || hub.Cost.Weight < known.Cost.Weight)
            {
                known = hub;
                frontier.Push(hub.Cost.Weight, hub.Vertex);
            }
        }

        foreach (Hub first in firsts)
        {
            Reach(first);
        }

        while (frontier.Count > 0)
        {
            (int weight, int vertex) = frontier.Pop();
            Hub hub = reached[vertex];
            if (weight == hub.Cost.Weight && !IsNearerFromAbove(reached, Arcs(vertex, !leaving), weight))
            {
                hubs.Add(hub);
                foreach (ref readonly Arc arc in Arcs(vertex, leaving))
                {
                    Reach(new Hub(arc.Other, hub.Cost + arc.Cost, hubs.Count - 1, arc.Via));
                }
            }
        }

        return [.. hubs];
    }

    /// <summary>The whole lanes of a route, in order, between the first hubs of its two halves.</summary>
    public List<int> Lanes(Hub[] up, int top, Hub[] down, int bottom)
    {
        List<(int From, int To, int Via)> arcs = [];
        for (Hub hub = up[top]; hub.Parent >= 0; hub = up[hub.Parent])
        {
            arcs.Insert(0, (up[hub.Parent].Vertex, hub.Vertex, hub.Via));
        }

        for (Hub hub = down[bottom]; hub.Parent >= 0; hub = down[hub.Parent])
        {
            arcs.Add((hub.Vertex, down[hub.Parent].Vertex, hub.Via));
        }

        List<int> lanes = [];
        var rest = new Stack<(int From, int To, int Via)>(Enumerable.Reverse(arcs));
        while (rest.TryPop(out (int From, int To, int Via) arc))
        {
            if (arc.Via < 0)
            {
                lanes.Add(~arc.Via);
            }
            else
            {
                rest.Push((arc.Via, arc.To, ViaOf(Arcs(arc.Via, leaving: true), arc.To)));
                rest.Push((arc.From, arc.Via, ViaOf(Arcs(arc.Via, leaving: false), arc.From)));
            }
        }

        return lanes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool IsNearerFromAbove(Dictionary<int, Hub> reached, ReadOnlySpan<Arc> arcs, int weight)
    {
        foreach (ref readonly Arc arc in arcs)
        {
            if (reached.TryGetValue(arc.Other, out Hub above) && above.Cost.Weight + arc.Cost.Weight < weight)
            {
                return true;
            }
        }

        return false;
    }

    private static int ViaOf(ReadOnlySpan<Arc> arcs, int other)
    {
        int at = 0;
        while (arcs[at].Other != other)
        {
            at++;
        }

        return arcs[at].Via;
    }

    private ReadOnlySpan<Arc> Arcs(int vertex, bool leaving)
    {
        ReadOnlySpan<int> starts = file.Get<int>(leaving ? Part.UpStarts : Part.DownStarts);
        return file.Get<Arc>(leaving ? Part.UpArcs : Part.DownArcs)[starts[vertex]..starts[vertex + 1]];
    }
}
