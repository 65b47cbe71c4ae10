using System.Numerics;
using System.Runtime.CompilerServices;
using Hhc.Planning.Calendars;
using Hhc.Planning.Patterns;

namespace Hhc.Planning.Engine;

/// <summary>
/// Moves that trade whole stretches of tours in their order: two days of an operator, two caseloads, or parts of two
/// tours. Patients whose new week would break a rule are taken out instead, and wait to be put back.
/// </summary>
internal sealed class Exchange(Solution solution, Ruin ruin, Rng rng)
{
    /// <summary>An exchange that would take out more patients than this is not made.</summary>
    private const int MostEvictions = 12;

    /// <summary>That two tours are cut at the same time of day, where the first visit has a window.</summary>
    private const double ByTimeChance = 0.8;

    /// <summary>That tours cut by time swap only a stretch of the day, not all the rest of it.</summary>
    private const double StretchChance = 0.4;

    private const int LongestStretch = 240 * Ticks.PerMinute;

    private readonly Model model = solution.Model;
    private readonly Stretch[] stretches = new Stretch[2 * Math.Max(Model.Week, solution.Model.Days)];
    private readonly Pile<int> movers = new();
    private readonly Pile<(int Need, int To)> carried = new();
    private readonly Move[] moves = new Move[solution.Model.Patients.Length];

    /// <summary>How many stretches trade, each with the one beside it.</summary>
    private int count;

    /// <summary>Swaps one or two pairs of an operator's days.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Days(int op)
    {
        ulong days = model.IsDated ? 0 : model.Operators[op].Days;
        for (int pairs = 1 + rng.Below(2); pairs > 0 && BitOperations.PopCount(days) > 1; pairs--)
        {
            for (int side = 0; side < 2; side++)
            {
                ulong day = rng.OneOf(days);
                days ^= day;
                Offer(solution.TourOf(op, BitOperations.TrailingZeroCount(day)), 0);
            }
        }

        return Apply();
    }

    /// <summary>
    /// Swaps two operators' tours on some days, or on all, shifting the days where their weeks differ.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Caseloads(int one, int other, int dayBits)
    {
        (OperatorTerms first, OperatorTerms second) = (model.Operators[one], model.Operators[other]);
        if (one == other
            || ((dayBits == Pattern.AllDays || dayBits == first.DayBits) && first.IsLike(second)
                && model.Tariff.IsFlat))
        {
            return false;
        }

        int offset = int.TrailingZeroCount(second.DayBits) - int.TrailingZeroCount(first.DayBits);
        int shift = !model.IsDated && rng.Chance(0.7) ? (offset + (5 * Model.Week)) % Model.Week : 0;
        foreach (int day in new Bits(
            model.Timeline.On(dayBits) & (model.IsDated ? first.Days & second.Days : ulong.MaxValue)))
        {
            Offer(solution.TourOf(one, day), 0);
            Offer(solution.TourOf(other, (day + shift) % model.Days), 0);
        }

        return Apply();
    }

    /// <summary>
    /// Swaps two tours, or the ends of them so that one patient comes straight after the other. Where windows set the
    /// order, it swaps what the two do from a time on, or between two times.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Tours(int patient, int neighbour, bool whole)
    {
        (NeedTerms need, WorkingTour one) = ruin.AnyVisitOf(patient);
        (NeedTerms otherNeed, WorkingTour other) = ruin.AnyVisitOf(neighbour);
        if (one == other)
        {
            return false;
        }

        int cut = whole ? 0 : one.PositionOf(need) + 1;
        if (!whole && need.HasWindow && rng.Chance(ByTimeChance))
        {
            int from = one.ReadyAt(cut) + rng.Below(need.Service + 1);
            int to = rng.Chance(StretchChance) ? from + rng.Below(LongestStretch) : int.MaxValue;
            Offer(one, cut, Math.Max(cut, DoneBy(one, to)));
            Offer(other, DoneBy(other, from), DoneBy(other, to));
        }
        else
        {
            Offer(one, cut);
            Offer(other, whole ? 0 : other.PositionOf(otherNeed));
        }

        return Apply();
    }

    /// <summary>Hands the end of a patient's tour to a free day: the operator's own, or another's same day.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Split(int patient)
    {
        (NeedTerms need, WorkingTour tour) = ruin.AnyVisitOf(patient);
        for (int tries = 0; tries < 8 && count == 0; tries++)
        {
            WorkingTour free = !model.IsDated && rng.Chance(0.5)
                ? solution.TourOf(tour.Operator, rng.Below(Model.Week))
                : solution.TourOf(solution.Operators[rng.Below(solution.Operators.Length)], tour.Day);
            if (free.Count == 0 && free.Shift.Operator.Works(free.Day))
            {
                Offer(tour, tour.PositionOf(need));
                Offer(free, 0);
            }
        }

        return Apply();
    }

