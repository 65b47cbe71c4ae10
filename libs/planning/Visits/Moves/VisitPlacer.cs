using System.Runtime.CompilerServices;
using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>
/// Places visits whose days are settled. Linked visits are placed as one: the most promising gaps for the first are
/// tried in turn, each with the best places that it leaves for the rest.
/// </summary>
internal sealed class VisitPlacer(Rota rota, GapFinder finder, Candidates candidates, Rng rng)
{
    /// <summary>How many gaps are tried for a lone visit, and for one that others depend on.</summary>
    private const int Width = 6;
    private const int LinkedWidth = 5;

    /// <summary>How many gaps a thorough search tries for a visit that others depend on.</summary>
    private const int ThoroughLinkedWidth = 12;

    private readonly List<Cheapest> levels = [];
    private readonly Cheapest probe = new();
    private Pile operators = new();

    /// <summary>
    /// Places one patient's visits of one day, those of a group next to each other. Returns their cost, or infinity
    /// where they do not fit under the limit; some may then have been placed.
    /// </summary>
    /// <param name="visits">They may be reordered.</param>
    /// <param name="op">The operator of them all, or nobody to choose freely.</param>
    /// <param name="limit">The cost to stay under.</param>
    /// <param name="firstOp">The operator of whichever is placed first, or nobody.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Place(Span<int> visits, int op, double limit, int firstOp = PatientTerms.Nobody)
    {
        double cost = 0;
        for (int from = 0, to; from < visits.Length && cost < limit; from = to)
        {
            int group = rota.CallOf(visits[from]).Group;
            for (to = from + 1; to < visits.Length && rota.CallOf(visits[to]).Group == group;)
            {
                to++;
            }

            bool forced = from == 0 && firstOp != PatientTerms.Nobody;
            rng.Shuffle(visits[(forced ? 1 : from)..to]);
            cost += PlaceGroup(visits[from..to], forced ? firstOp : op, op, limit - cost);
        }

        return cost < limit ? cost : double.PositiveInfinity;
    }

    /// <summary>
    /// The bound of the cheapest gap in an operator's day, for the visit that the finder is aimed at.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Estimate(int op, int day)
    {
        probe.Reset(1, double.PositiveInfinity);
        finder.Scan(op, day, probe);
        return probe.Cutoff;
    }

    /// <summary>Leaves the visits placed and returns their cost; or changes nothing, and returns infinity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double PlaceGroup(ReadOnlySpan<int> visits, int firstOp, int op, double limit)
    {
        while (levels.Count < visits.Length)
        {
            levels.Add(new Cheapest());
        }

        Cheapest gaps = levels[visits.Length - 1];
        ReadOnlySpan<int> rest = visits[1..];
        int width = candidates.AreAll
            ? rest.IsEmpty ? Cheapest.Most : ThoroughLinkedWidth
            : rest.IsEmpty ? Width : LinkedWidth;
        gaps.Reset(width, limit);
        Offer(visits[0], firstOp, gaps);

        Mark mark = rota.Mark();
        double best = limit;
        for (int rank = 0; rank < gaps.Count && gaps[rank].Bound < best; rank++)
        {
            double cost = gaps[rank].Known + rota.Insert(visits[0], gaps[rank].Where, best - gaps[rank].Known);
            cost += cost < best && !rest.IsEmpty ? PlaceGroup(rest, op, op, best - cost) : 0;
            if (cost < best)
            {
                if (!gaps.CanBeat(rank, cost))
                {
                    return cost;
                }

                best = cost;
                rota.InsertionsSince(mark, gaps.Best);
            }

            rota.RollBack(mark);
        }

        if (best < limit)
        {
            gaps.Repeat(rota);
        }

        return best < limit ? best : double.PositiveInfinity;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Offer(int visit, int op, Cheapest gaps)
    {
        Call call = rota.CallOf(visit);
        int day = visit - rota.Care.VisitOf(call, 0);
        op = op == PatientTerms.Nobody ? candidates.HolderOf(call.Role) : op;
        operators.Count = 0;
        if (op == PatientTerms.Nobody)
        {
            candidates.List(call.Role, day, 1, ref operators);
        }
        else if (candidates.Allow(call.Role, op))
        {
            operators.Add(op);
        }

        finder.Aim(visit);
        foreach (int each in operators.Items)
        {
            finder.Scan(each, day, gaps);
        }
    }
}
