using System.Runtime.CompilerServices;

namespace Hhc.Planning.Routing;

/// <summary>
/// A short way round some stops, with no windows: exact on short days, a local optimum on longer ones.
/// </summary>
internal static class ShortestTour
{
    private const double Gain = 1e-9;

    /// <summary>
    /// Node 0 is the base; the order holds the others. The minutes are infinite where no way is found.
    /// </summary>
    public static (int[] Order, double Minutes) Find(double[,] legs, bool exact = true)
    {
        int stops = legs.GetLength(0) - 1;
        if (stops == 0)
        {
            return ([], 0);
        }

        int[] order = NearestNext(legs);
        while (Improve(legs, order))
        {
        }

        if (exact && stops is > 2 and <= ExactOrder.QuickStops)
        {
            order = ExactOrder.Find(legs, null, Length(legs, order) - Gain) ?? order;
        }

        return (order, Length(legs, order));
    }

    public static double Length(double[,] legs, ReadOnlySpan<int> order)
    {
        double length = 0;
        int here = 0;
        foreach (int node in order)
        {
            length += legs[here, node];
            here = node;
        }

        return length + legs[here, 0];
    }

    private static int[] NearestNext(double[,] legs)
    {
        int[] order = [.. Enumerable.Range(1, legs.GetLength(0) - 1)];
        for (int place = 0, here = 0; place < order.Length; here = order[place++])
        {
            for (int other = place + 1; other < order.Length; other++)
            {
                if (legs[here, order[other]] < legs[here, order[place]])
                {
                    (order[place], order[other]) = (order[other], order[place]);
                }
            }
        }

        return order;
    }

    /// <summary>
    /// One pass of turning a stretch round, or moving its first stop to its end or its last to its start.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Improve(double[,] legs, int[] order)
    {
        bool improved = false;
        for (int first = 0; first < order.Length - 1; first++)
        {
            int before = first == 0 ? 0 : order[first - 1];
            int head = order[first];
            int second = order[first + 1];
            double turned = 0;
            for (int last = first + 1; last < order.Length; last++)
            {
                int inner = order[last - 1];
                int tail = order[last];
                int after = last + 1 == order.Length ? 0 : order[last + 1];
                turned += legs[tail, inner] - legs[inner, tail];
                double ends = legs[before, head] + legs[tail, after] - Gain;
                Span<int> stretch = order.AsSpan(first..(last + 1));
                if (legs[before, tail] + turned + legs[head, after] < ends)
                {
                    stretch.Reverse();
                }
                else if (legs[before, second] + legs[tail, head] + legs[head, after] < ends + legs[head, second])
                {
                    stretch[1..].CopyTo(stretch);
                    stretch[^1] = head;
                }
                else if (legs[before, tail] + legs[tail, head] + legs[inner, after] < ends + legs[inner, tail])
                {
                    stretch[..^1].CopyTo(stretch[1..]);
                    stretch[0] = tail;
                }
                else
                {
                    continue;
                }

                improved = true;
                break;
            }
        }

        return improved;
    }
}
