using System.Runtime.CompilerServices;

namespace Hhc.Planning.Engine;

/// <summary>What a visit would cost in a gap.</summary>
internal struct Quote
{
    public double Cost;
    public Gap Gap;

    /// <summary>The part of the cost that is for idle time, and so in no plain cost. It is never positive.</summary>
    public double Relief;
}

/// <summary>The prices as they stand for one solution: what it costs, and what one more visit would.</summary>
internal sealed class Meter(Solution solution, Prices prices, Rng rng)
{
    /// <summary>
    /// One quote in about half as many passes over the best gap, as in Christiaens and Vanden Berghe (2020).
    /// </summary>
    private const int BlinkGap = 110;

    private readonly Tariff tariff = solution.Model.Tariff;

    /// <summary>A gap's lateness may be the move of a told visit, and a quote must not overrate that.</summary>
    private readonly double latePrice =
        solution.Model.Tariff.HoldsTimes ? Math.Min(prices.Lateness, Tariff.Retiming) : prices.Lateness;
    private readonly bool mayBeLate = solution.Model.MayBeLate;
    private readonly bool isFlat = solution.Model.Tariff.IsFlat && !solution.Model.IsCorrected
        && !solution.Model.LimitsWeeks && !solution.Model.Tariff.PricesRest;
    private readonly bool pricesClock = solution.Model.PricesClock;
    private readonly bool isPlainWeek = !solution.Model.HasCourses;
    private readonly bool pricesRest = solution.Model.Tariff.PricesRest;
    private double balancePrice;
    private int untilBlink = int.MaxValue;

    public Prices Prices { get; } = prices;

    /// <summary>Whether the whole plan is being made, rather than a few patients fitted into one.</summary>
    public bool IsFree { get; set; }

    /// <summary>
    /// Whether this is one of a search's many steps. Those overlook a gap now and then, and hope that a delay will do
    /// no harm in the tours that it is passed on to. The end of the step finds out.
    /// </summary>
    public bool IsHasty { get; private set; }

    /// <summary>The price of a unit of loss for a missed visit.</summary>
    public double MissPrice { get; set; } = prices.StrictLoss;

    /// <summary>The same for a broken promise.</summary>
    public double ChangePrice { get; set; } = prices.StrictLoss;

