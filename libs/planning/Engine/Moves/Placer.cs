using System.Numerics;
using System.Runtime.CompilerServices;
using Hhc.Planning.Patterns;

namespace Hhc.Planning.Engine;

/// <summary>
/// Gives a patient the visits that they lack, at least cost: first each role that one operator holds, then the visits
/// that find their own. Afterwards the patient has all that the policy serves as one, or none of it.
/// </summary>
internal sealed class Placer
{
    private readonly Solution solution;
    private readonly Meter meter;
    private readonly Rng rng;
    private readonly Pricer pricer;
    private readonly DayPlacer dayPlacer;
    private readonly NeedTerms[] linked;
    private readonly CoursePlacer? coursePlacer;
    private readonly bool pricesClock;
    private int offers;
    private PatientTerms patient = null!;
    private Wish wish;
    private double plainLimit;
    private bool holdsAll;
    private bool mayMiss;
    private bool isTangled;

    public Placer(Solution solution, Meter meter, Rng rng)
    {
        (this.solution, this.meter, this.rng) = (solution, meter, rng);
        Shortlist = new Shortlist(solution, rng);
        pricer = new Pricer(solution, meter, Shortlist, rng);
        dayPlacer = new DayPlacer(solution, meter, Shortlist);
        coursePlacer = solution.Model.HasCourses ? new CoursePlacer(solution, meter, Shortlist, dayPlacer, rng) : null;
        linked = new NeedTerms[64];
        pricesClock = solution.Model.PricesClock;
    }

    public Shortlist Shortlist { get; }

    public void Reset(Effort effort)
    {
        // A date is small, and the cost of moving told visits shows only in a trial.
        int trials = solution.Model.Tariff.HoldsTimes ? 8 * effort.Trials : effort.Trials;
        Shortlist.Former = Shortlist.Idlest = Model.Nobody;
        (Shortlist.HasEveryone, offers, dayPlacer.Trials) = (effort.Everyone, effort.Offers, trials);
    }

