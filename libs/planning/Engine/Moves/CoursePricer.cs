using System.Runtime.CompilerServices;
using Hhc.Planning.Calendars;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Engine;

/// <summary>
/// Chooses the due days of a role's needs by quotes alone, and for a role that one operator holds, that operator.
/// </summary>
internal sealed class CoursePricer(Solution solution, Meter meter, QuoteBook book, TeamPicker team, Rng rng)
{
    private const double Closed = double.PositiveInfinity;

    private readonly Model model = solution.Model;
    private readonly Ledger ledger = solution.Ledger;
    private readonly Choices[] choices = new Choices[Limits.NeedsPerPatient];
    private readonly SharedDays shared = new(solution.Model, solution.Ledger);
    private readonly double[] prices = new double[64];
    private PatientTerms patient = null!;
    private NeedTerms need = null!;
    private NeedTerms? teamOf;
    private ulong priced;
    private ulong full;
    private int usual;
    private int page;
    private double missPrice;

    /// <summary>For each need of the role, the due days that the last <see cref="Price"/> chose.</summary>
    public ulong[] Due { get; } = new ulong[Limits.NeedsPerPatient];

    /// <summary>How many visits the last <see cref="Price"/> expects to be missed.</summary>
    public int Misses { get; private set; }

    public void Begin(PatientTerms who)
    {
        patient = who;
        shared.Begin(who);
    }

    /// <summary>Lists the choices of a role's needs. False where it has all the visits that it can get.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Open(Role role)
    {
        bool lacks = false;
        foreach (NeedTerms each in role.Needs)
        {
            ref Choices own = ref choices[each.Index];
            (own.Count, own.Wanted, own.Visits) = (0, 0, 0);
            if (each is { IsServable: true, IsResting: false })
            {
                List(each, ref own);
            }

            lacks |= own.Wanted != 0;
        }

        return lacks;
    }

    /// <summary>For a role that is placed, so that no room is kept for it any longer.</summary>
    public void Close(Role role)
    {
        foreach (NeedTerms each in role.Needs)
        {
            shared.Undecided &= ~(1UL << each.Index);
        }
    }

    /// <summary>The days on which some choice of a need would have a visit placed.</summary>
    public ulong WantedOf(NeedTerms each) => choices[each.Index].Wanted;

    /// <summary>Whether an operator may be the usual one. A pin that yields on every day binds nobody.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MayHold(Role role, int op)
    {
        bool yields = true;
        foreach (NeedTerms each in role.Needs)
        {
            yields &= (choices[each.Index].Wanted & ~each.Course!.PinYields) == 0;
        }

        return role.Crew.Has[op] || yields;
    }

    /// <summary>The most visits that one choice would have placed.</summary>
    public int VisitsOf(NeedTerms each) => choices[each.Index].Visits;

    /// <summary>
    /// The days on which a need can get no further visit, since the patient has all that a day allows.
    /// </summary>
    public ulong FullFor(NeedTerms each)
    {
        shared.Reset();
        return shared.Full(each);
    }

