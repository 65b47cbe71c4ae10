using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Hhc.Planning.Engine;

/// <summary>The sums over a tour's stops, and what follows from them.</summary>
internal struct TourTotals
{
    public int Count;

    /// <summary>How many of its visits need a clock.</summary>
    public int Timed;

    /// <summary>How many have a window.</summary>
    public int Windows;

    /// <summary>How many are tied to other visits.</summary>
    public int Tied;

    /// <summary>
    /// When the operator is free after earlier tours, where that is after the shift begins; else 0.
    /// </summary>
    public int Spill;

    /// <summary>Its last <see cref="Timing.Waits"/>, moved along as visits come and go.</summary>
    public ulong Waits;

    public long Road;
    public long MapRoad;
    public long Service;
    public long Extra;
    public long Margin;
    public long VisitFees;

    /// <summary>Expected ticks on the road.</summary>
    public long Travel;

    /// <summary>Capacity left; negative on an overloaded day.</summary>
    public long Room;

    /// <summary>The work that it can take on before even visits with no window need a clock.</summary>
    public long Headroom;

    /// <summary>All zero while the tour is stale, and where it needs no clock.</summary>
    public Timing Timing;

    public readonly long Workload => Travel + Service;

    public readonly long Overload => Math.Max(0, -Room);

    /// <summary>What it takes of its week's limit.</summary>
    public readonly long LoadIn(Shift shift) => Count == 0 ? 0 : Math.Max(0, shift.Capacity - Room - shift.WayBack);
}

/// <summary>
/// One shift's visits as the search changes them. Stops 1 to Count are visits, with the shift's two ends before and
/// after. A position, or gap, is the number of visits that come before it. Each kind of fact about the stops is a row
/// of its own, so that a vector moves or prices eight stops at once. Only its <see cref="Solution"/> changes it.
/// </summary>
internal sealed partial class WorkingTour(Solution solution, Shift shift)
{
    private const int Lanes = 8;

    /// <summary>
    /// The rows: each stop's node and need, and the leg that arrives there, as expected and on the map.
    /// </summary>
    private const int NeedRow = 1;
    private const int LegRow = 2;
    private const int MapLegRow = 3;

    private readonly NeedTerms[] needs = solution.Model.Needs;
    private readonly LegTable legs = solution.Legs;
    private readonly Tariff tariff = solution.Model.Tariff;
    private readonly bool corrected = solution.Model.IsCorrected;
    private readonly int rows = solution.Model.IsCorrected ? 4 : 3;
    private int[] cells = new int[4 * 2 * Lanes];

    /// <summary>The length of a row. It leaves a vector's room after the last stop.</summary>
    private int stride = 2 * Lanes;

    /// <summary>Added to every node, so that legs are those of the operator's mode.</summary>
    private int offset;
    private TourTotals totals;

    public Shift Shift { get; } = shift;

    public int Index { get; } = shift.Index;

    public int Operator { get; } = shift.Operator.Index;

    public int Day { get; } = shift.Day;

    /// <summary>Numbers the operator's week among all that have a limit; negative where it has none.</summary>
    public int Week { get; } = shift.Operator.WeekLimits is { } limits
        ? (shift.Operator.Index * limits.Length) + solution.Model.Timeline.WeekOf(shift.Day)
        : -1;

    public int Count => totals.Count;

    public ref TourTotals Totals => ref totals;

