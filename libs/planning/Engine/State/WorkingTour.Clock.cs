using System.Runtime.CompilerServices;

namespace Hhc.Planning.Engine;

/// <summary>What a tour's clock comes to, with every visit as early as it can be.</summary>
internal struct Timing
{
    public const int NoBreak = -1;

    public long Lateness;
    public int MaxLateness;

    /// <summary>Ticks between visits that are neither travel nor the break.</summary>
    public int Idle;

    /// <summary>What is left of them if the operator leaves as late as does no harm.</summary>
    public int Waiting;

    /// <summary>How much later still the operator could leave, once no waiting is left to save.</summary>
    public int Spare;

    public int Back;

    /// <summary>How long after the end of the shift that is.</summary>
    public int Overrun;

    public bool MissesBreak;

    /// <summary>What it costs that told visits move, that it ends late, or that it misses its break.</summary>
    public long Fees;

    /// <summary>Of the first 64 visits, a bit for each that is reached before it can start.</summary>
    public ulong Waits;

    /// <summary>The gap that has the break, or <see cref="NoBreak"/>.</summary>
    public int BreakGap;

    /// <summary>The first stop that cannot be reached in time; 0 for none.</summary>
    public int Fault;
}

// The rules of the clock: windows, the shift, the break and absences. This is the one place that judges them.
internal sealed partial class WorkingTour
{
    private readonly bool hasPlainLegs =
        !solution.Model.IsCorrected && !solution.Model.Tariff.HoldsTimes && shift.BoundFor == Model.Nobody;
    private readonly bool waitsForPeople = solution.Model.Tariff.HoldsTimes || shift.Away.Length > 0;

    /// <summary>The earliest departure.</summary>
    public int Leaves => Math.Max(Shift.Leaves, totals.Spill);

    /// <summary>What a leg takes on the clock: the longer of the map's time and the expected one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ClockLeg(int leg, int mapLeg, int extra)
    {
        double paced = leg < Ticks.NoWay ? double.MinNative(Ticks.Up(Shift.Pace * leg), Ticks.NoWay) : Ticks.NoWay;
        return Math.Max(mapLeg, double.ConvertToIntegerNative<int>(paced) + extra);
    }

    /// <summary>The leg that arrives at a stop, on the clock.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ClockLegAt(int stop) => hasPlainLegs ? Cell(LegRow, stop) : OtherLegAt(stop);

    /// <summary>Follows the tour, and gives each visit's earliest start. It goes on after a fault.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Timing Walk(Span<int> starts)
    {
        Timing timing = Walk(starts, NeedsBreak(0) ? BestBreakGap() : Timing.NoBreak);
        if (tariff.MissedBreak is not { } fee || timing.BreakGap == Timing.NoBreak
            || (timing.Fault == 0 && HarmOf(timing) <= fee))
        {
            return timing;
        }

        Timing without = Walk(starts, Timing.NoBreak);
        bool isWorthIt = timing.Fault > 0
            || HarmOf(timing) - HarmOf(without) + (tariff.Costs.Waiting * (timing.Waiting - without.Waiting)) > fee;
        return isWorthIt
            ? without with { MissesBreak = true, Fees = without.Fees + fee }
            : Walk(starts, timing.BreakGap);
    }

    /// <summary>
    /// Follows the tour with the break where it was when tied visits were brought into step. A fresh choice could
    /// delay one of them, since their floors have risen and their locks have gone.
    /// </summary>
    public Timing WalkAsSettled(Span<int> starts) => totals.Tied == 0 || IsStale
        ? Walk(starts)
        : Walk(starts, totals.Timing.BreakGap) with { MissesBreak = totals.Timing.MissesBreak };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double HarmOf(in Timing timing) => (tariff.Costs.Lateness * timing.Lateness) + timing.Fees;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Timing Walk(Span<int> starts, int breakGap)
    {
        var timing = new Timing { BreakGap = breakGap };
        Booking[] bookings = solution.Bookings;
        int now = Leaves;

        // How much later the first visit could start, with none later than is due, and the break in its window.
        long slack = long.MaxValue;
        for (int position = 0; position < totals.Count; position++)
        {
            NeedTerms need = NeedAt(position);
            ref Booking booking = ref bookings[need.VisitOn(Day)];
            int leg = ClockLegAt(position + 1);
            bool rests = position == timing.BreakGap;
            int start = StartAfter(rests ? Rested(now, leg, position) : now + leg, position, need, booking.Floor);
            if (start > booking.Ceiling || leg >= Ticks.NoWay)
            {
                timing.Fault = timing.Fault == 0 ? position + 1 : timing.Fault;
                start = Math.Min(Ticks.Never, Math.Max(now + leg, booking.Floor));
            }

            if (position > 0)
            {
                slack = rests ? Math.Min(slack, (long)timing.Idle + Shift.Break.Closes - now) : slack;
                timing.Idle += Math.Max(0, start - now - leg - (rests ? Shift.Break.Length : 0));
            }

            timing.Waits |= (start > now + leg & !rests & position < 64 ? 1UL : 0) << position;
            int due = need.ChoosesOn(Day) ? solution.HoursOf(need, Day).Latest : need.Due;
            int late = Math.Max(0, start - due);
            timing.Lateness += late;
            timing.MaxLateness = Math.Max(timing.MaxLateness, late);
            slack = Math.Min(slack, (long)timing.Idle + (need.IsTied ? 0 : Math.Max(0, due - start)));
            starts[position] = start;
            now = Math.Min(Ticks.Never, start + need.Service);
        }

        int home = ClockLegAt(totals.Count + 1);
        timing.Back = timing.BreakGap == totals.Count ? RestedReturn(now, home) : now + home;
        timing.Waiting = timing.Idle - (int)Math.Clamp(slack, 0, timing.Idle);
        timing.Spare = (int)Math.Clamp(slack - timing.Idle, 0, Ticks.PerDay);
        timing.Overrun = Math.Max(0, timing.Back - Shift.Ends);
        bool fails = timing.Back > Shift.Returns || home >= Ticks.NoWay;
        timing.Fault = timing.Fault == 0 && fails ? totals.Count + 1 : timing.Fault;
        timing.Fees = tariff.HoldsTimes && timing.Fault == 0 ? CostOfMoves() : 0;
        timing.Fees += Shift.Ends < Shift.Returns ? (long)(tariff.Costs.LateReturn * timing.Overrun) : 0;
        return timing;
    }

