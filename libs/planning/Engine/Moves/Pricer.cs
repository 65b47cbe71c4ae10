using System.Runtime.CompilerServices;
using Hhc.Planning.Patterns;

namespace Hhc.Planning.Engine;

/// <summary>Days for some of a patient's visits, with the operator who would make them, and their price.</summary>
internal struct Offer
{
    /// <summary>Nobody where each visit is to find its own.</summary>
    public int Operator;

    /// <summary>The visits, as slots of the patient's patterns; none where nothing was found.</summary>
    public ulong Slots;
    public double Cost;

    /// <summary>Where there is one visit a day, its gap on each day.</summary>
    public DayPositions Positions;
}

/// <summary>For each weekday, how many visits come before the new one.</summary>
[InlineArray(Model.Week)]
internal struct DayPositions
{
    private int first;
}

/// <summary>What a pricer is to find days for.</summary>
/// <param name="Patient">Whose visits these are.</param>
/// <param name="Wanted">The slots that count: those of the visits to be placed, on any day.</param>
/// <param name="Given">The slots that the pattern must have.</param>
/// <param name="MayMiss">Whether a visit may be left out, at the price of its loss.</param>
internal readonly record struct Inquiry(PatientTerms Patient, ulong Wanted, ulong Given, bool MayMiss);

/// <summary>
/// Finds the cheapest days for a patient's visits by quotes alone. Each day is priced at most once for an operator, and
/// only when a pattern that could still win needs it.
/// </summary>
internal sealed class Pricer(Solution solution, Meter meter, Shortlist shortlist, Rng rng)
{
    /// <summary>The cost of a choice that is not open.</summary>
    private const double Closed = double.PositiveInfinity;

    private readonly (double Cost, int Position)[] quotes = new (double, int)[8 * Pattern.MostNeeds];
    private readonly NeedTerms[] needOfGroup = new NeedTerms[Pattern.MostNeeds];
    private readonly (int Operator, (double Balance, double Travel) Prices)[] asking =
        new (int, (double, double))[solution.Model.Operators.Length + 1];
    private readonly bool servesInPart = solution.Model.Serve != ServePolicy.Patient;
    private Inquiry inquiry;
    private bool isSimple;
    private LegRow row;
    private int firstPattern;

    /// <summary>Slots that have been tried with an operator, or with nobody in particular, and have failed.</summary>
    public Pile<(int Operator, ulong Slots)> Failed { get; } = new();

    /// <summary>The best offer under a bound for a role, all of it by one operator.</summary>
    /// <param name="role">The role.</param>
    /// <param name="asked">Its visits.</param>
    /// <param name="only">The operator, or nobody to choose one.</param>
    /// <param name="bound">A cost that is of no interest.</param>
    /// <param name="firstFailed">From here on, <see cref="Failed"/> is about this role.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Offer ForRole(Role role, in Inquiry asked, int only, double bound, int firstFailed)
    {
        Begin(asked);
        double service = 0;
        isSimple = !asked.MayMiss && solution.Model.HasPlainShifts;
        foreach (NeedTerms need in role.Needs)
        {
            if (need.IsServable && (asked.Wanted & Pattern.SlotsOf(need.Group)) != 0)
            {
                needOfGroup[need.Group] = need;
                isSimple &= meter.IsSimple(need);
                service += (double)need.Visits * need.Service;
            }
        }

        var best = new Offer { Cost = bound };
        shortlist.Open(asked.Patient, role.Crew, only);
        bool[] able = role.Crew.Has;
        int done = 0;
        do
        {
            // The prices come first, since the processor can then work on several at once.
            int count = 0;
            foreach (int op in shortlist.Operators[done..])
            {
                asking[count].Operator = op;
                count += able[op] ? 1 : 0;
            }

            foreach (ref (int Operator, (double, double) Prices) each in asking.AsSpan(0, count))
            {
                each.Prices = meter.PricesFor(each.Operator, service);
            }

            foreach ((int op, (double balance, double travelPrice)) in asking.AsSpan(0, count))
            {
                ulong closed = ~Pattern.SlotsOn(solution.Model.Operators[op].DayBits);
                closed |= servesInPart || Failed.Count > firstFailed ? ClosedTo(role, op, firstFailed) : 0;
                Improve(ref best, op, closed, balance, travelPrice);
            }

            done = shortlist.Operators.Length;
        }
        while ((best.Slots == 0 || (asked.MayMiss && best.Cost >= meter.MissPrice)) && shortlist.Widen());
        return best;
    }

