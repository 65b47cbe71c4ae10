using System.Runtime.CompilerServices;

namespace Hhc.Planning.Engine;

/// <summary>What a visit would cost in a gap.</summary>
internal struct Quote
{
    public double Cost;
    public Gap Gap;
}

/// <summary>The prices as they stand for one solution: what it costs, and what one more visit would.</summary>
internal sealed class Meter(Solution solution, Prices prices, Rng rng)
{
    /// <summary>One quote in about half as many passes over the best gap, as in Christiaens and Vanden Berghe (2020).</summary>
    private static readonly int BlinkGap = (int)Tune.Get("Blink", 110);

    private readonly Tariff tariff = solution.Model.Tariff;

    /// <summary>A gap's lateness may be the move of a told visit, and a quote must not overrate that.</summary>
    private readonly double latePrice =
        solution.Model.Tariff.HoldsTimes ? Math.Min(prices.Lateness, Tariff.Retiming) : prices.Lateness;
    private double spreadPrice;
    private int untilBlink = int.MaxValue;

    public Prices Prices { get; } = prices;

    /// <summary>The price of a unit of loss for a missed visit.</summary>
    public double MissPrice { get; set; } = prices.StrictLoss;

    /// <summary>The same for a broken promise.</summary>
    public double ChangePrice { get; set; } = prices.StrictLoss;

    /// <summary>Everything but balance and loss. While clocks are stale it is too low.</summary>
    public double PlainCost
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Prices.CostOf(solution.Sums) + solution.OverloadCost + (spreadPrice * solution.Sums.Spread);
    }

    public double BalanceCost
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Prices.Balance == 0 ? 0 : Prices.Balance * solution.Balance.Value();
    }

    /// <summary>The cost of a lawful part with no loss, in a form that does not change with the repricing.</summary>
    public double SteadyCost => Prices.CostOf(solution.Sums) + BalanceCost
        + Prices.CostOfSpread(solution.Sums.Spread + solution.OutsideSpread);

    /// <summary>Starts afresh: loss has its strict price, and no gap is overlooked unless asked.</summary>
    public void Reset(bool blinks)
    {
        MissPrice = ChangePrice = Prices.StrictLoss;
        untilBlink = blinks ? rng.Below(BlinkGap) : int.MaxValue;
    }

    /// <summary>Between steps: takes up the prices of a point in the cooling.</summary>
    /// <param name="cooled">The point.</param>
    /// <param name="leastUtilization">What utilization will come to, where visits are still to be placed.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reprice(double cooled, double leastUtilization = 0)
    {
        if (Prices.Balance > 0)
        {
            solution.Balance.Reset(Prices.Width(cooled), leastUtilization);
        }

        // The root is all but straight over the few steps until the next repricing.
        double mean = Math.Sqrt((solution.Sums.Spread + solution.OutsideSpread) / tariff.Capacity);
        spreadPrice = Prices.Evenness / (2 * tariff.Capacity * Math.Max(1e-3, Math.Max(mean, leastUtilization)));
        solution.PriceOverload();
    }

    /// <summary>The price of the loss added since a mark, apart from some missed visits that may yet be made.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double LossSince(in Mark mark, long apart = 0) => (MissPrice * (solution.Sums.Missed - apart - mark.Sums.Missed))
        + (ChangePrice * (solution.Sums.Changed - mark.Sums.Changed));

    /// <summary>What balance charges an operator for more care, and the price of a tick of travel with it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Balance, double Travel) PricesFor(int op, double service)
    {
        if (Prices.Balance == 0)
        {
            return (0, Prices.Travel);
        }

        (double rise, double slope) = solution.Balance.PriceOf(op, service);
        return (Prices.Balance * rise, Prices.Travel + (Prices.Balance * slope));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double PriceOfChange(NeedTerms need, WorkingTour tour) =>
        need.Promise is { } promise ? ChangePrice * promise.LossOf(tour.Operator, tour.Day) : 0;

    /// <summary>Prices a visit in a tour's best gap. False where there is none, or none could be under the bound.</summary>
    /// <param name="tour">Of an operator who may make the visit.</param>
    /// <param name="request">The visit.</param>
    /// <param name="travelPrice">From <see cref="PricesFor"/>.</param>
    /// <param name="bound">A cost that is of no interest.</param>
    /// <param name="after">Only gaps that rank after this count.</param>
    /// <param name="quote">The result.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryQuote(WorkingTour tour, in Request request, double travelPrice, double bound, long after, out Quote quote)
    {
        NeedTerms need = request.Need;
        long room = tour.Totals.Room;
        long lack = need.Service - Math.Max(0, room);
        Unsafe.SkipInit(out quote);
        quote.Cost = PriceOfChange(need, tour);
        if (quote.Cost >= bound
            || (lack > 0 && (!solution.HasLeeway || lack * tour.OverloadPrice >= bound) && tour.Totals.Road < Ticks.NoWay)
            || !tour.TryFindGap(request, after, latePrice / travelPrice, out quote.Gap)
            || (--untilBlink < 0 && !Blink(tour, request, travelPrice, ref quote.Gap)))
        {
            return false;
        }

        (long travel, long left) = tour.Effect(request, quote.Gap);
        long overload = Math.Min(0, room) - Math.Min(0, left);
        quote.Cost += (travelPrice * travel) + (overload * tour.OverloadPrice) + (latePrice * quote.Gap.Lateness);
        if (!tariff.IsFlat)
        {
            long workload = tour.Totals.Workload;
            quote.Cost += (Prices.Fee * tour.FeesWith(request, travel)) + (spreadPrice
                * (tariff.SpreadOf(tour.Shift, workload + travel + need.Service) - tariff.SpreadOf(tour.Shift, workload)));
        }

        return left >= 0 || solution.HasLeeway;
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private bool Blink(WorkingTour tour, in Request request, double travelPrice, ref Gap gap)
    {
        untilBlink = rng.Below(BlinkGap);
        return tour.TryFindGap(request, gap.Rank, latePrice / travelPrice, out gap);
    }
}
