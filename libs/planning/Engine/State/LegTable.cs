using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Engine;

/// <summary>The legs between one node and every other, good until the table is next asked for a row.</summary>
internal readonly unsafe struct LegRow(int* into, int* outOf)
{
    /// <summary>From each node to this one.</summary>
    public int* In { get; } = into;

    /// <summary>From this node to each.</summary>
    public int* Out { get; } = outOf;
}

/// <summary>
/// The legs of a part in ticks: the map's time, times the slowdown where the leg ends. The part's sites are numbered
/// afresh as nodes, so that a row is short. A row is worked out when first asked for, so one admission pays for a few,
/// and a full table starts over, so memory stays bounded.
/// </summary>
internal sealed unsafe class LegTable(Model model)
{
    private const int MostCells = 1 << 22;
    private const int Absent = -1;

    private readonly TravelMap map = model.Map;
    private int[] siteOfNode = [];
    private Site[] sites = [];
    private double[] slowdowns = [];
    private int[] rowStart = [];

    /// <summary>Pinned, since vectors gather from it by address.</summary>
    private int[] cells = [];
    private int used;

    /// <summary>Where the legs out, and the same two rows with no slowdown, lie in a node's block of cells.</summary>
    private int outAt;
    private int mapAt;
    private int block;

    /// <summary>Numbers the nodes. What is known stays where they are the same as before.</summary>
    public void Cover(int[] members)
    {
        if (members.AsSpan().SequenceEqual(siteOfNode))
        {
            return;
        }

        siteOfNode = members;
        sites = Array.ConvertAll(members, site => model.Sites[site]);
        slowdowns = Array.ConvertAll(members, model.SlowdownAt);
        bool slowed = slowdowns.AsSpan().ContainsAnyExcept(1);
        outAt = slowed || map.IsMatrix ? members.Length : 0;
        mapAt = slowed ? 2 * members.Length : 0;
        block = mapAt + outAt + members.Length;
        rowStart = new int[members.Length];
        Array.Fill(rowStart, Absent);
        used = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LegRow RowOf(int node)
    {
        int start = rowStart[node];
        start = start == Absent ? Fill(node) : start;
        int* row = (int*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(cells)) + start;
        return new LegRow(row, row + outAt);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Leg(int from, int to)
    {
        if (rowStart[from] != Absent)
        {
            return cells[rowStart[from] + outAt + to];
        }

        return rowStart[to] != Absent ? cells[rowStart[to] + from] : Compute(from, to, slowdowns[to]);
    }

    /// <summary>The leg as the map has it, with nothing learned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int MapLeg(int from, int to)
    {
        if (rowStart[from] != Absent)
        {
            return cells[rowStart[from] + mapAt + outAt + to];
        }

        return rowStart[to] != Absent ? cells[rowStart[to] + mapAt + from] : Compute(from, to, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Slowed(double minutes, double slowdown) =>
        Ticks.Duration(minutes < Ticks.NoWay / Ticks.PerMinute ? minutes * slowdown : minutes);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private int Compute(int from, int to, double slowdown) => Slowed(map.Minutes(sites[from], sites[to]), slowdown);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Fill(int node)
    {
        if (used + block > cells.Length)
        {
            MakeRoom();
        }

        Span<int> row = cells.AsSpan(used, block);
        Site here = sites[node];
        for (int other = 0; other < sites.Length; other++)
        {
            double outward = map.Minutes(here, sites[other]);
            row[outAt + other] = Slowed(outward, slowdowns[other]);
            if (outAt > 0)
            {
                double inward = map.IsMatrix ? map.Minutes(sites[other], here) : outward;
                row[other] = Slowed(inward, slowdowns[node]);
                if (mapAt > 0)
                {
                    (row[mapAt + other], row[mapAt + outAt + other]) = (Slowed(inward, 1), Slowed(outward, 1));
                }
            }
        }

        rowStart[node] = used;
        used += block;
        return rowStart[node];
    }

    /// <summary>Grows towards what all rows would take, or else starts over.</summary>
    private void MakeRoom()
    {
        long wanted = Math.Min(MostCells, Math.Min(block * (sites.Length * 5L / 4), 16L * Math.Max(used, block)));
        if (wanted >= used + block)
        {
            int[] larger = GC.AllocateUninitializedArray<int>((int)wanted, pinned: true);
            cells.AsSpan(0, used).CopyTo(larger);
            cells = larger;
        }
        else
        {
            Array.Fill(rowStart, Absent);
            used = 0;
        }
    }
}
