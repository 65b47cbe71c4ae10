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
/// and a full table starts over, so memory stays bounded. Where operators travel in several modes, a row holds one
/// stretch of nodes for each, and a tour adds its mode's <see cref="OffsetOf"/> to every node that it holds or asks
/// about.
/// </summary>
internal sealed unsafe class LegTable(Model model)
{
    private const int MostCells = 1 << 22;
    private const int Absent = -1;

    private readonly TravelMap[] maps = [.. model.Operators.Select(op => op.Map).Distinct().DefaultIfEmpty(model.Map)];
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
        int width = maps.Length * members.Length;
        bool slowed = slowdowns.AsSpan().ContainsAnyExcept(1);
        outAt = slowed || model.Map.IsMatrix ? width : 0;
        mapAt = slowed ? 2 * width : 0;
        block = mapAt + outAt + width;
        rowStart = new int[width];
        Array.Fill(rowStart, Absent);
        used = 0;
    }

    public int OffsetOf(OperatorTerms op) => maps.Length == 1 ? 0 : Array.IndexOf(maps, op.Map) * sites.Length;

    /// <summary>The node is one with no offset; its row serves all modes.</summary>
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

        return rowStart[to] != Absent ? cells[rowStart[to] + from] : Compute(from, to, slowed: true);
    }

    /// <summary>The leg as the map has it, with nothing learned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int MapLeg(int from, int to)
    {
        if (rowStart[from] != Absent)
        {
            return cells[rowStart[from] + mapAt + outAt + to];
        }

        return rowStart[to] != Absent ? cells[rowStart[to] + mapAt + from] : Compute(from, to, slowed: false);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Slowed(double minutes, double slowdown) =>
        Ticks.Duration(minutes < Ticks.NoWay / Ticks.PerMinute ? minutes * slowdown : minutes);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private int Compute(int from, int to, bool slowed)
    {
        int mode = maps.Length == 1 ? 0 : from / sites.Length;
        (from, to) = (from - (mode * sites.Length), to - (mode * sites.Length));
        return Slowed(maps[mode].Minutes(sites[from], sites[to]), slowed ? slowdowns[to] : 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Fill(int node)
    {
        if (used + block > cells.Length)
        {
            MakeRoom();
        }

        for (int mode = 0; mode < maps.Length; mode++)
        {
            Fill(node, maps[mode], cells.AsSpan(used, block)[(mode * sites.Length)..]);
            rowStart[node + (mode * sites.Length)] = used;
        }

        used += block;
        return rowStart[node];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(int node, TravelMap map, Span<int> row)
    {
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
