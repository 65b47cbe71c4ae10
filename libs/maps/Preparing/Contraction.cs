using System.Runtime.CompilerServices;
using Hhc.Maps.Roads;

namespace Hhc.Maps.Preparing;

/// <summary>
/// Builds a contraction hierarchy (Geisberger, Sanders, Schultes and Delling, 2008). Vertices are taken out one by one,
/// the least important first, and shortcuts keep all distances among the rest. A vertex keeps the arcs that it had
/// when it went, so in the end every arc leads to, or comes from, a more important vertex.
/// </summary>
internal sealed class Contraction(ArcLists outward, ArcLists inward)
{
    /// <summary>
    /// A search for another way gives up after so many arcs. That costs a needless shortcut, never a wrong time.
    /// </summary>
    private const int Thorough = 40_000;

    /// <summary>The same for a search that only judges a vertex's importance, which is done many times over.</summary>
    private const int Glance = 200;

    private const int Unreached = int.MaxValue;

    private readonly int[] levels = new int[outward.Vertices];

    private readonly int[] weights = [.. Enumerable.Repeat(Unreached, outward.Vertices)];
    private readonly List<int> reached = [];
    private readonly List<(int From, Arc Arc)> shortcuts = [];
    private readonly Heap frontier = new();

    public void Run(Action<double> progress)
    {
        var queue = new Heap();
        for (int vertex = 0; vertex < levels.Length; vertex++)
        {
            if (outward[vertex].Length + inward[vertex].Length > 0)
            {
                Try(vertex, Glance);
                queue.Push(Importance(vertex), vertex);
            }
        }

        for (int total = queue.Count; queue.Count > 0;)
        {
            // Importance changes as neighbours go. It is brought up to date only when the vertex's turn comes.
            int vertex = queue.Pop().Vertex;
            bool isExact = Try(vertex, Glance);
            if (queue.Count > 0 && Importance(vertex) > queue.LeastKey)
            {
                queue.Push(Importance(vertex), vertex);
                continue;
            }

            if (!isExact)
            {
                Try(vertex, Thorough);
            }

            TakeOut(vertex);
            if (queue.Count % 256 == 0)
            {
                // The last vertices take longest.
                progress(1 - Math.Sqrt((double)queue.Count / total));
            }
        }
    }

    private void TakeOut(int vertex)
    {
        foreach (Arc arc in outward[vertex])
        {
            inward.Remove(arc.Other, vertex);
            levels[arc.Other] = Math.Max(levels[arc.Other], levels[vertex] + 1);
        }

        foreach (Arc arc in inward[vertex])
        {
            outward.Remove(arc.Other, vertex);
            levels[arc.Other] = Math.Max(levels[arc.Other], levels[vertex] + 1);
        }

        foreach ((int from, Arc arc) in shortcuts)
        {
            outward.Put(from, arc);
            inward.Put(arc.Other, arc with { Other = from });
        }
    }

    /// <summary>
    /// Of the vertex last tried: its depth, and the shortcuts that it needs for each arc that it has.
    /// </summary>
    private int Importance(int vertex) =>
        (12 * levels[vertex]) + (128 * shortcuts.Count / Math.Max(1, outward[vertex].Length + inward[vertex].Length));

    /// <summary>Leaves in <see cref="shortcuts"/> those that taking the vertex out would need.</summary>
    /// <returns>Whether no search gave up.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Try(int vertex, int mostArcs)
    {
        bool isExact = true;
        shortcuts.Clear();
        Span<Arc> onward = outward[vertex];
        foreach (ref Arc entry in inward[vertex])
        {
            isExact &= SearchAround(vertex, entry, onward, mostArcs);
            foreach (ref Arc exit in onward)
            {
                if (weights[exit.Other] > entry.Cost.Weight + exit.Cost.Weight)
                {
                    shortcuts.Add((entry.Other, new Arc(exit.Other, vertex, entry.Cost + exit.Cost)));
                }
            }

            DropDetours(entry.Other, vertex);
        }

        return isExact;
    }

    /// <summary>
    /// Removes the arcs from a search's start to which it found a lighter way. They only slow searches.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DropDetours(int start, int spared)
    {
        for (int at = outward[start].Length - 1; at >= 0; at--)
        {
            Arc arc = outward[start][at];
            if (weights[arc.Other] < arc.Cost.Weight && arc.Other != spared)
            {
                outward.Remove(start, arc.Other);
                inward.Remove(arc.Other, start);
            }
        }
    }

    /// <summary>
    /// Looks for ways from an entry's start to the exits' ends that avoid the vertex and are no heavier.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool SearchAround(int avoided, in Arc entry, Span<Arc> exits, int mostArcs)
    {
        int[] best = weights;
        foreach (int vertex in reached)
        {
            best[vertex] = Unreached;
        }

        reached.Clear();
        frontier.Clear();
        best[entry.Other] = 0;
        reached.Add(entry.Other);
        frontier.Push(0, entry.Other);
        for (int settled = 0, bound = 0; frontier.Count > 0 && mostArcs > 0;)
        {
            (int weight, int vertex) = frontier.Pop();
            if (weight > best[vertex])
            {
                continue;
            }

            if (settled++ % 4 == 0)
            {
                bound = -1;
                foreach (ref Arc exit in exits)
                {
                    int through = entry.Cost.Weight + exit.Cost.Weight;
                    bound = best[exit.Other] > through ? Math.Max(bound, through) : bound;
                }
            }

            if (weight > bound)
            {
                return true;
            }

            mostArcs -= outward[vertex].Length;
            foreach (ref Arc arc in outward[vertex])
            {
                int further = weight + arc.Cost.Weight;
                if (further <= bound && further < best[arc.Other] && arc.Other != avoided)
                {
                    if (best[arc.Other] == Unreached)
                    {
                        reached.Add(arc.Other);
                    }

                    best[arc.Other] = further;
                    frontier.Push(further, arc.Other);
                }
            }
        }

        return frontier.Count == 0;
    }
}