    /// <summary>The numbers of its visits' needs, in order.</summary>
    public ReadOnlySpan<int> Needs
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateReadOnlySpan(ref Cell(NeedRow, 1), totals.Count);
    }

    /// <summary>The price of a tick beyond capacity on this day.</summary>
    public double OverloadPrice { get; set; }

    /// <summary>Differs between any two states of the tour, and comes back when a state does.</summary>
    public long Version { get; set; }

    /// <summary>The stretch of the journal in which it was last saved.</summary>
    public long SavedIn { get; set; }

    /// <summary>Whether it has changed since it was last timed.</summary>
    public bool IsStale { get; set; }

    /// <summary>Whether it is sure to keep every rule of the clock, at no cost.</summary>
    public bool IsFree
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => totals.Count == 0 || (IsUntimed && totals.Headroom >= 0);
    }

    public bool IsUntimed => (totals.Timed | totals.Spill) == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public NeedTerms NeedAt(int position) => needs[Cell(NeedRow, position + 1)];

    /// <summary>The need must be in the tour.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PositionOf(NeedTerms need)
    {
        for (int position = 0; ; position += Lanes)
        {
            uint found = Vector256.Equals(
                Vector256.LoadUnsafe(ref Cell(NeedRow, position + 1)), Vector256.Create(need.Number))
                .ExtractMostSignificantBits();
            if (found != 0)
            {
                return position + BitOperations.TrailingZeroCount(found);
            }
        }
    }

    /// <summary>Empties the tour, for a part that numbers its nodes afresh.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reset(int from, int to)
    {
        Array.Clear(cells);
        totals = default;
        offset = legs.OffsetOf(Shift.Operator);
        (Cell(0, 0), Cell(0, 1)) = (from + offset, to + offset);
        Link(1);
        Reckon();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Insert(int position, NeedTerms need, int node)
    {
        if (totals.Count + 3 + Lanes > stride)
        {
            Grow();
        }

        node += offset;
        Tally(need, node, 1);
        totals.Waits = (totals.Waits & Before(position)) | ((totals.Waits & ~Before(position)) << 1);
        int at = position + 1;
        for (int from = at + ((totals.Count - at) & -Lanes); from >= at; from -= Lanes)
        {
            Move(from, from + 1);
        }

        (Cell(0, at), Cell(NeedRow, at), Cell(LegRow, at), Cell(MapLegRow, at)) = (node, need.Number, 0, 0);
        Link(at);
        Link(at + 1);
        Reckon();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RemoveAt(int position, NeedTerms need)
    {
        int at = position + 1;
        int node = Cell(0, at);
        totals.Road -= Cell(LegRow, at);
        totals.MapRoad -= corrected ? Cell(MapLegRow, at) : 0;
        for (int to = at; to <= totals.Count; to += Lanes)
        {
            Move(to + 1, to);
        }

        Tally(need, node, -1);
        totals.Waits = (totals.Waits & Before(position)) | ((totals.Waits >> 1) & ~Before(position));
        Link(at);
        Reckon();
    }

    /// <summary>How many cells <see cref="Save"/> takes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SavedLength() => rows * ((totals.Count + 1 + Lanes) & -Lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Save(ref int copy)
    {
        for (int at = 0, last = totals.Count + 1; at <= last; at += Lanes)
        {
            for (int row = 0; row < rows; row++, copy = ref Unsafe.Add(ref copy, Lanes))
            {
                Vector256.LoadUnsafe(ref Cell(row, at)).StoreUnsafe(ref copy);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Restore(ref int copy, in TourTotals saved)
    {
        totals = saved;
        for (int at = 0, last = saved.Count + 1; at <= last; at += Lanes)
        {
            for (int row = 0; row < rows; row++, copy = ref Unsafe.Add(ref copy, Lanes))
            {
                Vector256.LoadUnsafe(ref copy).StoreUnsafe(ref Cell(row, at));
            }
        }
    }

    /// <summary>The node of a stop, with the offset of its mode.</summary>
    public int NodeAt(int stop) => Cell(0, stop);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Before(int position) => (1UL << Math.Min(position, 63)) - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref int Cell(int row, int stop) =>
        ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(cells), (uint)((row * stride) + stop));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Move(int from, int to)
    {
        Vector256.LoadUnsafe(ref Cell(0, from)).StoreUnsafe(ref Cell(0, to));
        Vector256.LoadUnsafe(ref Cell(NeedRow, from)).StoreUnsafe(ref Cell(NeedRow, to));
        Vector256.LoadUnsafe(ref Cell(LegRow, from)).StoreUnsafe(ref Cell(LegRow, to));
        if (corrected)
        {
            Vector256.LoadUnsafe(ref Cell(MapLegRow, from)).StoreUnsafe(ref Cell(MapLegRow, to));
        }
    }

    private void Grow()
    {
        int[] larger = new int[2 * cells.Length];
        for (int row = 0; row <= MapLegRow; row++)
        {
            cells.AsSpan(row * stride, stride).CopyTo(larger.AsSpan(2 * row * stride));
        }

        (cells, stride) = (larger, 2 * stride);

        // The marks have the old stride, even if the version that they were made for comes back.
        markedVersion = -1;
    }

    /// <summary>Counts a visit that is about to be added (1), or has just been taken out (-1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Tally(NeedTerms need, int node, int sign)
    {
        if (!tariff.IsFlat)
        {
            totals.VisitFees += sign * FeeOf(need, node, totals.Count + Math.Min(0, sign));
        }

        totals.Count += sign;
        totals.Service += sign * need.Service;
        if (need.IsTimedOn(Day))
        {
            totals.Timed += sign;
            totals.Windows += need.HasWindow || need.ChoosesOn(Day) ? sign : 0;
            totals.Tied += need.IsTied ? sign : 0;
        }

        if (corrected)
        {
            totals.Extra += sign * need.Extra;
            totals.Margin += sign * need.Margin;
        }
    }

    /// <summary>A stranger is one only at the first of a day's visits.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private long FeeOf(NeedTerms need, int node, int others) => tariff.FeeOf(need, Operator)
        + (need.Told is { } told && !told.Known[Operator] && !cells.AsSpan(1, others).Contains(node)
            ? Tariff.Stranger
            : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Link(int stop)
    {
        (int from, int to) = (Cell(0, stop - 1), Cell(0, stop));
        bool staysIn = totals.Count == 0 && !Shift.IsUnderWay;
        int leg = staysIn ? 0 : legs.Leg(from, to);
        totals.Road += leg - Cell(LegRow, stop);
        Cell(LegRow, stop) = leg;
        if (corrected)
        {
            leg = staysIn ? 0 : legs.MapLeg(from, to);
            totals.MapRoad += leg - Cell(MapLegRow, stop);
            Cell(MapLegRow, stop) = leg;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reckon()
    {
        (long travel, long room, long span) = (totals.Road, Shift.Capacity - totals.Road, totals.Road);
        if (corrected)
        {
            // Each leg takes the longer of two times on the clock, and so no more than their sum.
            travel = Expected(totals.Road, totals.Extra);
            (room, span) =
                (RoomAfter(totals.MapRoad, travel, totals.Margin), travel + totals.MapRoad + totals.Count + 1);
        }

        (totals.Travel, totals.Headroom) = (travel, Shift.FreeSpan - span - totals.Service);
        totals.Room = totals.Count == 0 ? Math.Max(0, room) : room - totals.Service;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long Expected(long road, long extra) => (long)Ticks.Up(Shift.Pace * road) + extra;

    /// <summary>Capacity less the longer of the map's tour and the expected one with its margin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long RoomAfter(long mapRoad, long expected, long margin) =>
        Shift.Capacity - Math.Max(mapRoad, (long)Ticks.Up(expected * Shift.Operator.MarginFactor) + margin);
}
