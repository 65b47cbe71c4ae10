using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Hhc.Planning.Routing;

/// <summary>
/// A day's clock, by node. The base is node 0: it opens at departure and closes at the latest return.
/// </summary>
internal sealed record DayClock(double[,] Legs, double[] Service, double[] Opens, double[] Closes);

/// <summary>
/// The shortest order of a short day, by Held and Karp's recursion over sets of stops. With a clock, each set keeps
/// every path that no other beats in both length and time. Legs are first reduced by the least way out of and into
/// each node, so that a known tour cuts most paths off early.
/// </summary>
internal sealed class ExactOrder
{
    public const int MostStops = 15;

    /// <summary>Quick enough for every day of a plan. Each stop more about doubles the work.</summary>
    public const int QuickStops = 12;

    private const int None = -1;
    private const int LongestPooled = 1 << 20;

    // A long day takes megabytes. The shared pools would keep that much for every thread that has ever routed one.
    private static readonly ArrayPool<Path> PathPool =
        ArrayPool<Path>.Create(LongestPooled, Environment.ProcessorCount);
    private static readonly ArrayPool<int> IndexPool = ArrayPool<int>.Create(LongestPooled, Environment.ProcessorCount);

    private readonly int stops;
    private readonly double[,] reduced;
    private readonly DayClock? clock;
    private readonly int[] firstPath;
    private Path[] paths = PathPool.Rent(64);
    private int pathCount;
    private double bound;

    private ExactOrder(double[,] legs, DayClock? clock, double shorterThan)
    {
        stops = legs.GetLength(0) - 1;
        reduced = (double[,])legs.Clone();
        this.clock = clock;
        bound = shorterThan - Reduce(outward: true) - Reduce(outward: false);
        firstPath = IndexPool.Rent(stops << stops);
        firstPath.AsSpan(0, stops << stops).Fill(None);
    }

    /// <summary>
    /// The nodes from 1 up in their best order, or null where no order is shorter than the given length.
    /// </summary>
    public static int[]? Find(double[,] legs, DayClock? clock, double shorterThan)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(legs.GetLength(0) - 1, MostStops, nameof(legs));
        var search = new ExactOrder(legs, clock, shorterThan);
        int[]? order = search.Run();
        IndexPool.Return(search.firstPath);
        PathPool.Return(search.paths);
        return order;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[]? Run()
    {
        int all = (1 << stops) - 1;
        Extend(new Path { Time = clock?.Opens[0] ?? 0 }, None, 0);
        for (int set = 1; set < all; set++)
        {
            for (int left = set; left != 0; left &= left - 1)
            {
                int last = BitOperations.TrailingZeroCount(left);
                for (int path = firstPath[(set * stops) + last]; path != None; path = paths[path].Rival)
                {
                    Extend(paths[path], path, set);
                }
            }
        }

        int best = None;
        for (int last = 0; last < stops; last++)
        {
            for (int path = firstPath[(all * stops) + last]; path != None; path = paths[path].Rival)
            {
                double length = paths[path].Length + reduced[last + 1, 0];
                if (length < bound && (clock is null || paths[path].Time + clock.Legs[last + 1, 0] <= clock.Closes[0]))
                {
                    (best, bound) = (path, length);
                }
            }
        }

        return best == None ? null : OrderOf(best);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Extend(Path from, int index, int set)
    {
        int unvisited = ~set & ((1 << stops) - 1);
        for (int left = clock is null ? 0 : unvisited; left != 0; left &= left - 1)
        {
            if (from.Time > clock!.Closes[BitOperations.TrailingZeroCount(left) + 1])
            {
                return;
            }
        }

        for (int left = unvisited; left != 0; left &= left - 1)
        {
            int node = BitOperations.TrailingZeroCount(left) + 1;
            var path = new Path { Length = from.Length + reduced[from.Node, node], Node = node, Before = index };
            if (path.Length < bound && KeepsClock(from, ref path))
            {
                Offer(path, ref firstPath[((set | (1 << (node - 1))) * stops) + node - 1]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool KeepsClock(in Path from, ref Path path)
    {
        if (clock is null)
        {
            return true;
        }

        double start = Math.Max(from.Time + clock.Legs[from.Node, path.Node], clock.Opens[path.Node]);
        path.Time = start + clock.Service[path.Node];
        return start <= clock.Closes[path.Node] && path.Time <= clock.Closes[0];
    }

    /// <summary>No path through this set has been extended yet, so a beaten one can be overwritten.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Offer(Path path, ref int first)
    {
        for (int index = first; index != None; index = paths[index].Rival)
        {
            ref Path rival = ref paths[index];
            if (rival.Length <= path.Length && rival.Time <= path.Time)
            {
                return;
            }

            if (path.Length <= rival.Length && path.Time <= rival.Time)
            {
                rival = path with { Rival = rival.Rival };
                return;
            }
        }

        if (pathCount == paths.Length)
        {
            Path[] full = paths;
            full.CopyTo(paths = PathPool.Rent(4 * pathCount), 0);
            PathPool.Return(full);
        }

        paths[pathCount] = path with { Rival = first };
        first = pathCount++;
    }

    private int[] OrderOf(int path)
    {
        int[] order = new int[stops];
        for (int place = stops - 1; place >= 0; place--, path = paths[path].Before)
        {
            order[place] = paths[path].Node;
        }

        return order;
    }

    /// <summary>Takes each node's least leg off all its legs one way; returns what that takes off every tour.</summary>
    private double Reduce(bool outward)
    {
        double total = 0;
        for (int node = 0; node <= stops; node++)
        {
            double least = double.PositiveInfinity;
            for (int other = 0; other <= stops; other++)
            {
                least = other == node ? least : Math.Min(least, Leg(node, other));
            }

            least = double.IsFinite(least) ? least : 0;
            total += least;
            for (int other = 0; other <= stops; other++)
            {
                Leg(node, other) -= least;
            }
        }

        return total;

        ref double Leg(int node, int other) => ref outward ? ref reduced[node, other] : ref reduced[other, node];
    }

    /// <summary>A way from the base through a set of stops; rivals have the same set and last node.</summary>
    private struct Path
    {
        public double Length;
        public double Time;
        public int Node;
        public int Before;
        public int Rival;
    }
}
