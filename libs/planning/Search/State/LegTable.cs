using System.Buffers;
using System.Runtime.CompilerServices;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Search;

/// <summary>The legs between one node and another, both ways.</summary>
internal readonly record struct LegPair(int In, int Out);

/// <summary>
/// A region's legs in ticks: the map's time, times the slowdown where the leg ends. A patient's row is worked out when
/// first asked for, so one admission pays for a few rows, and a full table starts over, so memory stays bounded.
/// </summary>
internal sealed class LegTable : IDisposable
{
    private const int MostPairs = 1 << 22;
    private const int Absent = -1;

    private readonly TravelMap map;
    private readonly Site[] sites;
    private readonly double[] slowdowns;
    private readonly int[] rowStart;
    private readonly int firstBase;
    private readonly LegPair[] pairs;

    /// <summary>The same legs with no slowdown; the very same array where nothing slows any leg.</summary>
    private readonly LegPair[] mapPairs;
    private int used;

    public LegTable(TravelMap map, PatientTerms[] patients, OperatorTerms[] operators)
    {
        this.map = map;
        firstBase = patients.Length;
        sites = [.. patients.Select(patient => patient.Site), .. operators.Select(op => op.Site)];
        slowdowns = [.. patients.Select(patient => patient.Slowdown), .. operators.Select(op => op.ReturnSlowdown)];
        rowStart = new int[sites.Length];
        Array.Fill(rowStart, Absent);
        pairs = ArrayPool<LegPair>.Shared.Rent((int)Math.Min(MostPairs, (long)firstBase * sites.Length));
        mapPairs = Array.TrueForAll(slowdowns, slowdown => slowdown == 1)
            ? pairs
            : ArrayPool<LegPair>.Shared.Rent(pairs.Length);
    }

    /// <summary>Where the patient's row starts. Good until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<LegPair> RowOf(int patient)
    {
        int start = rowStart[patient];
        return pairs.AsSpan(start == Absent ? Fill(patient) : start, sites.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Leg(int from, int to)
    {
        if (rowStart[from] != Absent)
        {
            return pairs[rowStart[from] + to].Out;
        }

        return rowStart[to] != Absent ? pairs[rowStart[to] + from].In : Compute(from, to, slowdowns[to]);
    }

    /// <summary>The leg as the map has it, with nothing learned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int MapLeg(int from, int to)
    {
        if (rowStart[from] != Absent)
        {
            return mapPairs[rowStart[from] + to].Out;
        }

        return rowStart[to] != Absent ? mapPairs[rowStart[to] + from].In : Compute(from, to, 1);
    }

    public void Dispose()
    {
        ArrayPool<LegPair>.Shared.Return(pairs);
        if (mapPairs != pairs)
        {
            ArrayPool<LegPair>.Shared.Return(mapPairs);
        }
    }

    /// <summary>From a base to a base is a day off, whatever the matrix has on its diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Compute(int from, int to, double slowdown) =>
        from >= firstBase && to >= firstBase ? 0 : Slowed(map.Minutes(sites[from], sites[to]), slowdown);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Slowed(double minutes, double slowdown) =>
        Ticks.Duration(minutes < Ticks.NoWay / Ticks.PerMinute ? minutes * slowdown : minutes);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Fill(int patient)
    {
        if (used + sites.Length > pairs.Length)
        {
            Array.Fill(rowStart, Absent);
            used = 0;
        }

        Span<LegPair> row = pairs.AsSpan(used, sites.Length);
        Site here = sites[patient];
        for (int other = 0; other < row.Length; other++)
        {
            double outward = map.Minutes(here, sites[other]);
            double inward = map.IsMatrix ? map.Minutes(sites[other], here) : outward;
            row[other] = new LegPair(Slowed(inward, slowdowns[patient]), Slowed(outward, slowdowns[other]));
            if (mapPairs != pairs)
            {
                mapPairs[used + other] = new LegPair(Slowed(inward, 1), Slowed(outward, 1));
            }
        }

        rowStart[patient] = used;
        used += sites.Length;
        return rowStart[patient];
    }
}
