using System.Runtime.CompilerServices;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Engine;

/// <summary>
/// Places one visit, or a few linked ones of a day, where a quote cannot tell all that it would do. It tries the gaps
/// with the lowest quotes in earnest, and stops at the first whose quote cannot beat what it has found.
/// </summary>
internal sealed class DayPlacer(Solution solution, Meter meter, Shortlist shortlist)
{
    /// <summary>Stands for the operator that <see cref="Operators"/> gives each need.</summary>
    public const int Each = -2;

    /// <summary>The cost of a choice that is not open.</summary>
    private const double Closed = double.PositiveInfinity;

    private readonly Pile<Candidate> candidates = new();
    private readonly Pile<Step> path = new();
    private readonly Pile<Step> bestPath = new();
    private double best;
    private double mostPlainCost;
    private int day;
    private int only;

    /// <summary>How many gaps are tried for each visit.</summary>
    public int Trials { get; set; }

    /// <summary>For each need of a patient with courses, the band that its visits are held to.</summary>
    public Band[] Bands { get; } = new Band[Limits.NeedsPerPatient];

    /// <summary>For each need, who is to come, or nobody to choose.</summary>
    public int[] Operators { get; } = new int[Limits.NeedsPerPatient];

    /// <summary>
    /// Returns what the visits cost; infinity, with nothing changed, where they do not fit under the bound. The
    /// solution must be settled, and is so afterwards.
    /// </summary>
    /// <param name="needs">Whose visits to make, in order.</param>
    /// <param name="onDay">The day.</param>
    /// <param name="op">Their operator, or nobody to choose one for each.</param>
    /// <param name="bound">A cost that is of no interest.</param>
    /// <param name="plainLimit">A plain cost of the whole solution that is of none either.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Place(
        ReadOnlySpan<NeedTerms> needs, int onDay, int op, double bound = Closed, double plainLimit = Closed)
    {
        (best, mostPlainCost, day, only) = (bound, plainLimit, onDay, op);
        (path.Count, bestPath.Count, candidates.Count) = (0, 0, 0);
        if (!Search(needs, 0, true))
        {
            for (int index = 0; index < bestPath.Count; index++)
            {
                solution.Choose(needs[index], day, bestPath[index].Hours);
                solution.Add(needs[index], solution.TourAt(bestPath[index].Tour), bestPath[index].Position);
                solution.Settle();
            }
        }

        return bestPath.Count > 0 ? best : Closed;
    }

    /// <summary>
    /// Returns true where it has left the best way in place, which it may only if nothing else is to be tried.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Search(ReadOnlySpan<NeedTerms> needs, double spent, bool isLastChance)
    {
        NeedTerms need = needs[0];
        int first = candidates.Count;
        Request request = Ask(need, best - spent);
        double before = meter.PlainCost;
        for (int trials = Trials; trials > 0; trials--)
        {
            int chosen = Cheapest(first);
            if (chosen < 0 || spent + candidates[chosen].Cost >= best)
            {
                break;
            }

            Candidate tried = candidates[chosen];
            WorkingTour tour = solution.TourAt(tried.Tour);
            candidates[chosen].Cost = Closed;
            if (before + tried.Cost - tried.Balance - tried.Relief - meter.PriceOfChange(need, tour) > mostPlainCost)
            {
                continue;
            }

            bool isExact = needs.Length == 1 && tour.IsExactFor(need);
            Mark mark = solution.Mark();
            double cost = spent + Try(need, tour, tried, before,
                Math.Min(best - spent - tried.Relief + meter.Recoverable, mostPlainCost - before), mark);
            path.Add(new Step(tried.Tour, tried.Gap.Position, tried.Hours));
            if (cost < best && needs.Length == 1)
            {
                best = cost;
                bestPath.Clear();
                foreach (Step step in path.Items)
                {
                    bestPath.Add(step);
                }

                // Another gap of the same tour is worth a trial only where this one was far dearer than quoted.
                int next = Cheapest(first);
                if (isLastChance && (trials == 1 || cost <= spent + tried.Cost + 1
                    || (!shortlist.HasEveryone && (next < 0 || cost <= spent + candidates[next].Cost))))
                {
                    return true;
                }
            }
            else if (cost < best && Search(needs[1..], cost, isLastChance && trials == 1))
            {
                return true;
            }

            path.Count--;
            solution.RollBack(mark);
            if (trials > 1 && !(isExact && cost < Closed))
            {
                Requote(ref candidates[chosen], request, best - spent, tried.Gap.Rank);
            }
        }

        candidates.Count = first;
        return false;
    }

    /// <summary>Makes the visit, and returns what it truly costs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Try(NeedTerms need, WorkingTour tour, in Candidate tried, double before, double most, in Mark mark)
    {
        double change = meter.PriceOfChange(need, tour);
        long travel = solution.Sums.Travel;
        solution.Choose(need, day, tried.Hours);
        solution.Add(need, tour, tried.Gap.Position);
        double lateness = Math.Min(1e15, (most + Ticks.PerMinute) / meter.Prices.Lateness);
        long mostLateness = mark.Sums.Lateness + (lateness > 0 ? (long)lateness : 0);
        if (!solution.Settle(need.IsTied ? need.VisitOn(day) : Model.Nobody, mostLateness)
            || solution.Sums.Faults > mark.Sums.Faults)
        {
            return Closed;
        }

        double balance = tried.Balance + ((tried.TravelPrice - meter.Prices.Travel) * (solution.Sums.Travel - travel));
        return meter.PlainCost - before + balance + change + tried.Relief;
    }

    /// <summary>Lists the best gap of each likely operator, or else of every one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Request Ask(NeedTerms need, double bound)
    {
        int node = solution.NodeOf(need.Patient);
        var request = new Request(need, node, solution.Legs.RowOf(node));
        solution.Narrow(ref request, day);
        Crew crew = need.Course is null ? need.Role.Crew : need.CrewOn(day);
        Band band = need.Course is null ? Band.Any : Bands[need.Index];
        shortlist.Open(solution.Model.Patients[need.Patient], crew, only == Each ? Operators[need.Index] : only);
        (int first, int done) = (candidates.Count, 0);
        do
        {
            foreach (int op in shortlist.Operators[done..])
            {
                WorkingTour? tour =
                    crew.Has[op] && solution.Model.Operators[op].Works(day) ? solution.TourOf(op, day) : null;
                for (; tour is not null; tour = solution.SiblingOf(tour))
                {
                    foreach (Hours hours in solution.HasPartner(tour, need) ? [] : need.MenuOn(day))
                    {
                        ref Candidate candidate = ref candidates.Next();
                        (candidate.Tour, candidate.Hours) = (tour.Index, hours.Within(band));
                        (candidate.Balance, candidate.TravelPrice) = meter.PricesFor(op, need.Service);
                        Requote(ref candidate, request, bound, Gap.First);
                        candidates.Count -= candidate.Cost == Closed ? 1 : 0;
                    }
                }
            }

            done = shortlist.Operators.Length;
        }
        while (candidates.Count == first && shortlist.Widen());
        return request;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Requote(ref Candidate candidate, in Request request, double bound, long after)
    {
        WorkingTour tour = solution.TourAt(candidate.Tour);
        Quote quote = default;
        bool fits = !candidate.Hours.IsEmpty
            && meter.TryQuote(tour, request.In(candidate.Hours), candidate.TravelPrice, bound, after, out quote);
        (candidate.Cost, candidate.Gap) = (fits ? quote.Cost + candidate.Balance : Closed, quote.Gap);
        candidate.Relief = quote.Relief;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Cheapest(int first)
    {
        int chosen = -1;
        double least = Closed;
        for (int index = first; index < candidates.Count; index++)
        {
            (chosen, least) = candidates[index].Cost < least ? (index, candidates[index].Cost) : (chosen, least);
        }

        return chosen;
    }

    private readonly record struct Step(int Tour, int Position, Hours Hours);

    private struct Candidate
    {
        public int Tour;
        public Hours Hours;
        public double Cost;
        public double Balance;
        public double Relief;
        public double TravelPrice;
        public Gap Gap;
    }
}