    /// <summary>The best days for visits that each find their own operator.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Offer ForLooseVisits(in Inquiry asked, int firstFailed)
    {
        Begin(asked);
        var best = new Offer { Cost = double.MaxValue };
        ulong closed = ClosedTo(null, Model.Nobody, firstFailed);
        if (asked.Patient.Patterns is [Pattern only])
        {
            return (only.Slots & asked.Wanted & closed) == 0 ? best with { Slots = only.Slots & asked.Wanted } : best;
        }

        Improve(ref best, Model.Nobody, closed, 0, 0);
        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Begin(in Inquiry asked)
    {
        (inquiry, isSimple) = (asked, false);
        row = solution.Legs.RowOf(solution.NodeOf(asked.Patient.Index));
        firstPattern = rng.Below(asked.Patient.Patterns.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ulong ClosedTo(Role? role, int op, int firstFailed)
    {
        ulong closed = 0;
        foreach (NeedTerms need in role?.Needs ?? [])
        {
            closed |= !need.IsServable || need.Crew.Has[op] ? 0 : Pattern.SlotsOf(need.Group);
        }

        foreach ((int failed, ulong slots) in Failed.Items[firstFailed..])
        {
            closed |= failed == op ? slots : 0;
        }

        return closed;
    }

    /// <summary>Replaces <paramref name="best"/> where the operator can do better.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Improve(ref Offer best, int op, ulong closed, double balance, double travelPrice)
    {
        Pattern[] patterns = inquiry.Patient.Patterns;
        (double Cost, int Position)[] quoted = quotes;
        (ulong wanted, ulong given) = (inquiry.Wanted, inquiry.Given);
        ulong barred = inquiry.MayMiss ? 0 : closed & wanted;
        double bound = best.Cost - balance;
        ulong known = 0;
        ulong cheapest = 0;
        for (int left = bound > 0 ? patterns.Length : 0, index = firstPattern; left > 0; left--, index++)
        {
            index = index == patterns.Length ? 0 : index;
            ulong slots = patterns[index].Slots;
            if (((slots & barred) | (given & ~slots)) != 0)
            {
                continue;
            }

            double cost = 0;
            foreach (int slot in new Pattern(slots & wanted))
            {
                if ((known & (1UL << slot)) == 0)
                {
                    known |= 1UL << slot;
                    ref (double Cost, int Position) quote = ref quoted[slot];
                    if (!isSimple || !meter.TryQuoteSimply(solution.TourOf(op, Pattern.DayOf(slot)),
                        needOfGroup[Pattern.NeedOf(slot)].Service, row, travelPrice, bound,
                        out quote.Cost, out quote.Position))
                    {
                        quote = op < 0 ? (Estimate(slot), 0) : Ask(op, slot, closed, travelPrice, bound);
                    }
                }

                cost += quoted[slot].Cost;
                if (cost >= bound)
                {
                    break;
                }
            }

            if (cost < bound)
            {
                (bound, cheapest) = (cost, slots & wanted);
            }
        }

        ulong made = 0;
        foreach (int slot in new Pattern(cheapest))
        {
            made |= quoted[slot].Position < 0 ? 0 : 1UL << slot;
        }

        foreach (int slot in new Pattern(made))
        {
            (best.Operator, best.Slots, best.Cost) = (op, made, bound + balance);
            best.Positions[Pattern.DayOf(slot)] = quoted[slot].Position;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private (double Cost, int Position) Ask(int op, int slot, ulong closed, double travelPrice, double bound)
    {
        NeedTerms need = needOfGroup[Pattern.NeedOf(slot)];
        WorkingTour tour = solution.TourOf(op, Pattern.DayOf(slot));
        var request = new Request(need, solution.NodeOf(need.Patient), row);
        if (need.IsTied)
        {
            solution.Narrow(ref request, tour.Day);
        }

        (double, int) best = (inquiry.MayMiss ? meter.MissPrice * need.Weight * need.MissLoss : Closed, -1);
        return (closed & (1UL << slot)) == 0 ? Cheaper(best, tour, request, travelPrice, bound) : best;
    }

    /// <summary>The cheapest of a quote so far and those of a day's shifts, in any of the need's windows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Cost, int Position) Cheaper(
        (double Cost, int Position) best, WorkingTour? tour, in Request request, double travelPrice, double bound)
    {
        NeedTerms need = request.Need;
        for (; tour is not null; tour = solution.SiblingOf(tour))
        {
            foreach (Hours hours in need.IsTied && solution.HasPartner(tour, need) ? [] : need.Menu)
            {
                if (meter.TryQuote(tour, request.In(hours), travelPrice, bound, Gap.First, out Quote quote)
                    && quote.Cost < best.Cost)
                {
                    best = (quote.Cost, quote.Gap.Position);
                }
            }
        }

        return best;
    }

    /// <summary>
    /// What the loose visits of a slot would cost, each with its best operator and none minding the others.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Estimate(int slot)
    {
        int day = Pattern.DayOf(slot);
        double sum = 0;
        foreach (NeedTerms need in inquiry.Patient.Needs)
        {
            if (need.Group == Pattern.NeedOf(slot) && need.IsServable && need.Role.IsLoose
                && !solution.IsMade(need, day))
            {
                double least = Cheapest(need, day);
                sum += inquiry.MayMiss ? Math.Min(least, meter.MissPrice * need.Weight * need.MissLoss) : least;
            }
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Cheapest(NeedTerms need, int day)
    {
        var request = new Request(need, solution.NodeOf(need.Patient), row);
        solution.Narrow(ref request, day);
        shortlist.Open(inquiry.Patient, need.Role.Crew, Model.Nobody);
        double least = Closed;
        int done = 0;
        do
        {
            foreach (int op in shortlist.Operators[done..])
            {
                if (need.Role.Crew.Has[op] && solution.Model.Operators[op].Works(day))
                {
                    (double balance, double travelPrice) = meter.PricesFor(op, need.Service);
                    WorkingTour tour = solution.TourOf(op, day);
                    least = balance + Cheaper((least - balance, -1), tour, request, travelPrice, least - balance).Cost;
                }
            }

            done = shortlist.Operators.Length;
        }
        while (least == Closed && shortlist.Widen());
        return least;
    }
}
