using System.Numerics;
using System.Runtime.CompilerServices;
using Hhc.Planning.Patterns;
using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>
/// Places a patient who has no visit yet: chooses the days, and an operator for each role in turn. The choices are
/// ranked by estimates, and the best few are tried for their true cost.
/// </summary>
internal sealed class CarePlacer
{
    private const int Any = PatientTerms.Nobody;

    /// <summary>How many choices are tried for their true cost, in a step and in a thorough search.</summary>
    private const int Width = 3;
    private const int ThoroughWidth = 16;

    private readonly Rota rota;
    private readonly CareWeek week;
    private readonly Balance balance;
    private readonly Candidates candidates;
    private readonly VisitPlacer placer;
    private readonly Estimates estimates;
    private readonly TeamPicker teams;
    private readonly Rng rng;
    private readonly List<Cheapest> levels = [];
    private Pile order = new();
    private Pile visits = new();
    private Pile team = new();
    private Care care = null!;
    private Pattern[] patterns = [];
    private int firstOp;

    public CarePlacer(Rota rota, Balance balance, Rng rng)
    {
        (this.rota, week, this.balance, this.rng) = (rota, rota.Care, balance, rng);
        Finder = new GapFinder(rota, balance, rng);
        candidates = new Candidates(rota, rng);
        placer = new VisitPlacer(rota, Finder, candidates, rng);
        estimates = new Estimates(rota, Finder, placer, candidates);
        teams = new TeamPicker(rota, candidates, rng);
    }

    public GapFinder Finder { get; }

    public Candidates Candidates => candidates;

    /// <summary>Leaves the patient served whole, or changes nothing.</summary>
    /// <param name="patient">A patient with no visit.</param>
    /// <param name="limit">The cost to stay under.</param>
    /// <param name="op">The operator of the first role, or nobody to choose freely.</param>
    /// <param name="pattern">An index into the patient's patterns, or -1 to choose freely.</param>
    /// <returns>The cost, or infinity.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Place(int patient, double limit, int op = Any, int pattern = Any)
    {
        PatientTerms terms = week.Week.Patients[patient];
        (care, patterns, firstOp) = (week.Cares[patient], terms.Patterns, op);
        pattern = patterns.Length == 1 ? 0 : pattern;
        bool loose = true;
        order.Count = 0;
        foreach (Role role in care.Roles)
        {
            order.Add(order.Count);
            loose &= role.IsLoose;
        }

        loose &= (week.Days == 1 || op == Any) && (care.Roles[0].Roves || pattern != Any);
        balance.Expect(terms.Service / (loose ? terms.Visits : care.Roles.Length));
        rng.Shuffle(order.Items[(op == Any ? 0 : 1)..]);
        double cost = Attempt(loose, pattern, limit);
        if (double.IsInfinity(cost) && care.MostOperators < int.MaxValue && op == Any
            && teams.Pick(care, patterns[pattern == Any ? rng.Below(patterns.Length) : pattern], ref team))
        {
            candidates.Team.Add(team.Items);
            cost = Attempt(loose, pattern, limit);
            candidates.Team.Count = 0;
        }

        return cost;
    }

    /// <summary>Puts back some of the visits of a patient who still has the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double PlaceAgain(int patient, ReadOnlySpan<int> lifted, double limit)
    {
        PatientTerms terms = week.Week.Patients[patient];
        balance.Expect(terms.Service / terms.Visits);
        int days = 0;
        foreach (int visit in lifted)
        {
            days |= rota.Nodes[visit].Site == patient && rota.Nodes[visit].Tour < 0 ? 1 << (visit % week.Days) : 0;
        }

        double cost = 0;
        for (; days != 0 && cost < limit; days &= days - 1)
        {
            visits.Count = 0;
            foreach (Call call in week.Cares[patient].ByGroup)
            {
                int visit = week.VisitOf(call, BitOperations.TrailingZeroCount(days));
                if (rota.Nodes[visit].Tour < 0 && lifted.Contains(visit))
                {
                    visits.Add(visit);
                }
            }

            cost += placer.Place(visits.Items, Any, limit - cost);
        }

        return cost;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Attempt(bool loose, int pattern, double limit)
    {
        Mark mark = rota.Mark();
        double cost = loose && pattern != Any
            ? Commit(null, Any, pattern, limit)
            : Choose(loose ? Any : 0, pattern, limit);
        if (double.IsInfinity(cost))
        {
            rota.RollBack(mark);
        }

        return cost;
    }

    /// <summary>
    /// Places the roles from a place in their order on; with no place, every visit with whoever suits it. On failure
    /// nothing has changed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Choose(int place, int pattern, double limit)
    {
        while (levels.Count <= place + 1)
        {
            levels.Add(new Cheapest());
        }

        Cheapest choices = levels[place + 1];
        choices.Reset(candidates.AreAll && place < 2 ? ThoroughWidth : place < 2 ? Width : 1, limit);
        estimates.Begin(patterns, pattern);
        if (place == Any)
        {
            estimates.OfferDays(care, choices);
        }
        else
        {
            for (int later = place + 1; later < order.Count && pattern == Any; later++)
            {
                estimates.AddBest(care.Roles[order[later]]);
            }

            estimates.Offer(care.Roles[order[place]], place == 0 ? firstOp : Any, choices);
        }

        Mark mark = rota.Mark();
        double best = limit;
        for (int rank = 0; rank < choices.Count && choices[rank].Bound < best; rank++)
        {
            Choice choice = choices[rank];
            double cost = Commit(place == Any ? null : care.Roles[order[place]], choice.Where, choice.Pattern, best);
            bool more = place != Any && place + 1 < order.Count;
            cost += cost < best && more ? Choose(place + 1, choice.Pattern, best - cost) : 0;
            if (cost < best)
            {
                if (!choices.CanBeat(rank, cost))
                {
                    return cost;
                }

                best = cost;
                rota.InsertionsSince(mark, choices.Best);
            }

            rota.RollBack(mark);
        }

        if (best < limit)
        {
            choices.Repeat(rota);
        }

        return best < limit ? best : double.PositiveInfinity;
    }

    /// <summary>Makes one role's visits, or with none everyone's, day by day from any day on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Commit(Role? role, int op, int pattern, double limit)
    {
        double cost = 0;
        int day = role is null ? rng.Below(week.Days) : 0;
        for (int left = week.Days; left > 0 && cost < limit; left--, day = day + 1 == week.Days ? 0 : day + 1)
        {
            visits.Count = 0;
            foreach (Call call in care.ByGroup)
            {
                if ((role is null || call.Role == role) && (week.DaysOf(call, patterns[pattern]) & (1 << day)) != 0)
                {
                    visits.Add(week.VisitOf(call, day));
                }
            }

            cost += visits.Count == 0 ? 0 : placer.Place(visits.Items, op, limit - cost, role is null ? firstOp : Any);
        }

        return cost < limit ? cost : double.PositiveInfinity;
    }
}