    /// <summary>False where the solution turned out to be tangled, and must be rolled back.</summary>
    /// <param name="who">The patient, who must not be fixed.</param>
    /// <param name="limit">A plain cost of the whole solution that is of no interest.</param>
    /// <param name="asked">What is settled beforehand.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Place(PatientTerms who, double limit = double.PositiveInfinity, Wish? asked = null)
    {
        if (who.SkipFee is not { } fee || solution.CareOf(who.Index).Visits > 0)
        {
            return PlaceAll(who, limit, asked);
        }

        // One of a search's many steps takes the fee loosely, and leaves the judgement to the end of the step.
        if (!solution.Settle())
        {
            return false;
        }

        if (who.HasCourses)
        {
            solution.Review(who);
        }

        Mark mark = solution.Mark();
        double worth = meter.Prices.Fee * fee * (meter.IsHasty ? double.Lerp(0.5, 2, rng.Unit()) : 1);
        double most = meter.PlainCost + meter.BalanceCost + worth;
        if (!PlaceAll(who, limit, asked) || !solution.Settle() || solution.Sums.Missed > mark.Sums.Missed
            || meter.PlainCost + meter.BalanceCost > most)
        {
            solution.RollBack(mark);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool PlaceAll(PatientTerms who, double limit, Wish? asked)
    {
        if (who.HasCourses)
        {
            return coursePlacer!.Place(who, asked?.Operator ?? Model.Nobody, offers);
        }

        (patient, wish, plainLimit, mayMiss, isTangled) = (who, asked ?? Wish.None, limit, false, false);
        bool isNew = solution.CareOf(who.Index).Visits == 0;

        // Visits that each take the nearest operator soon use up a cap on operators.
        holdsAll = isNew && ((who.IsPlain && !pricesClock) || wish.Operator != Model.Nobody
            || (who.MostOperators < int.MaxValue && rng.Chance(0.6)));
        if (Attempt(ulong.MaxValue) || isTangled)
        {
            return !isTangled;
        }

        holdsAll &= who.IsPlain || wish.Operator != Model.Nobody;
        if (who.MostOperators < int.MaxValue && Attempt(ulong.MaxValue))
        {
            return true;
        }

        PlaceSome();
        Trim();
        return !isTangled;
    }

    /// <summary>Makes one visit with an operator, within its hours. False where it does not fit.</summary>
    public bool PlaceVisit(NeedTerms need, int day, int op, Hours hours)
    {
        dayPlacer.Bands[need.Index] = new Band(hours.Opens, hours.Closes);
        return solution.Settle() && double.IsFinite(dayPlacer.Place([need], day, op));
    }

    /// <summary>
    /// Takes a plain patient in on some days of an operator, whatever it costs and even if it cannot be driven.
    /// Cheapest insertion never opens a new day or builds a tour that only works as a whole; this lets others follow.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Force(PatientTerms who, int op, Pattern pattern)
    {
        int node = solution.NodeOf(who.Index);
        foreach (int slot in pattern)
        {
            NeedTerms need = who.Needs[Pattern.NeedOf(slot)];
            WorkingTour tour = solution.TourOf(op, Pattern.DayOf(slot));
            bool fits = tour.TryFindGap(new Request(need, node, solution.Legs.RowOf(node)), Gap.First, 1, out Gap gap);
            solution.Add(need, tour, fits ? gap.Position : rng.Below(tour.Count + 1));
        }
    }

    /// <summary>
    /// Where not every visit can be made: as many whole groups, or single visits, as the policy serves.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PlaceSome()
    {
        NeedTerms[] needs = patient.Needs;
        mayMiss = solution.Model.Serve == ServePolicy.Visit;
        if (mayMiss && patient.Visits > 1)
        {
            Attempt(ulong.MaxValue);
        }

        int first = rng.Below(needs.Length);
        int tries = solution.Model.Serve == ServePolicy.Need && needs.Length > 1 ? needs.Length : 0;
        for (int left = tries; left > 0; left--)
        {
            if (needs[(first + left) % needs.Length] is { Leads: true, IsServable: true } need)
            {
                Attempt(Pattern.SlotsOf(need.Group));
            }
        }
    }

    /// <summary>Takes out whatever the policy does not serve alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Trim()
    {
        foreach (NeedTerms need in isTangled || solution.CareOf(patient.Index).Visits == 0 ? [] : patient.Needs)
        {
            int made = solution.DaysOf(need);
            bool lacks = need.IsServable && BitOperations.PopCount((uint)made) < need.Visits;
            foreach (NeedTerms other in lacks ? patient.Needs : [])
            {
                int days = solution.Model.Serve switch
                {
                    ServePolicy.Patient => Pattern.AllDays,
                    ServePolicy.Need => other.Group == need.Group ? Pattern.AllDays : 0,
                    _ => (other.Requires & (1UL << need.Index)) != 0 ? Pattern.AllDays & ~made : 0,
                };
                for (; days != 0; days &= days - 1)
                {
                    solution.Remove(other, BitOperations.TrailingZeroCount(days));
                }
            }
        }
    }

    /// <summary>Makes all the visits in some slots, or changes nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Attempt(ulong scope)
    {
        long lacking = solution.CareOf(patient.Index).Visits == 0 ? patient.LossIfMissed : solution.MissedOf(patient);
        return !isTangled && PlaceRoles(0, scope, meter.MissPrice * lacking);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool PlaceRoles(int index, ulong scope, double bound)
    {
        Role[] roles = patient.Roles;
        ulong wanted = 0;
        while (index < roles.Length && (wanted = IsHeld(roles[index]) ? scope & Lacking(roles[index]) : 0) == 0)
        {
            index++;
        }

        if (index == roles.Length)
        {
            return PlaceLoose(scope, bound);
        }

        int firstFailed = pricer.Failed.Count;
        int holder = HolderOf(roles[index]);
        bool placed = false;
        for (int left = offers; left > 0 && !placed; left--)
        {
            var inquiry = new Inquiry(patient, wanted, solution.CareOf(patient.Index).Slots | wish.Slots, mayMiss);
            Offer offer = pricer.ForRole(roles[index], inquiry, holder, bound, firstFailed);
            if (offer.Slots == 0 || (placed = TakeAsQuoted(offer)) || !IsSettled())
            {
                break;
            }

            Mark mark = solution.Mark();
            ulong failed = Realise(roles[index], offer, bound);
            placed = failed == 0 && (PlaceRoles(index + 1, scope, mayMiss ? bound : bound - offer.Cost) || mayMiss);
            if (!placed)
            {
                solution.RollBack(mark);
                pricer.Failed.Add((offer.Operator, failed != 0 ? failed : rng.OneOf(offer.Slots)));
            }
        }

        pricer.Failed.Count = firstFailed;
        return placed || (mayMiss && !isTangled && PlaceRoles(index + 1, scope, bound));
    }

    /// <summary>The common case, which needs no trial: a plain patient in tours whose quotes can be trusted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TakeAsQuoted(in Offer offer)
    {
        if (!patient.IsPlain || !solution.Model.HasPlainShifts)
        {
            return false;
        }

        foreach (int slot in new Pattern(offer.Slots))
        {
            WorkingTour tour = solution.TourOf(offer.Operator, Pattern.DayOf(slot));
            if (!meter.Trusts(tour, patient.Needs[Pattern.NeedOf(slot)]))
            {
                return false;
            }
        }

        foreach (int slot in new Pattern(offer.Slots))
        {
            int day = Pattern.DayOf(slot);
            solution.Add(
                patient.Needs[Pattern.NeedOf(slot)], solution.TourOf(offer.Operator, day), offer.Positions[day]);
        }

        return true;
    }

    /// <summary>Makes an offer's visits one by one. Returns the slot that failed, if one did.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ulong Realise(Role role, in Offer offer, double bound)
    {
        foreach (NeedTerms need in role.Needs)
        {
            foreach (int slot in new Pattern(need.IsServable ? offer.Slots & Pattern.SlotsOf(need.Group) : 0))
            {
                double cost = dayPlacer.Place([need], Pattern.DayOf(slot), offer.Operator, bound, plainLimit);
                if (double.IsInfinity(cost) && !mayMiss)
                {
                    return 1UL << slot;
                }
            }
        }

        return 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool PlaceLoose(ulong scope, double bound)
    {
        ulong wanted = 0;
        foreach (Role role in patient.Roles)
        {
            wanted |= IsHeld(role) ? 0 : scope & Lacking(role);
        }

        if (wanted == 0 || !IsSettled())
        {
            return wanted == 0;
        }

        int firstFailed = pricer.Failed.Count;
        bool placed = false;
        for (int left = offers; left > 0 && !placed; left--)
        {
            var inquiry = new Inquiry(patient, wanted, solution.CareOf(patient.Index).Slots | wish.Slots, mayMiss);
            Offer offer = pricer.ForLooseVisits(inquiry, firstFailed);
            if (offer.Slots == 0)
            {
                break;
            }

            Mark mark = solution.Mark();
            ulong failed = PlaceEach(offer.Slots, bound);
            if (!(placed = failed == 0))
            {
                solution.RollBack(mark);
                pricer.Failed.Add((Model.Nobody, failed));
            }
        }

        pricer.Failed.Count = firstFailed;
        return placed;
    }

    /// <summary>Places the loose visits of each slot together. Returns the slot that failed, if one did.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ulong PlaceEach(ulong slots, double bound)
    {
        for (ulong bit; slots != 0; slots ^= bit)
        {
            int slot = BitOperations.TrailingZeroCount(bit = rng.OneOf(slots));
            int count = 0;
            foreach (NeedTerms need in patient.Needs)
            {
                linked[count] = need;
                count += need.Group == Pattern.NeedOf(slot) && need.IsServable && !IsHeld(need.Role)
                    && !solution.IsMade(need, Pattern.DayOf(slot)) ? 1 : 0;
            }

            // Whichever is placed first chooses the hour. Where visits may be missed, those that follow go first.
            rng.Shuffle(linked.AsSpan(0, mayMiss ? 0 : count));
            double cost = 0;
            for (; count > 0; count = mayMiss && double.IsInfinity(cost) ? count - 1 : 0)
            {
                cost = dayPlacer.Place(linked.AsSpan(0, count), Pattern.DayOf(slot), Model.Nobody, bound, plainLimit);
            }

            if (!mayMiss && !((bound -= cost) > 0))
            {
                return bit;
            }
        }

        return 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsSettled() => !(isTangled = isTangled || !solution.Settle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsHeld(Role role) => holdsAll || !role.IsLoose;

    /// <summary>The slots in which a role could have a visit that it lacks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Lacking(Role role)
    {
        ulong slots = 0;
        foreach (NeedTerms need in role.Needs)
        {
            int made = need.IsServable ? solution.DaysOf(need) : 0;
            if (need.IsServable && !need.IsResting && BitOperations.PopCount((uint)made) < need.Visits)
            {
                ulong open = (ulong)(Pattern.AllDays & ~made) << Pattern.Slot(need.Group, 0);
                slots |= need.Leads || !IsHeld(role) ? open : open & solution.CareOf(need.Patient).Slots;
            }
        }

        return slots;
    }

    /// <summary>Who has the role already, or is wished for it; else nobody.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int HolderOf(Role role)
    {
        foreach (NeedTerms need in solution.CareOf(patient.Index).Visits > 0 ? role.Needs : [])
        {
            if (solution.DaysOf(need) is not 0 and int days)
            {
                return solution.TourOf(need, BitOperations.TrailingZeroCount(days))!.Operator;
            }
        }

        return role == patient.Roles[0] ? wish.Operator : Model.Nobody;
    }
}
