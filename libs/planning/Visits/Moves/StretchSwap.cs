using System.Runtime.CompilerServices;
using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>
/// Has two operators trade the visits that they make in one stretch of a day, which placing visits one by one cannot
/// see. Visits that the other may not make are left waiting.
/// </summary>
internal sealed class StretchSwap(Rota rota, VisitRuin ruin, Candidates candidates, Rng rng)
{
    private const double ToTheEndChance = 0.6;
    private const int NearPatients = 15;
    private const int LongestStretch = 240 * Ticks.PerMinute;

    private Pile ones = new();
    private Pile others = new();

    /// <summary>Returns false where the step must be given up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool At(int visit)
    {
        CareWeek week = rota.Care;
        int one = rota.Nodes[visit].Tour;
        int other = PartnerOf(visit);
        if (other == one || !rota.IsOpen(other / week.Days, other % week.Days))
        {
            return false;
        }

        int from = rng.Chance(0.15) ? 0 : rota.Nodes[visit].Start + 1 - rng.Below(30 * Ticks.PerMinute);
        int to = rng.Chance(ToTheEndChance) ? int.MaxValue : rota.Nodes[visit].Start + rng.Below(LongestStretch);
        int afterOne = Lift(one, from, to, ref ones);
        int afterOther = Lift(other, from, to, ref others);
        if (!rota.Settle())
        {
            return false;
        }

        Insert(ones.Items, afterOther);
        Insert(others.Items, afterOne);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PartnerOf(int visit)
    {
        CareWeek week = rota.Care;
        int[] neighbours = week.Week.Neighbours.Of(rota.Nodes[visit].Site);
        int[] crew = rota.CallOf(visit).Role.Crew.Operators;
        int day = visit % week.Days;
        for (int tries = 0; tries < 4 && neighbours.Length > 0; tries++)
        {
            int near = ruin.AnyVisitOf(neighbours[rng.Below(Math.Min(neighbours.Length, NearPatients))], day);
            if (near != Node.None && rota.Nodes[near].Tour != rota.Nodes[visit].Tour
                && rota.CallOf(visit).Role.Crew.Has[rota.OperatorOf(near)] && rng.Chance(0.8))
            {
                return rota.Nodes[near].Tour;
            }
        }

        return (crew[rng.Below(crew.Length)] * week.Days) + day;
    }

    /// <summary>Lifts the stretch's visits that can change operator alone. Returns the node before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Lift(int tour, int from, int to, ref Pile visits)
    {
        ReadOnlySpan<Node> nodes = rota.Nodes;
        int before = rota.FirstOf(tour);
        visits.Count = 0;
        for (int at = nodes[before].Next; nodes[at].Call != Node.None && nodes[at].Start <= to; at = nodes[at].Next)
        {
            if (nodes[at].Start < from)
            {
                before = at;
            }
            else if (rota.CallOf(at).Role.IsLoose && !rota.IsFixed[nodes[at].Site])
            {
                visits.Add(at);
            }
        }

        foreach (int visit in visits.Items)
        {
            ruin.Lift(visit);
        }

        return before;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Insert(ReadOnlySpan<int> visits, int after)
    {
        int op = rota.OperatorOf(after);
        foreach (int visit in visits)
        {
            Mark mark = rota.Mark();
            if (candidates.Allow(rota.CallOf(visit).Role, op) && double.IsFinite(rota.Insert(visit, after)))
            {
                after = visit;
            }
            else
            {
                rota.RollBack(mark);
            }
        }
    }
}
