using Hhc.Maps.Roads;

namespace Hhc.Maps.Preparing;

/// <summary>Decides which segments a trip may start on, by what can be reached from them and back.</summary>
internal static class Connections
{
    /// <summary>A network of this many metres is no stray piece, even if there is a larger one.</summary>
    private const double Large = 50_000;

    // Tens of metres.
    private const byte Island = 10;
    private const byte Stray = 40;

    /// <summary>
    /// For each segment, how many tens of metres farther away it counts when the nearest road is sought. So a place
    /// beside a yard behind bollards gets the street outside, and one on an island stays there.
    /// </summary>
    public static byte[] Handicaps(
        Streets streets, TravelMode mode, Arrival[] arrivals, ArcLists outward, ArcLists inward)
    {
        int[] components = StrongComponents(outward, inward), lands = Lands(streets);
        int ComponentOf(int lane) => streets.CostOf(lane, mode) is not null
            && components[streets.Tail(lane)] == components[arrivals[lane].Vertex]
                ? components[streets.Tail(lane)]
                : -1;

        var owners = new int[streets.Segments.Length];
        var metres = new double[outward.Vertices];
        for (int segment = 0; segment < owners.Length; segment++)
        {
            owners[segment] = Math.Max(ComponentOf(2 * segment), ComponentOf((2 * segment) + 1));
            if (owners[segment] >= 0)
            {
                metres[owners[segment]] += streets.Segments[segment].Metres;
            }
        }

        int main = Array.IndexOf(metres, metres.Max());
        bool IsMain(int segment) =>
            owners[segment] == main || (owners[segment] >= 0 && metres[owners[segment]] > Large);
        HashSet<int> mainland = [.. Enumerable.Range(0, owners.Length).Where(IsMain).Select(LandOf)];
        int LandOf(int segment) => lands[streets.Segments[segment].From];
        return
        [
            .. owners.Select((owner, segment) =>
                owner < 0 || streets.KindOf(segment).Doors == 0 ? Network.NoDoors
                : IsMain(segment) ? (byte)0
                : streets.KindOf(segment).Class >= RoadClass.Street && !mainland.Contains(LandOf(segment)) ? Island
                : Stray),
        ];
    }

    /// <summary>For each junction, one that stands for all that any road or path, but no ferry, joins it to.</summary>
    private static int[] Lands(Streets streets)
    {
        int[] parents = [.. Enumerable.Range(0, streets.Junctions.Length)];
        int Root(int junction)
        {
            while (parents[junction] != junction)
            {
                junction = parents[junction] = parents[parents[junction]];
            }

            return junction;
        }

        for (int segment = 0; segment < streets.Segments.Length; segment++)
        {
            if (streets.KindOf(segment).Class != RoadClass.Ferry)
            {
                parents[Root(streets.Segments[segment].To)] = Root(streets.Segments[segment].From);
            }
        }

        return [.. Enumerable.Range(0, parents.Length).Select(Root)];
    }

    /// <summary>Kosaraju's algorithm, with stacks of its own in place of recursion.</summary>
    private static int[] StrongComponents(ArcLists outward, ArcLists inward)
    {
        var tried = new int[outward.Vertices];
        var seen = new bool[tried.Length];
        Stack<int> finished = new(tried.Length), path = [];
        for (int root = 0; root < tried.Length; root++)
        {
            for (Visit(root); path.TryPeek(out int vertex);)
            {
                if (tried[vertex] < outward[vertex].Length)
                {
                    Visit(outward[vertex][tried[vertex]++].Other);
                }
                else
                {
                    finished.Push(path.Pop());
                }
            }
        }

        var components = new int[tried.Length];
        Array.Clear(seen);
        foreach (int root in finished)
        {
            for (Visit(root); path.TryPop(out int vertex);)
            {
                components[vertex] = root;
                foreach (Arc arc in inward[vertex])
                {
                    Visit(arc.Other);
                }
            }
        }

        return components;

        void Visit(int vertex)
        {
            if (!seen[vertex])
            {
                seen[vertex] = true;
                path.Push(vertex);
            }
        }
    }
}
