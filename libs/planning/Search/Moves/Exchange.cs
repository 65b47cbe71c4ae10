using System.Runtime.CompilerServices;
using Hhc.Planning.Patterns;

namespace Hhc.Planning.Search;

/// <summary>
/// Moves that trade whole stretches of tours in their order: two days of an operator, two caseloads, or the ends of two
/// tours. Patients whose new week would break a rule are taken out instead, and wait to be put back.
/// </summary>
internal sealed class Exchange(Schedule schedule, Ruin ruin, Rng rng)
{
    private const int MostEvictions = 12;

    private readonly Region region = schedule.Region;
    private readonly Scratch<Trade> trades = new(Week.Days);
    private readonly Scratch<int> movers = new(schedule.Region.Patients.Length);
    private readonly Scratch<TourStop> carried = new(2 * schedule.Region.Patients.Length);
    private readonly Move[] moves = new Move[schedule.Region.Patients.Length];

    /// <summary>Swaps one or two pairs of an operator's days.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Days(int op)
    {
        Span<int> days = stackalloc int[Week.Days];
        int count = 0;
        for (int day = 0; day < Week.Days; day++)
        {
            if (region.Operators[op].Works(day))
            {
                days[count++] = day;
            }
        }

        rng.Shuffle(days[..count]);
        for (int first = 0, pairs = 1 + rng.Below(2); first + 1 < count && first < 2 * pairs; first += 2)
        {
            trades.Add(new Trade(schedule.TourOf(op, days[first]), 0, schedule.TourOf(op, days[first + 1]), 0));
        }

        return Apply();
    }

    /// <summary>
    /// Swaps two operators' tours on some days, or on all, shifting the days where their weeks differ.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Caseloads(int one, int other, int dayBits)
    {
        bool whole = dayBits == Pattern.AllDays || dayBits == region.Operators[one].DayBits;
        if (whole && region.Operators[one].IsLike(region.Operators[other]))
        {
            return false;
        }

        int firstOfOne = int.TrailingZeroCount(region.Operators[one].DayBits);
        int firstOfOther = int.TrailingZeroCount(region.Operators[other].DayBits);
        int shift = rng.Chance(0.7) ? (firstOfOther - firstOfOne + (5 * Week.Days)) % Week.Days : 0;
        for (int day = 0; day < Week.Days && one != other; day++)
        {
            if ((dayBits & (1 << day)) != 0)
            {
                trades.Add(
                    new Trade(schedule.TourOf(one, day), 0, schedule.TourOf(other, (day + shift) % Week.Days), 0));
            }
        }

        return Apply();
    }

    /// <summary>Swaps two tours, or the ends of them so that one patient comes straight after the other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Tours(int patient, int neighbour, bool whole)
    {
        WorkingTour one = ruin.AnyTourOf(patient);
        WorkingTour other = ruin.AnyTourOf(neighbour);
        if (one == other)
        {
            return false;
        }

        trades.Add(whole
            ? new Trade(one, 0, other, 0)
            : new Trade(one, one.PositionOf(patient) + 1, other, other.PositionOf(neighbour)));
        return Apply();
    }

    /// <summary>Hands the end of a patient's tour to a free day: the operator's own, or another's same day.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Split(int patient)
    {
        WorkingTour tour = ruin.AnyTourOf(patient);
        for (int tries = 0; tries < 8 && trades.Count == 0; tries++)
        {
            WorkingTour free = rng.Chance(0.5)
                ? schedule.TourOf(tour.Operator, rng.Below(Week.Days))
                : schedule.TourOf(rng.Below(region.Operators.Length), tour.Day);
            if (free.Count == 0 && region.Operators[free.Operator].Works(free.Day))
            {
                trades.Add(new Trade(tour, tour.PositionOf(patient), free, 0));
            }
        }

        return Apply();
    }

    /// <summary>False, with nothing changed, where nobody would move or too many would have to be taken out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Apply()
    {
        foreach (Trade trade in trades.Items)
        {
            Note(trade.One, trade.OneCut, trade.Other);
            Note(trade.Other, trade.OtherCut, trade.One);
        }

        int evictions = 0;
        foreach (int patient in movers.Items)
        {
            evictions += Judge(patient, ref moves[patient]) ? 0 : 1;
        }

        bool worthwhile = evictions < movers.Count && evictions <= MostEvictions;
        if (worthwhile)
        {
            foreach (Trade trade in trades.Items)
            {
                Carry(trade);
            }

            foreach (int patient in movers.Items)
            {
                Finish(patient, moves[patient]);
            }
        }

        foreach (int patient in movers.Items)
        {
            moves[patient] = default;
        }

        movers.Clear();
        trades.Clear();
        return worthwhile;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Note(WorkingTour from, int cut, WorkingTour to)
    {
        foreach (ref readonly TourStop stop in from.Visits[cut..])
        {
            ref Move move = ref moves[stop.Node];
            if (move.Left.Slots == 0)
            {
                movers.Add(stop.Node);
            }

            move.Operator = to.Operator;
            move.Left = move.Left.With(stop.Need, from.Day);
            move.Entered = move.Entered.With(stop.Need, to.Day);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Judge(int patient, ref Move move)
    {
        PatientTerms terms = region.Patients[patient];
        OperatorTerms carer = region.Operators[move.Operator];
        ulong staying = schedule.PatternOf(patient).Slots & ~move.Left.Slots;
        var pattern = new Pattern(staying | move.Entered.Slots);
        bool whole = staying == 0 || move.Operator == schedule.OperatorOf(patient);
        move.IsAllowed = whole && carer.MayServe(terms) && pattern.FallsWithin(carer.DayBits)
            && terms.Patterns.AsSpan().Contains(pattern);
        return move.IsAllowed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Carry(Trade trade)
    {
        carried.Clear();
        Lift(trade.One, trade.OneCut);
        int fromOne = carried.Count;
        Lift(trade.Other, trade.OtherCut);
        Lay(trade.Other, carried.Items[..fromOne]);
        Lay(trade.One, carried.Items[fromOne..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Lift(WorkingTour tour, int cut)
    {
        foreach (ref readonly TourStop stop in tour.Visits[cut..])
        {
            carried.Add(stop);
        }

        while (tour.Count > cut)
        {
            schedule.RemoveStop(tour, tour.Count - 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Lay(WorkingTour tour, ReadOnlySpan<TourStop> stops)
    {
        foreach (ref readonly TourStop stop in stops)
        {
            if (moves[stop.Node].IsAllowed)
            {
                schedule.InsertStop(tour, tour.Count, stop.Node, stop.Need);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Finish(int patient, Move move)
    {
        ulong staying = schedule.PatternOf(patient).Slots & ~move.Left.Slots;
        if (move.IsAllowed)
        {
            schedule.Record(patient, move.Operator, new Pattern(staying | move.Entered.Slots));
        }
        else
        {
            schedule.Record(patient, schedule.OperatorOf(patient), new Pattern(staying));
            ruin.Evict(patient);
        }
    }

    /// <summary>Two tours that swap everything after their cuts.</summary>
    private readonly record struct Trade(WorkingTour One, int OneCut, WorkingTour Other, int OtherCut);

    /// <summary>What the trades do to one patient.</summary>
    private struct Move
    {
        public int Operator;
        public Pattern Left;
        public Pattern Entered;
        public bool IsAllowed;
    }
}
