using System.Runtime.CompilerServices;

namespace Hhc.Planning.Visits;

// A break lies in one gap of its tour, and may interrupt the drive. While it stays there, a later end never gives an
// earlier arrival, which is all that spreading a delay relies on. The gap is chosen anew whenever the tour changes.
internal sealed partial class Rota
{
    /// <summary>An arrival that is too late for any window.</summary>
    private const int Missed = int.MaxValue;

    /// <summary>The earliest arrival at a node, after the one before it and any break between them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ArrivalAt(int index)
    {
        ref Node node = ref nodes[index];
        int left = nodes[node.Previous].End;
        return routes[node.Tour].AfterBreak == index ? RestedArrival(node, left) : left + node.Leg;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool NeedsBreak(in Route route) =>
        route.Legs + route.Service > Care.Carers[route.Operator].Break.After && route.Count > 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasBreakToChoose(int tour) => routes[tour].AfterBreak != Node.None || NeedsBreak(routes[tour]);

    private bool ChooseBreakAnew(int tour)
    {
        delayed.Count = 0;
        return Rebreak(tour) && Spread(Node.None, double.PositiveInfinity, MostChanges);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int RestedArrival(in Node node, int left)
    {
        BreakTerms rest = Care.Carers[routes[node.Tour].Operator].Break;
        if (node.Call == Node.None && left + node.Leg <= rest.Closes)
        {
            return left + node.Leg;
        }

        // Before the first visit, the part of the break that falls before the shift counts too.
        left = nodes[node.Previous].Call == Node.None ? Math.Min(left, rest.Opens) : left;
        return left <= rest.Closes ? Math.Max(left + node.Leg, rest.Opens) + rest.Length : Missed;
    }

    /// <summary>Moves a tour's break to its best gap and times the tour again. Linked visits only get later.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Rebreak(int tour)
    {
        int gap = NeedsBreak(routes[tour]) ? BestGap(tour) : Node.None;
        if (gap != routes[tour].AfterBreak)
        {
            SetBreak(tour, gap);
        }

        for (int at = nodes[FirstOf(tour)].Next; at != Node.None; at = nodes[at].Next)
        {
            ref Node node = ref nodes[at];
            int start = Math.Max(ArrivalAt(at), node.IsLinked ? node.Start : node.Opens);
            if (start > node.Closes)
            {
                return Fail(at);
            }

            if (start != node.Start)
            {
                SetStart(at, start);
                if (node.IsLinked)
                {
                    delayed.Add(at);
                }
            }
        }

        return true;
    }

    /// <summary>
    /// Follows the tour once with two clocks: one that has had no break yet, and the best of those that have had it.
    /// Where the two ways to have had it tie, the later gap wins, so a day that ends in time has none.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int BestGap(int tour)
    {
        int gap = LastOf(tour);
        int unrested = nodes[FirstOf(tour)].Start;
        int rested = Missed;

        // How much later the visits so far are for the break.
        long harm = 0;
        for (int at = nodes[FirstOf(tour)].Next; at != Node.None; at = nodes[at].Next)
        {
            ref Node node = ref nodes[at];
            int floor = node.IsLinked ? node.Start : node.Opens;
            int plain = Math.Max(floor, unrested + node.Leg);
            int now = Math.Max(floor, RestedArrival(node, unrested));
            int earlier = rested == Missed ? Missed : Math.Max(floor, rested + node.Leg);
            if (now <= node.Closes && (earlier > node.Closes || now <= earlier + harm))
            {
                (gap, earlier, harm) = (at, now, 0);
            }

            harm += Math.Max(0L, (long)earlier - Math.Max(plain, node.IsLinked ? plain : node.Due));
            rested = earlier > node.Closes ? Missed : earlier + node.Service;
            unrested = Math.Min(plain, node.Closes) + node.Service;
        }

        return gap;
    }

    private void SetBreak(int tour, int gap)
    {
        Note(Changed.Break, tour, routes[tour].AfterBreak, tour);
        routes[tour].AfterBreak = gap;
    }
}