    /// <summary>
    /// Everything but balance, idle time, loss and optional patients. While clocks are stale it is too low.
    /// </summary>
    public double PlainCost
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Prices.CostOf(solution.Sums) + solution.OverloadCost;
    }

    public double BalanceCost
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (Prices.Balance == 0 ? 0 : balancePrice * solution.Balance.Value())
            + (Prices.Idle == 0 ? 0 : Prices.Idle * solution.Idleness.Value());
    }

    /// <summary>The part of the plain cost that further visits may take away again.</summary>
    public double Recoverable => pricesRest ? Prices.Waiting * solution.Sums.Waiting : 0;

    /// <summary>
    /// How far a quote counts its detour as filling idle time, which those still waiting may do instead.
    /// </summary>
    public double Filling { get; set; } = 1;

    /// <summary>After a step that is kept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Keep()
    {
        if (Prices.Balance > 0)
        {
            solution.Balance.Keep();
        }

        if (Prices.Idle > 0)
        {
            solution.Idleness.Keep();
        }
    }

    /// <summary>Starts afresh: loss has its strict price.</summary>
    public void Reset(bool hasty)
    {
        MissPrice = ChangePrice = Prices.StrictLoss;
        (IsFree, IsHasty, Filling) = (false, hasty, 1);
        untilBlink = hasty ? rng.Below(BlinkGap) : int.MaxValue;
    }

    /// <summary>Between steps: takes up the prices of a point in the cooling.</summary>
    /// <param name="cooled">The point.</param>
    /// <param name="leastUtilization">What utilization will come to, where visits are still to be placed.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reprice(double cooled, double leastUtilization = 0)
    {
        if (Prices.Balance > 0)
        {
            balancePrice = IsFree ? Prices.BalanceAt(cooled) : Prices.Balance;
            solution.Balance.Reset(Prices.Width(cooled), leastUtilization);
        }

        if (Prices.Idle > 0)
        {
            solution.Idleness.Reset(Prices.IdleWidth(cooled));
        }

        solution.PriceOverload();
    }

    /// <summary>The price of the loss added since a mark, apart from some missed visits that may yet be made.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double LossSince(in Mark mark, long apart = 0) =>
        (MissPrice * (solution.Sums.Missed - apart - mark.Sums.Missed))
        + (ChangePrice * (solution.Sums.Changed - mark.Sums.Changed))
            + (Prices.Fee * (solution.Sums.Skipped - mark.Sums.Skipped));

    /// <summary>What balance charges an operator for more care, and the price of a tick of travel with it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Balance, double Travel) PricesFor(int op, double service)
    {
        if (Prices.Balance == 0)
        {
            return (0, Prices.Travel);
        }

        (double rise, double slope) = solution.Balance.PriceOf(op, service);
        return (balancePrice * rise, Prices.Travel + (balancePrice * slope));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double PriceOfChange(NeedTerms need, WorkingTour tour) =>
        need.Promise is { } promise ? ChangePrice * promise.LossOf(tour.Operator, tour.Day) : 0;

    /// <summary>Whether a need's visits cost their travel alone, in a tour that has no clock.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsSimple(NeedTerms need, int day = 0) => isFlat && !need.IsTimedOn(day) && need.Promise is null;

    /// <summary>Whether a visit can be added as quoted, without a trial.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Trusts(WorkingTour tour, NeedTerms need) =>
        tour.IsExactFor(need) || (IsHasty && !pricesClock && tour.Totals.Windows == 0 && !need.IsTied && isPlainWeek);

    /// <summary>
    /// What one more operator costs a patient. Where there is a cap, few faces leave most room under it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double FacePrice(PatientTerms patient) =>
        (Prices.Fee * patient.NewFace) + (patient.MostOperators < int.MaxValue ? Prices.LenientLoss / 4 : 0);

    /// <summary>
    /// The short way to most quotes, for a simple need. False where <see cref="TryQuote"/> must be asked; the cost is
    /// infinite where there is no gap.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryQuoteSimply(
        WorkingTour tour, int service, LegRow row, double travelPrice, double bound, out double cost, out int position)
    {
        (cost, position) = (double.PositiveInfinity, -1);
        long room = tour.Totals.Room;
        if (HasNoRoom(tour, service, bound))
        {
            return true;
        }

        if (((IsHasty ? tour.Totals.Windows : tour.Totals.Timed) | tour.Totals.Spill) != 0 || untilBlink == 0)
        {
            return false;
        }

        untilBlink--;
        Gap gap = tour.ShortestGap(row);
        long left = room - gap.Road - service;
        if (solution.HasLeeway || left >= 0)
        {
            // Only the negative part of each counts.
            long overload = (room & (room >> 63)) - (left & (left >> 63));
            (cost, position) = ((travelPrice * gap.Road) + (overload * tour.OverloadPrice), gap.Position);
        }

        return (long)gap.Road + service <= tour.Totals.Headroom;
    }

    /// <summary>
    /// Prices a visit in a tour's best gap. False where there is none, or none could be under the bound.
    /// </summary>
    /// <param name="tour">Of an operator who may make the visit.</param>
    /// <param name="request">The visit.</param>
    /// <param name="travelPrice">From <see cref="PricesFor"/>.</param>
    /// <param name="bound">A cost that is of no interest.</param>
    /// <param name="after">Only gaps that rank after this count.</param>
    /// <param name="quote">The result.</param>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public bool TryQuote(
        WorkingTour tour, in Request request, double travelPrice, double bound, long after, out Quote quote)
    {
        NeedTerms need = request.Need;
        long room = tour.Totals.Room;
        Unsafe.SkipInit(out quote);
        (quote.Cost, quote.Relief) = (PriceOfChange(need, tour), 0);
        bool hasGap = pricesRest
            ? TryRestfulGap(tour, request, travelPrice, after, ref quote)
            : quote.Cost < bound && !HasNoRoom(tour, need.Service, bound)
                && tour.TryFindGap(request, after, latePrice / travelPrice, out quote.Gap)
                && (--untilBlink >= 0 || Blink(tour, request, travelPrice, ref quote.Gap));
        if (!hasGap)
        {
            return false;
        }

        (long travel, long left) = tour.Effect(request, quote.Gap);
        if (left < 0 && !solution.HasLeeway && mayBeLate && after == Gap.First && !pricesRest
            && tour.TryFindGap(request, after, 0, out quote.Gap))
        {
            // The shortest gap may fit where the most punctual does not.
            (travel, left) = tour.Effect(request, quote.Gap);
        }

        long overload = Math.Min(0, room) - Math.Min(0, left);
        quote.Cost += (travelPrice * travel) + (overload * tour.OverloadPrice) + (latePrice * quote.Gap.Lateness);
        if (!tariff.IsFlat)
        {
            long workload = tour.Totals.Workload;
            quote.Cost += (Prices.Fee * tour.FeesWith(request, travel)) + (Prices.Strain
                * (tariff.StrainOf(tour.Shift, workload + travel + need.Service)
                    - tariff.StrainOf(tour.Shift, workload)));
        }

        return (left >= 0 || solution.HasLeeway) && room - left <= solution.WeekRoomOf(tour);
    }

    /// <summary>
    /// Whether the care alone would overload a tour too much. One that cannot be driven may get shorter.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasNoRoom(WorkingTour tour, int service, double bound) => service > tour.Totals.Room
        && (!solution.HasLeeway || (service - Math.Max(0, tour.Totals.Room)) * tour.OverloadPrice >= bound)
        && tour.Totals.Road < Ticks.NoWay;

    /// <summary>Finds the gap where waiting or idle time has a price, and adds what it does to those.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private bool TryRestfulGap(WorkingTour tour, in Request request, double travelPrice, long after, ref Quote quote)
    {
        int service = request.Need.Service;
        double usual = tour.Totals.Travel / (tour.Count + 1.0);
        double slope = Prices.Idle == 0 ? 0 : solution.Idleness.PriceOf(tour, service + usual).Slope;
        var prices = new ClockPrices(travelPrice - (Filling * Prices.Idle * slope), latePrice, Prices.Waiting);
        if (!tour.TryPricedGap(request, after, prices, out quote.Gap, out int waiting))
        {
            return false;
        }

        double work = service + double.Lerp(usual, quote.Gap.Road, Filling);
        quote.Relief = Prices.Idle == 0 ? 0 : -Prices.Idle * solution.Idleness.PriceOf(tour, work).Fall;
        quote.Cost += quote.Relief + (Prices.Waiting * waiting);
        return true;
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private bool Blink(WorkingTour tour, in Request request, double travelPrice, ref Gap gap)
    {
        untilBlink = rng.Below(BlinkGap);
        return tour.TryFindGap(request, gap.Rank, latePrice / travelPrice, out gap);
    }
}
