using Hhc.Maps.Roads;
using Hhc.Maps.Storage;

namespace Hhc.Maps.Preparing;

/// <summary>For each vertex, its arcs in one direction: at most one, the lightest, for each other vertex.</summary>
internal sealed class ArcLists(int vertices)
{
    private readonly Arc[]?[] lists = new Arc[vertices][];
    private readonly int[] counts = new int[vertices];

    public int Vertices => counts.Length;

    public Span<Arc> this[int vertex] => lists[vertex].AsSpan(0, counts[vertex]);

    public void Put(int vertex, in Arc arc)
    {
        foreach (ref Arc known in this[vertex])
        {
            if (known.Other == arc.Other)
            {
                known = arc.Cost.Weight < known.Cost.Weight ? arc : known;
                return;
            }
        }

        if (counts[vertex] == (lists[vertex]?.Length ?? 0))
        {
            Array.Resize(ref lists[vertex], Math.Max(4, counts[vertex] * 3 / 2));
        }

        lists[vertex]![counts[vertex]++] = arc;
    }

    public void Remove(int vertex, int other)
    {
        Span<Arc> arcs = this[vertex];
        for (int at = 0; at < arcs.Length; at++)
        {
            if (arcs[at].Other == other)
            {
                arcs[at] = arcs[--counts[vertex]];
                return;
            }
        }
    }

    public void Write(PartWriter writer, Part startsPart, Part arcsPart)
    {
        var starts = new int[Vertices + 1];
        for (int vertex = 0; vertex < Vertices; vertex++)
        {
            starts[vertex + 1] = checked(starts[vertex] + counts[vertex]);
            writer.Write<Arc>(arcsPart, this[vertex]);
        }

        writer.Write<int>(startsPart, starts);
    }
}
