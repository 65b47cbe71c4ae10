using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Hhc.Planning.Engine;

// Finds a visit its gap. The marks give the earliest and latest time at each stop, so each gap takes constant time.
// They are exact for windows and breaks, and hopeful for the rest, which only Walk judges.
internal sealed partial class WorkingTour
{
    /// <summary>The rows of marks. The earliest time to leave a stop, without a break so far.</summary>
    private const int Ready = 0;

    /// <summary>The latest arrival that keeps the rest of the day lawful, with no break to come.</summary>
    private const int Latest = 1;

    /// <summary>The latest arrival that makes no visit later than it is due, or told.</summary>
    private const int LatestOnTime = 2;

    /// <summary>As <see cref="Ready"/> after the break, and as <see cref="Latest"/> before it.</summary>
    private const int ReadyRested = 3;
    private const int LatestUnrested = 4;

    private readonly bool mayBeLate = solution.Model.MayBeLate;
    private readonly bool pricesClock = solution.Model.PricesClock;
    private readonly bool standsAlone = shift is { Holds: [], Away: [], BoundFor: Model.Nobody };
    private int[] marks = [];
    private long markedVersion = -1;

    /// <summary>Whether a gap's figures are all that a visit there would change.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsExactFor(NeedTerms need) => totals.Tied == 0 && !need.IsTied && standsAlone
        && ((IsUntimed && !need.IsTimedOn(Day)) || !pricesClock);

    /// <summary>The best gap that keeps the clock. Ties go to the later one.</summary>
    /// <param name="request">The visit.</param>
    /// <param name="after">Only gaps that rank after this count.</param>
    /// <param name="lateWeight">What a tick of lateness is worth in ticks of travel.</param>
    /// <param name="gap">The result.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryFindGap(in Request request, long after, double lateWeight, out Gap gap)
    {
        if (after == Gap.First && !corrected && IsUntimed && !request.Need.IsTimedOn(Day))
        {
            gap = ShortestGap(request.Row);
            long work = (long)gap.Road + request.Need.Service;
            if (work <= totals.Headroom || totals.Workload + work > Shift.Returns - Shift.Leaves)
            {
                return work <= totals.Headroom;
            }
        }

        return TryTimedGap(request, after, lateWeight, out gap);
    }

    /// <summary>The gap that adds least travel, whatever the clock says.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Gap ShortestGap(LegRow row) => Scan(row, Unsafe.NullRef<Request>(), false, 0);

    /// <summary>The expected travel that a visit would add in a gap, and the room that it would leave.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (long Travel, long Room) Effect(in Request request, in Gap gap)
    {
        NeedTerms need = request.Need;
        if (!corrected)
        {
            return (gap.Road, Shift.Capacity - totals.Workload - gap.Road - need.Service);
        }

        int mapRoad = legs.MapLeg(Cell(0, gap.Position), request.Node + offset)
            + legs.MapLeg(request.Node + offset, Cell(0, gap.Position + 1)) - Cell(MapLegRow, gap.Position + 1);
        long expected = Expected(totals.Road + gap.Road, totals.Extra + need.Extra);
        long room = RoomAfter(totals.MapRoad + mapRoad, expected, totals.Margin + need.Margin);
        return (expected - totals.Travel, room - totals.Service - need.Service);
    }

    /// <summary>The fees that a visit would add, with the travel that it adds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long FeesWith(in Request request, long travel) => FeeOf(request.Need, request.Node + offset, totals.Count)
        + tariff.FeeOfOvertime(Shift, totals.Workload + travel + request.Need.Service)
        - tariff.FeeOfOvertime(Shift, totals.Workload);

    /// <summary>The latest start of a visit, and the latest that makes none late.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Lawful, int OnTime) LatestStartAt(int position)
    {
        Survey();
        return (Mark(Latest, position + 1), Mark(mayBeLate ? LatestOnTime : Latest, position + 1));
    }

    /// <summary>The earliest and the latest start that a gap leaves a visit, going by the map.</summary>
    public unsafe (long From, long To) StartsIn(in Request request, int position)
    {
        Survey();
        long latest = (long)Mark(Latest, position + 1) - request.Row.Out[Cell(0, position + 1)] - request.Need.Service;
        return (Math.Max(request.Floor, Mark(Ready, position) + request.Row.In[Cell(0, position)]),
            Math.Min(request.Ceiling, latest));
    }

