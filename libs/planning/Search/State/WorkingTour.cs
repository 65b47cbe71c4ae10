using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Hhc.Planning.Search;

/// <summary>A node of a tour, with the leg that arrives there.</summary>
internal struct TourStop
{
    public int Node;
    public int Need;
    public int Leg;
    public int MapLeg;

    /// <summary>The earliest time to leave here.</summary>
    public int Ready;

    /// <summary>The latest time to get here that keeps the rest of the day lawful.</summary>
    public int Latest;
}

/// <summary>The sums over a tour's stops, and what follows from them.</summary>
internal struct TourTotals
{
    public int Count;

    /// <summary>How many legs cannot be driven.</summary>
    public int Gaps;
    public long Road;
    public long MapRoad;
    public long Service;
    public long Extra;
    public long Margin;

    /// <summary>Expected ticks on the road.</summary>
    public double Travel;

    /// <summary>Capacity left; negative on an overloaded day.</summary>
    public long Room;

    public readonly long Overload => Math.Max(0, -Room);
}

/// <summary>
/// One operator's day as the search changes it. Stops 1 to Count are visits, with the base before and after. Totals
/// always match the stops; clock times are brought up to date when asked for, and then price a visit in constant time.
/// </summary>
internal sealed partial class WorkingTour
{
    public const int NoPosition = -1;

    private readonly Region region;
    private readonly LegTable legs;
    private readonly OperatorTerms terms;
    private readonly double pace;
    private readonly bool corrected;
    private readonly bool timed;
    private TourStop[] stops = new TourStop[2];
    private TourStop[] savedStops = [];
    private TourTotals totals;
    private TourTotals savedTotals;
    private Clock clock;
    private Clock savedClock;

    public WorkingTour(Region region, int op, int day)
    {
        this.region = region;
        legs = region.Legs;
        terms = region.Operators[op];
        pace = terms.Pace[day];
        corrected = region.Week.IsCorrected;
        timed = region.Week.HasWindows || terms.Returns < Ticks.Never;
        Operator = op;
        Day = day;
        stops[0].Node = stops[1].Node = region.BaseOf(op);
        Settle();
    }

    public int Operator { get; }

    public int Day { get; }

    public int Count => totals.Count;

    public ref readonly TourTotals Totals => ref totals;

    public ReadOnlySpan<TourStop> Visits => stops.AsSpan(1, totals.Count);

    /// <summary>Whether every leg can be driven and every window and the shift are kept.</summary>
    public bool IsDrivable => totals.Gaps == 0 && (!timed || CurrentClock() == Clock.OnTime);

    /// <summary>The price of a tick beyond capacity on this day.</summary>
    public double OverloadPrice { get; set; }

    /// <summary>Whether the step under way has saved this tour.</summary>
    public bool IsSaved { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PositionOf(int patient)
    {
        int position = 0;
        while (stops[position + 1].Node != patient)
        {
            position++;
        }

        return position;
    }

    /// <summary>
    /// Where a visit adds least travel and keeps the clock, as the number of visits that come before it.
    /// The position named by <paramref name="skip"/> is passed over.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int BestPosition(ReadOnlySpan<LegPair> row, int patient, in NeedTerms need, int skip) =>
        timed ? BestTimedPosition(row, patient, need, skip) : BestUntimedPosition(row, skip);

    /// <summary>What a visit at a position would add; false where a leg of it cannot be driven.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryPrice(
        ReadOnlySpan<LegPair> row, int patient, in NeedTerms need, int position, out double travel, out long room)
    {
        int legIn = row[stops[position].Node].In;
        int legOut = row[stops[position + 1].Node].Out;
        (travel, room) = Price(patient, need, position, legIn + legOut);
        return legIn < Ticks.NoWay && legOut < Ticks.NoWay;
    }

