using System.Runtime.CompilerServices;
using Hhc.Planning.Patterns;

namespace Hhc.Planning.Search;

/// <summary>
/// Finds an operator's cheapest week for a waiting patient. Each day is priced at most once, and only when a pattern
/// that could still win needs it.
/// </summary>
internal sealed class Pricer(Schedule schedule, Rng rng)
{
    private const int Slots = 8 * Pattern.MostNeeds;
    private const double Closed = double.PositiveInfinity;
    private const int BlinkGap = 110;

    private readonly Region region = schedule.Region;
    private readonly Prices prices = schedule.Prices;
    private readonly Quote[] quotes = new Quote[Slots];
    private int untilBlink = BlinkGap;

    /// <summary>Whether to overlook a position now and then, as in Christiaens and Vanden Berghe (2020).</summary>
    public bool Blinks { get; set; }

    /// <summary>The best placement with each operator who has one that beats leaving the patient out.</summary>
    public List<Placement> ForEachOperator(int patient)
    {
        List<Placement> placements = [];
        for (int op = 0; op < region.Operators.Length; op++)
        {
            Placement placement = Placement.Under(prices.Loss * region.Patients[patient].LossIfMissed);
            if (region.Operators[op].MayServe(region.Patients[patient]))
            {
                Improve(ref placement, patient, op, region.Legs.RowOf(patient), 0);
            }

            if (placement.IsFound)
            {
                placements.Add(placement);
            }
        }

        return placements;
    }

    public Placement OnOtherDays(int patient, int op, Pattern barred)
    {
        Placement placement = Placement.Under(double.MaxValue);
        Improve(ref placement, patient, op, region.Legs.RowOf(patient), 0, barred);
        return placement;
    }

    /// <summary>Replaces <paramref name="best"/> where the operator can do better.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Improve(
        ref Placement best, int patient, int op, ReadOnlySpan<LegPair> row, int firstPattern, Pattern barred = default)
    {
        PatientTerms terms = region.Patients[patient];
        OperatorTerms carer = region.Operators[op];
        double change = prices.Loss * terms.Commitment.LossOfOperator(carer.Index);
        double balance = BalancePrice(op, terms.Service);
        double bound = best.Cost - change - balance;
        if (bound <= 0)
        {
            return;
        }

        Pattern[] patterns = terms.Patterns;
        Quote[] quoted = quotes;
        ulong closed = ~Pattern.SlotsOn(carer.DayBits);
        ulong known = 0;
        Pattern cheapest = default;
        for (int left = patterns.Length, index = firstPattern; left > 0; left--, index++)
        {
            index = index == patterns.Length ? 0 : index;
            Pattern pattern = patterns[index];
            if ((pattern.Slots & closed) != 0 || pattern == barred)
            {
                continue;
            }

            double cost = terms.Commitment.DayBits == 0
                ? 0
                : prices.Loss * terms.Commitment.LossOfDays(pattern.DayBits);
            foreach (int slot in pattern)
            {
                if ((known & (1UL << slot)) == 0)
                {
                    known |= 1UL << slot;
                    WorkingTour tour = schedule.TourOf(op, Pattern.DayOf(slot));
                    Ask(ref quoted[slot], tour, patient, terms.Needs[Pattern.NeedOf(slot)], row, bound);
                }

                cost += quoted[slot].Cost;
                if (cost >= bound)
                {
                    break;
                }
            }

            if (cost < bound)
            {
                bound = cost;
                cheapest = pattern;
            }
        }

        if (cheapest.Slots == 0)
        {
            return;
        }

        var found = new Placement { Operator = op, Pattern = cheapest };
        foreach (int slot in cheapest)
        {
            found.Travel += quoted[slot].Travel;
            found.Positions[Pattern.DayOf(slot)] = quoted[slot].Position;
        }

        found.Cost = change + bound + BalancePrice(op, terms.Service + found.Travel);
        if (found.Cost < best.Cost)
        {
            best = found;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double BalancePrice(int op, double workload) => prices.Balance == 0
        ? 0
        : prices.Balance * schedule.Balance.PriceOf(
            op, schedule.UtilizationOf(op) + (workload * region.Operators[op].UtilizationPerTick));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Ask(
        ref Quote quote, WorkingTour tour, int patient, in NeedTerms need, ReadOnlySpan<LegPair> row, double bound)
    {
        quote.Cost = Closed;
        long room = tour.Totals.Room;
        if (tour.Totals.Gaps == 0 && (need.Service - Math.Max(0, room)) * tour.OverloadPrice >= bound)
        {
            return;
        }

        int position = tour.BestPosition(row, patient, need, Blink(tour.Count + 1));
        if (position != WorkingTour.NoPosition
            && tour.TryPrice(row, patient, need, position, out double travel, out long left))
        {
            long overload = Math.Min(0, room) - Math.Min(0, left);
            quote = new Quote { Position = position, Travel = travel };
            quote.Cost = (prices.Travel * travel) + (overload * tour.OverloadPrice);
        }
    }

    /// <summary>Which of the next positions to overlook; mostly none of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Blink(int positions)
    {
        int skip = untilBlink;
        untilBlink -= positions;
        if (untilBlink < 0)
        {
            untilBlink = rng.Below(BlinkGap);
        }

        return Blinks ? skip : WorkingTour.NoPosition;
    }

    private struct Quote
    {
        public double Cost;
        public double Travel;
        public int Position;
    }
}