    /// <summary>The first start from a time on at which a visit overlaps none of the stretches.</summary>
    private static int Clear(int start, int service, ReadOnlySpan<Away> stretches, int wayBack)
    {
        foreach ((int from, int to) in stretches)
        {
            start = start + Math.Max(1, service) > from && start < to + wayBack
                ? Math.Min(BreakTerms.Missed, to + wayBack)
                : start;
        }

        return start;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int OtherLegAt(int stop)
    {
        int leg = corrected
            ? ClockLeg(Cell(LegRow, stop), Cell(MapLegRow, stop), stop > totals.Count ? 0 : NeedAt(stop - 1).Extra)
            : tariff.HoldsTimes ? ToldLegAt(stop) : Cell(LegRow, stop);
        return stop == 1 && totals.Count > 0 && Needs[0] == Shift.BoundFor ? Math.Max(0, leg - Shift.HeadStart) : leg;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool NeedsBreak(long more) =>
        Math.Max(totals.Travel, totals.MapRoad) + totals.Service + more > Shift.Break.After;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Rested(int left, int leg, int gap) =>
        Shift.Break.Arrival(left, leg, gap == 0 && !Shift.IsUnderWay);

    /// <summary>A day that ends by the close of the break's window needs none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int RestedReturn(int left, int leg) =>
        left + leg <= Shift.Break.Closes ? left + leg : Shift.Break.Arrival(left, leg, false);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int StartAfter(int arrival, int position, NeedTerms need, int floor) =>
        waitsForPeople ? Present(Math.Max(arrival, floor), position, need) : Math.Max(arrival, floor);

    /// <summary>Waits until the patient is at home, and the operator has come from wherever they were away.</summary>
    private int Present(int start, int position, NeedTerms need)
    {
        int leg = Shift.Away.Length == 0 ? 0 : ClockLeg(Cell(LegRow, position + 1), Cell(LegRow, position + 1), 0);
        for (int before = -1; before != start;)
        {
            before = start;
            start = Clear(Clear(start, need.Service, Shift.Away, leg), need.Service, need.Away, 0);
        }

        return start;
    }

    /// <summary>
    /// Follows the tour once with two clocks: one that has had no break yet, and the best of those that have had it.
    /// Where the two ways to have had it tie, the later gap wins, so a day that ends in time has none.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int BestBreakGap()
    {
        int gap = totals.Count;
        int unrested = Leaves;
        int rested = BreakTerms.Missed;

        // How much later than they need be the visits so far are for the break.
        long harm = 0;
        for (int position = 0; position < totals.Count; position++)
        {
            NeedTerms need = NeedAt(position);
            (_, int floor, int ceiling) = solution.Bookings[need.VisitOn(Day)];
            int leg = ClockLegAt(position + 1);
            int plain = StartAfter(unrested + leg, position, need, floor);
            int now = StartAfter(Rested(unrested, leg, position), position, need, floor);
            int earlier = StartAfter(rested + leg, position, need, floor);
            if (now <= ceiling && (earlier > ceiling || now <= earlier + harm))
            {
                (gap, earlier, harm) = (position, now, 0);
            }

            harm += Math.Max(
                0L, (long)earlier - Math.Max(plain, need.IsTied ? plain : solution.HoursOf(need, Day).Due));
            rested = earlier > ceiling ? BreakTerms.Missed : Math.Min(BreakTerms.Missed, earlier + need.Service);
            unrested = Math.Min(Ticks.Never, Math.Min(plain, ceiling) + need.Service);
        }

        int home = ClockLegAt(totals.Count + 1);
        int back = RestedReturn(unrested, home);
        return back <= Shift.Returns && (rested + home > Shift.Returns || back <= rested + home + harm)
            ? totals.Count
            : gap;
    }
}