    /// <summary>The room that a visit at a position would leave, whatever the clock says.</summary>
    public long RoomWith(int patient, in NeedTerms need, int position)
    {
        int bothLegs = legs.Leg(stops[position].Node, patient) + legs.Leg(patient, stops[position + 1].Node);
        return Price(patient, need, position, bothLegs).Room;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Insert(int position, int patient, int need)
    {
        if (totals.Count + 3 > stops.Length)
        {
            Array.Resize(ref stops, Math.Max(12, 2 * stops.Length));
        }

        TourStop[] all = stops;
        for (int index = totals.Count + 1; index > position; index--)
        {
            all[index + 1] = all[index];
        }

        all[position + 1] = new TourStop { Node = patient, Need = need };
        Tally(region.Patients[patient].Needs[need], 1);
        Link(position + 1);
        Link(position + 2);
        Settle();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RemoveAt(int position)
    {
        TourStop[] all = stops;
        ref TourStop gone = ref all[position + 1];
        SetLeg(ref gone, 0, 0);
        Tally(region.Patients[gone.Node].Needs[gone.Need], -1);
        for (int index = position + 1; index <= totals.Count + 1; index++)
        {
            all[index] = all[index + 1];
        }

        Link(position + 1);
        Settle();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Save()
    {
        if (savedStops.Length < stops.Length)
        {
            savedStops = new TourStop[stops.Length];
        }

        stops.AsSpan(0, totals.Count + 2).CopyTo(savedStops);
        savedTotals = totals;
        savedClock = clock;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Restore()
    {
        (stops, savedStops) = (savedStops, stops);
        totals = savedTotals;
        clock = savedClock;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Travel, long Room) Price(int patient, in NeedTerms need, int position, int bothLegs)
    {
        ref TourStop next = ref stops[position + 1];
        int road = bothLegs - next.Leg;
        if (!corrected)
        {
            return (road, totals.Room - road - need.Service);
        }

        int mapRoad = legs.MapLeg(stops[position].Node, patient) + legs.MapLeg(patient, next.Node) - next.MapLeg;
        double expected = (pace * (totals.Road + road)) + (totals.Extra + need.Extra);
        long room = RoomAfter(totals.MapRoad + mapRoad, expected, totals.Margin + need.Margin);
        return (expected - totals.Travel, room - totals.Service - need.Service);
    }

    /// <summary>
    /// The hottest loop: no bounds checks, and the least of (added travel, position) without a branch.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int BestUntimedPosition(ReadOnlySpan<LegPair> row, int skip)
    {
        ref LegPair pairs = ref MemoryMarshal.GetReference(row);
        ref TourStop stop = ref MemoryMarshal.GetArrayDataReference(stops);
        long best = (1L << 62) | uint.MaxValue;
        int legIn = Unsafe.Add(ref pairs, stop.Node).In;
        for (int position = 0, count = totals.Count; position <= count; position++)
        {
            stop = ref Unsafe.Add(ref stop, 1);
            ref LegPair pair = ref Unsafe.Add(ref pairs, stop.Node);
            long gain = (((long)(legIn + pair.Out - stop.Leg) << 32) | (uint)position) - best;
            legIn = pair.In;
            if (position != skip)
            {
                best += gain & (gain >> 63);
            }
        }

        return (int)best;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Tally(in NeedTerms need, int sign)
    {
        totals.Count += sign;
        totals.Service += sign * need.Service;
        totals.Extra += sign * need.Extra;
        totals.Margin += sign * need.Margin;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Link(int index)
    {
        ref TourStop stop = ref stops[index];
        int previous = stops[index - 1].Node;
        int leg = legs.Leg(previous, stop.Node);
        SetLeg(ref stop, leg, corrected ? legs.MapLeg(previous, stop.Node) : leg);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetLeg(ref TourStop stop, int leg, int mapLeg)
    {
        totals.Gaps += (leg >= Ticks.NoWay ? 1 : 0) - (stop.Leg >= Ticks.NoWay ? 1 : 0);
        totals.Road += leg - stop.Leg;
        totals.MapRoad += mapLeg - stop.MapLeg;
        stop.Leg = leg;
        stop.MapLeg = mapLeg;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Settle()
    {
        totals.Travel = (pace * totals.Road) + totals.Extra;
        long room = corrected ? RoomAfter(totals.MapRoad, totals.Travel, totals.Margin) : terms.Capacity - totals.Road;
        totals.Room = room - totals.Service;
        clock = Clock.Stale;
    }

    /// <summary>Capacity less the longer of the map's tour and the expected one with its margin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long RoomAfter(long mapRoad, double expected, long margin) => terms.Capacity
        - Math.Max(mapRoad, double.ConvertToIntegerNative<long>(Ticks.Up(expected * terms.MarginFactor)) + margin);
}