    /// <summary>What a role would cost; no less than the bound where it is of no interest.</summary>
    /// <param name="role">It must be open.</param>
    /// <param name="op">Its usual operator, or nobody for a role whose visits each find their own.</param>
    /// <param name="bound">A cost that is of no interest.</param>
    /// <param name="isNew">Whether the operator has yet to get a visit of it.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Price(Role role, int op, double bound, bool isNew)
    {
        (usual, Misses, teamOf) = (op, 0, null);
        ReadOnlySpan<int> known = op < 0 || !isNew ? [] : ledger.Faces(patient);
        double cost = known.IsEmpty || known.Contains(op) ? 0 : meter.FacePrice(patient);
        (ulong before, ulong own) = (shared.Undecided, 0);
        shared.Reset();
        foreach (NeedTerms each in role.Needs)
        {
            Due[each.Index] = 0;
            if (choices[each.Index].Wanted != 0 && cost < bound)
            {
                shared.Undecided &= ~(1UL << each.Index);
                cost += Cheapest(each, bound - cost, isNew && own == 0);
                own |= op < 0 ? 0 : Due[each.Index] & choices[each.Index].Wanted & book.OpenOn(page);
                shared.Pencil(each, Due[each.Index] & choices[each.Index].Wanted);
            }
        }

        shared.Undecided = before;
        return cost;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void List(NeedTerms each, ref Choices own)
    {
        Course course = each.Course!;
        Calendar calendar = course.Calendar;
        ulong met = ledger.MetInGroup(patient, each.Leader);
        own.Days = own.Days?.Length > calendar.MostChoices ? own.Days : new ulong[calendar.MostChoices + 1];
        if (!each.Leads)
        {
            own.Days[own.Count++] = met & course.Open;
        }
        else if (met == ledger.Met(each) && met != 0 && (course.Owed & ~met) == 0
            && calendar.Usual.AsSpan().Contains(met))
        {
            return;
        }
        else
        {
            own.Count = course.Owed == 0 ? 0 : calendar.Around(met | course.Owed, own.Days);
            own.Count = own.Count > 0 ? own.Count : calendar.Around(met, own.Days);
            if (own.Count == 0)
            {
                Upkeep.RemoveGroup(solution, each, ulong.MaxValue);
                own.Count = calendar.Around(met = ledger.MetInGroup(patient, each), own.Days);
            }

            // The earlier plan's days may have exceptions of their own.
            if (course.Earlier != 0 && ((met | course.Owed) & ~course.Earlier) == 0 && calendar.Admits(course.Earlier))
            {
                own.Days[own.Count++] = course.Earlier;
            }
        }

        ulong open = course.Possible & ~ledger.Met(each) & ~ledger.Made(each);
        foreach (ulong due in own.Days.AsSpan(0, own.Count))
        {
            (own.Wanted, own.Visits) = (own.Wanted | (due & open), Math.Max(own.Visits, Bits.Count(due & open)));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Cheapest(NeedTerms each, double bound, bool needsOwn)
    {
        ref Choices own = ref choices[each.Index];
        (need, priced, full) = (each, 0, shared.Full(each));
        missPrice = meter.MissPrice * each.Weight * each.MissLoss;
        page = usual < 0 ? 0 : book.PageOf(each, usual, own.Visits);
        ulong met = ledger.Met(each);
        ulong absent = usual < 0 ? 0 : Absent();
        ulong best = Calendar.None;
        for (int left = own.Count, at = rng.Below(own.Count); left > 0; left--, at = at + 1 == own.Count ? 0 : at + 1)
        {
            ulong due = own.Days![at];
            ulong lacking = due & ~met;
            if (needsOwn && (lacking & absent) != 0 && (lacking & own.Wanted & book.OpenOn(page)) == 0)
            {
                // Nobody stands in for one who never comes.
                continue;
            }

            double cost = Surcharge(due, lacking & absent);
            foreach (int day in new Bits(own.Count > 1 || usual >= 0 ? lacking & ~absent : 0))
            {
                if (cost >= bound)
                {
                    break;
                }

                cost += PriceOf(day);
            }

            foreach (int day in new Bits(cost < bound ? lacking & absent : 0))
            {
                cost += PriceOf(day);
            }

            cost += cost < bound && !shared.LeavesRoom(each, due)
                ? model.IsDated ? missPrice : Closed
                : 0;
            (best, bound) = cost < bound ? (due, cost) : (best, bound);
        }

        if (best == Calendar.None)
        {
            return Closed;
        }

        bound += model.IsDated && each.Leads && priced != 0 ? Vary(ref best, met, absent) : 0;
        foreach (int day in new Bits(best & own.Wanted & priced))
        {
            Misses += prices[day] >= missPrice ? 1 : 0;
        }

        Due[each.Index] = best;
        return bound;
    }

    /// <summary>The days on which others would stand in for the usual operator.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Absent() =>
        model.IsDated && need.Course!.Cover.Has[usual] ? ~model.Operators[usual].Present : 0;

    /// <summary>
    /// What some due days cost beside their visits: new days, a stand-in's face, and visits given up.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Surcharge(ulong due, ulong covered) =>
        (meter.Prices.Fee * model.Tariff.NewDay * ledger.NewDays(need, due))
        + (covered != 0 && patient.Met.Length < 2 ? meter.FacePrice(patient) : 0)
        + (meter.MissPrice * Math.Max(0, Bits.Count(need.Course!.Earlier) - Bits.Count(due)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double PriceOf(int day) => Bits.Has(priced, day) ? prices[day] : Ask(day);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Ask(int day)
    {
        priced |= 1UL << day;
        ref Choices own = ref choices[need.Index];
        if (!Bits.Has(own.Wanted & ~full, day))
        {
            return prices[day] = missPrice;
        }

        if (usual >= 0 && !Bits.Has(Absent(), day))
        {
            return prices[day] = double.MinNative(missPrice, book.Cost(page, need, day));
        }

        if (teamOf != need)
        {
            team.Begin(patient, teamOf = need, own.Visits);
        }

        return prices[day] = team.Estimate(day, usual < 0 ? 1.0 / own.Visits : 0.1);
    }

    /// <summary>Lets each week that has a missed visit or a stand-in take other days, where that pays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Vary(ref ulong due, ulong met, ulong absent)
    {
        Calendar calendar = need.Course!.Calendar;
        ulong trouble = due & ~met & absent;
        foreach (int day in new Bits(due & ~met & priced))
        {
            trouble |= prices[day] >= missPrice ? 1UL << day : 0;
        }

        double change = 0;
        ulong kept = met | (need.Course.Owed & due);
        choices[need.Index].Wanted |= trouble == 0 ? 0 : need.Course.Possible & ~met & ~ledger.Made(need) & ~priced;
        foreach (ulong week in trouble == 0 ? [] : model.Timeline.Weeks)
        {
            (ulong best, double now) = (due, (trouble & week) == 0 ? 0 : WeekCost(due, week, met, absent));
            double least = now;
            foreach (ulong spread in (trouble & week) == 0 ? [] : calendar.Spreads)
            {
                ulong other = (due & ~week) | (spread & week);
                if ((kept & ~other) == 0 && WeekCost(other, week, met, absent) is double cost && cost < least
                    && calendar.Admits(other) && shared.LeavesRoom(need, other))
                {
                    (best, least) = (other, cost);
                }
            }

            (due, change) = (best, change + least - now);
        }

        return change;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double WeekCost(ulong due, ulong week, ulong met, ulong absent)
    {
        double cost = Surcharge(due, due & ~met & absent);
        foreach (int day in new Bits(due & week & ~met))
        {
            cost += PriceOf(day);
        }

        return cost;
    }

    /// <summary>
    /// The sets of due days that a need may take, and the days on which any would have a visit placed.
    /// </summary>
    private struct Choices
    {
        public ulong[]? Days;
        public int Count;
        public ulong Wanted;
        public int Visits;
    }
}