    /// <summary>How many of a tour's visits can be over by a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int DoneBy(WorkingTour tour, int time)
    {
        int done = 0;
        while (done < tour.Count && tour.ReadyAt(done + 1) <= time)
        {
            done++;
        }

        return done;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Offer(WorkingTour tour, int from, int to = int.MaxValue) =>
        stretches[count++] = new Stretch(tour, from, Math.Min(to, tour.Count));

    /// <summary>False, with nothing changed, where nobody would move or too many would have to be taken out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Apply()
    {
        bool isFree = true;
        for (int index = 0; index < count; index++)
        {
            (WorkingTour tour, int from, int to) = stretches[index];
            foreach (int need in tour.Needs[from..to])
            {
                isFree &= Note(model.Needs[need], tour, stretches[index ^ 1].Tour);
                carried.Add((need, index ^ 1));
            }
        }

        int evictions = 0;
        foreach (int patient in movers.Items)
        {
            evictions += Judge(model.Patients[patient], ref moves[patient]) ? 0 : 1;
        }

        bool worthwhile = isFree && evictions < movers.Count && evictions <= MostEvictions;
        if (worthwhile)
        {
            Carry();
        }

        foreach (int patient in movers.Items)
        {
            if (worthwhile && moves[patient].IsBarred)
            {
                ruin.Evict(model.Patients[patient]);
            }
            else if (worthwhile && model.Patients[patient].HasCourses)
            {
                ruin.Invite(patient);
            }

            moves[patient] = default;
        }

        (movers.Count, carried.Count, count) = (0, 0, 0);
        return worthwhile;
    }

    /// <summary>False for a visit that is fixed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Note(NeedTerms need, WorkingTour from, WorkingTour to)
    {
        ref Move move = ref moves[need.Patient];
        if (move.Visits++ == 0)
        {
            movers.Add(need.Patient);
        }

        move.Operator = to.Operator;
        move.Left |= 1UL << Pattern.Slot(need.Group, from.Day);
        move.Entered |= 1UL << Pattern.Slot(need.Group, to.Day);
        move.IsBarred |= !need.Role.Crew.Has[to.Operator] || !need.Crew.Has[to.Operator]
            || !to.Shift.Operator.Works(to.Day) || (need.Course is not null && from.Day != to.Day);
        move.KeepsLooseDays = (move.KeepsLooseDays || move.Visits == 1) && need.Role.IsLoose && from.Day == to.Day;
        return !solution.CareOf(need.Patient).IsFixed && !need.IsPinnedOn(from.Day);
    }

    /// <summary>
    /// A patient who is not plain moves only with loose visits that stay on their days. One with courses may also move
    /// with most of their visits, and the placer then brings the others after them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Judge(PatientTerms patient, ref Move move)
    {
        ulong staying = solution.CareOf(patient.Index).Slots & ~move.Left;
        move.IsBarred |= patient.IsPlain
            ? (staying != 0 && move.Operator != solution.OperatorOf(patient.Index)) || (staying & move.Entered) != 0
                || (move.Left != move.Entered
                    && !patient.Patterns.AsSpan().Contains(new Pattern(staying | move.Entered)))
            : patient.HasCourses ? !move.KeepsLooseDays && 2 * move.Visits <= solution.CareOf(patient.Index).Visits
            : !move.KeepsLooseDays || patient.MostOperators < int.MaxValue;
        return !move.IsBarred;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Carry()
    {
        foreach ((WorkingTour tour, int from, int to) in stretches.AsSpan(0, count))
        {
            for (int position = to - 1; position >= from; position--)
            {
                solution.RemoveAt(tour, position);
            }
        }

        foreach ((int number, int to) in carried.Items)
        {
            NeedTerms need = model.Needs[number];
            if (!moves[need.Patient].IsBarred)
            {
                solution.Add(need, stretches[to].Tour, stretches[to].From++);
            }
        }
    }

    /// <summary>The visits of a tour from one position up to another.</summary>
    private record struct Stretch(WorkingTour Tour, int From, int To);

    /// <summary>What the trades do to one patient.</summary>
    private struct Move
    {
        public ulong Left;
        public ulong Entered;
        public int Operator;
        public int Visits;
        public bool KeepsLooseDays;
        public bool IsBarred;
    }
}