    /// <summary>The earliest time to leave a stop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ReadyAt(int stop)
    {
        Survey();
        return Mark(Ready, stop);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long RankOf(long cost, int position) => (cost << 16) | (uint)(ushort.MaxValue - position);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe Vector256<int> Gather(int* row, ref int at) => Avx2.IsSupported
        ? Avx2.GatherVector256(row, Vector256.LoadUnsafe(ref at), sizeof(int))
        : Vector256.Create(
            row[at], row[Unsafe.Add(ref at, 1)], row[Unsafe.Add(ref at, 2)], row[Unsafe.Add(ref at, 3)],
            row[Unsafe.Add(ref at, 4)], row[Unsafe.Add(ref at, 5)], row[Unsafe.Add(ref at, 6)],
            row[Unsafe.Add(ref at, 7)]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref int Mark(int row, int stop) =>
        ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(marks), (uint)((row * stride) + stop));

    /// <summary>The vector's best gap is the answer, unless it leaves no room for the break.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe bool TryTimedGap(in Request request, long after, double lateWeight, out Gap gap)
    {
        Survey();
        if (after != Gap.First || corrected)
        {
            return TryEachGap(request, after, lateWeight, out gap);
        }

        gap = Scan(request.Row, request, true, (float)lateWeight);
        if (gap.Road >= Ticks.NoWay / 2)
        {
            return false;
        }

        (int legIn, int legOut) = (request.Row.In[Cell(0, gap.Position)], request.Row.Out[Cell(0, gap.Position + 1)]);
        gap.Road = legIn + legOut - Cell(LegRow, gap.Position + 1);
        gap.Lateness = LatenessAt(request, gap.Position, legIn, legOut);
        gap.Rank = RankOf(gap.Road + (long)(lateWeight * gap.Lateness), gap.Position);
        return !MustRest((long)gap.Road + request.Need.Service) || LeavesBreak(request, gap.Position, legIn, legOut)
            || TryEachGap(request, after, lateWeight, out gap);
    }

    /// <summary>The visit's own, and the least that it passes on to its tour or to a linked visit's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int LatenessAt(in Request request, int position, int legIn, int legOut)
    {
        int start = Math.Max(Mark(Ready, position) + legIn, request.Floor);
        int passedOn = Math.Max(
            start - request.Convenient, start + request.Need.Service + legOut - Mark(LatestOnTime, position + 1));
        return mayBeLate ? Math.Max(0, start - request.Due) + Math.Max(0, passedOn) : 0;
    }

    /// <summary>The hottest loop: eight gaps at a time, with no branch on what they cost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private unsafe Gap Scan(LegRow row, in Request request, bool timed, float lateWeight)
    {
        const int Closed = 2 * Ticks.NoWay;
        Vector256<int> lanes = Vector256<int>.Indices;
        long best = RankOf(Closed, 0);
        for (int at = 0; at <= totals.Count && (!timed || Mark(Ready, at) <= request.Ceiling); at += Lanes)
        {
            Vector256<int> legIn = Gather(row.In, ref Cell(0, at));
            Vector256<int> legOut = Gather(row.Out, ref Cell(0, at + 1));
            Vector256<int> closed = Vector256.GreaterThan(lanes, Vector256.Create(totals.Count - at))
                | Vector256.GreaterThan(Vector256.Max(legIn, legOut), Vector256.Create(Ticks.NoWay - 1));
            Vector256<int> road = legIn + legOut - Vector256.LoadUnsafe(ref Cell(LegRow, at + 1));
            if (timed)
            {
                var start = Vector256.Max(
                    Vector256.LoadUnsafe(ref Mark(Ready, at)) + legIn, Vector256.Create(request.Floor));
                Vector256<int> arrival = start + legOut + Vector256.Create(request.Need.Service);
                closed |= Vector256.GreaterThan(start, Vector256.Create(request.Ceiling))
                    | Vector256.GreaterThan(arrival, Vector256.LoadUnsafe(ref Mark(Latest, at + 1)));
                if (mayBeLate)
                {
                    var passedOn = Vector256.Max(
                        start - Vector256.Create(request.Convenient),
                        arrival - Vector256.LoadUnsafe(ref Mark(LatestOnTime, at + 1)));
                    Vector256<int> late = Vector256.Max(start - Vector256.Create(request.Due), default)
                        + Vector256.Max(passedOn, default);
                    road += Vector256.ConvertToInt32Native(Vector256.MinNative(
                        Vector256.ConvertToSingle(late) * lateWeight, Vector256.Create(Ticks.NoWay / 4f)));
                }
            }

            Vector256<int> keys = (Vector256.ConditionalSelect(closed, Vector256.Create(Closed), road) << 3)
                | (Vector256.Create(Lanes - 1) - lanes);
            var least = Vector128.Min(keys.GetLower(), keys.GetUpper());
            least = Vector128.Min(least, Vector128.Shuffle(least, Vector128.Create(2, 3, 0, 1)));
            int key = Vector128.Min(least, Vector128.Shuffle(least, Vector128.Create(1, 0, 3, 2))).ToScalar();
            long gain = RankOf(key >> 3, at + Lanes - 1 - (key & (Lanes - 1))) - best;
            best += gain & (gain >> 63);
        }

        return new Gap
        {
            Position = ushort.MaxValue - (int)(best & ushort.MaxValue),
            Road = (int)(best >> 16),
            Rank = best,
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe bool TryEachGap(in Request request, long after, double lateWeight, out Gap gap)
    {
        gap = new Gap { Rank = long.MaxValue };
        for (int position = 0; position <= totals.Count && Mark(Ready, position) <= request.Ceiling; position++)
        {
            (int from, int to) = (Cell(0, position), Cell(0, position + 1));
            (int legIn, int legOut) = (request.Row.In[from], request.Row.Out[to]);
            int road = legIn + legOut - Cell(LegRow, position + 1);
            if (RankOf(road, position) >= gap.Rank || Math.Max(legIn, legOut) >= Ticks.NoWay)
            {
                continue;
            }

            if (corrected)
            {
                (legIn, legOut) = OnTheClock(request, position, legIn, legOut);
            }

            if (!Fits(request, position, legIn, legOut, road))
            {
                continue;
            }

            int late = LatenessAt(request, position, legIn, legOut);
            long rank = RankOf(road + (long)(lateWeight * late), position);
            if (rank > after && rank < gap.Rank)
            {
                gap = new Gap { Position = position, Road = road, Lateness = late, Rank = rank };
            }
        }

        return gap.Rank != long.MaxValue;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int In, int Out) OnTheClock(in Request request, int position, int legIn, int legOut) => (
        ClockLeg(legIn, legs.MapLeg(Cell(0, position), request.Node + offset), request.Need.Extra),
        ClockLeg(legOut, legs.MapLeg(request.Node + offset, Cell(0, position + 1)),
            position < totals.Count ? NeedAt(position).Extra : 0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Fits(in Request request, int position, int legIn, int legOut, int road)
    {
        int start = Math.Max(Mark(Ready, position) + legIn, request.Floor);
        return start <= request.Ceiling && start + request.Need.Service + legOut <= Mark(Latest, position + 1)
            && (!MustRest((long)road + request.Need.Service) || LeavesBreak(request, position, legIn, legOut));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool MustRest(long more) => NeedsBreak(more) && tariff.MissedBreak is null;

    /// <summary>Whether the break fits somewhere after the visit, or somewhere before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool LeavesBreak(in Request request, int position, int legIn, int legOut)
    {
        int end = Math.Max(Mark(Ready, position) + legIn, request.Floor) + request.Need.Service;
        int latest = Mark(Latest, position + 1);
        if (end + legOut <= Mark(LatestUnrested, position + 1) || Shift.Break.Arrival(end, legOut, false) <= latest)
        {
            return true;
        }

        int arrival = Math.Min(Mark(ReadyRested, position) + legIn, Rested(Mark(Ready, position), legIn, position));
        int start = Math.Max(arrival, request.Floor);
        return start <= request.Ceiling && start + request.Need.Service + legOut <= latest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Survey()
    {
        if (markedVersion != Version)
        {
            MarkAll();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MarkAll()
    {
        markedVersion = Version;
        marks = marks.Length < 5 * stride ? new int[5 * stride] : marks;
        Booking[] bookings = solution.Bookings;
        BreakTerms rest = Shift.Break;
        int last = totals.Count + 1;
        int now = Mark(Ready, 0) = Leaves;
        int rested = Mark(ReadyRested, 0) = BreakTerms.Missed;
        for (int stop = 1; stop < last; stop++)
        {
            NeedTerms need = NeedAt(stop - 1);
            (_, int floor, int ceiling) = bookings[need.VisitOn(Day)];
            int leg = ClockLegAt(stop);
            if (rest.Exists)
            {
                int start = Math.Max(Math.Min(rested + leg, Rested(now, leg, stop - 1)), floor);
                rested = Mark(ReadyRested, stop) =
                    start > ceiling ? BreakTerms.Missed : Math.Min(BreakTerms.Missed, start + need.Service);
            }

            now = Mark(Ready, stop) = Math.Min(Ticks.Never, Math.Max(now + leg, floor) + need.Service);
        }

        int latest = Mark(Latest, last) = Shift.Returns;
        int onTime = Mark(LatestOnTime, last) = Math.Min(Shift.Ends, Shift.Returns);
        int unrested = Mark(LatestUnrested, last) = Math.Min(Shift.Returns, rest.Closes);
        for (int stop = last - 1; stop > 0; stop--)
        {
            NeedTerms need = NeedAt(stop - 1);
            (_, int floor, int ceiling) = bookings[need.VisitOn(Day)];
            int leg = ClockLegAt(stop + 1);
            if (rest.Exists)
            {
                unrested = Math.Min(
                    ceiling, Math.Max(unrested - leg, rest.LatestDeparture(latest, leg)) - need.Service);
                unrested = Mark(LatestUnrested, stop) = unrested < floor ? -1 : unrested;
            }

            latest = Math.Min(ceiling, latest - leg - need.Service);
            latest = Mark(Latest, stop) = latest < floor ? -1 : latest;
            if (mayBeLate)
            {
                int toldStart = need.Told is { } told && told.Operator == Operator ? told.Start : Ticks.Never;
                int due = Math.Min(Math.Min(solution.HoursOf(need, Day).Due, toldStart), onTime - leg - need.Service);
                onTime = Mark(LatestOnTime, stop) = Math.Min(latest, Math.Max(due, Mark(Ready, stop) - need.Service));
            }
        }
    }
}
