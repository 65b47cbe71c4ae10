using System.Runtime.InteropServices;

namespace Hhc.Maps.Preparing;

/// <summary>A way's nodes, as a stretch of <see cref="NodeTable"/>.</summary>
internal readonly record struct NodeRun(int First, int Count);

/// <summary>
/// The positions of just the nodes that are needed. Ways first say which they want; then the table is sealed, and
/// filled as the file's nodes go by.
/// </summary>
internal sealed class NodeTable
{
    private const int MostReferences = 100_000_000;

    private List<long> wanted = [];
    private long[] ids = [];
    private int[] references = [];

    /// <summary>Files list their nodes in order of id, so the next is seldom far from the last.</summary>
    private int cursor;

    public Spot[] Spots { get; private set; } = [];

    public NodeRun Want(ReadOnlySpan<long> nodes)
    {
        if (wanted.Count + nodes.Length > MostReferences)
        {
            throw MapException.TooLarge($"its roads and houses have more than {Count(MostReferences, "point")}");
        }

        wanted.AddRange(nodes);
        return new NodeRun(wanted.Count - nodes.Length, nodes.Length);
    }

    public void Seal()
    {
        Span<long> sorted = CollectionsMarshal.AsSpan(wanted);
        int[] origins = [.. Enumerable.Range(0, sorted.Length)];
        sorted.Sort(origins.AsSpan());
        references = new int[sorted.Length];
        int count = 0;
        for (int at = 0; at < sorted.Length; at++)
        {
            if (count == 0 || sorted[at] != sorted[count - 1])
            {
                sorted[count++] = sorted[at];
            }

            references[origins[at]] = count - 1;
        }

        (ids, wanted, Spots) = (sorted[..count].ToArray(), [], new Spot[count]);
        Array.Fill(Spots, Spot.Missing);
    }

    /// <summary>The node's index into <see cref="Spots"/>; negative for one that nobody wanted.</summary>
    public int IndexOf(long id)
    {
        if (cursor < ids.Length && id <= ids[cursor] && (cursor == 0 || id > ids[cursor - 1]))
        {
            return id == ids[cursor] ? cursor++ : -1;
        }

        int found = Array.BinarySearch(ids, id);
        cursor = found < 0 ? ~found : found + 1;
        return found;
    }

    public ReadOnlySpan<int> Nodes(NodeRun run) => references.AsSpan(run.First, run.Count);

    public Spot[] SpotsOf(NodeRun run) => Array.ConvertAll(Nodes(run).ToArray(), node => Spots[node]);
}
