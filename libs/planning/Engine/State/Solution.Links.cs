using System.Runtime.CompilerServices;

namespace Hhc.Planning.Engine;

// Keeps tied visits in step. Their floors only rise while the clocks are settled, so that always ends; and they drop
// again where something that held them has gone. Tours with no tied visit cost nothing here.
internal sealed partial class Solution
{
    /// <summary>A delay that is still spreading after this many rounds has gone round a cycle.</summary>
    private const int MostRounds = 40;

    private readonly Pile<(int Need, int Day)> raised = new();
    private readonly Pile<(int Need, int Day)> released = new();
    private readonly Pile<int> stale = new();
    private int[] starts = new int[64];
    private bool maxIsStale;

    /// <summary>Whether some tied visit has yet to be brought into step with the others.</summary>
    public bool IsOutOfStep => raised.Count > 0;

    /// <summary>The tour at which the last failure to settle showed.</summary>
    public WorkingTour? Culprit { get; set; }

    /// <summary>
    /// Times the stale tours, and delays whatever must wait for them. False where tied visits cannot be kept in step;
    /// the solution must then be rolled back. Any other broken rule shows in the sums.
    /// </summary>
    /// <param name="cause">A visit just added to a lawful state. A delay that comes back to it would never end.</param>
    /// <param name="mostLateness">It also gives up once the sum of lateness is beyond this.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Settle(int cause = Model.Nobody, long mostLateness = long.MaxValue) =>
        (stale.Count | raised.Count) == 0 || Spread(cause, mostLateness);

    /// <summary>
    /// Narrows the hours of a visit that is looking for a gap to those that its linked visits leave it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Narrow(ref Request request, int day)
    {
        (request.Floor, request.Ceiling, request.Convenient) = (request.Need.Opens, request.Need.Closes, Ticks.Never);
        foreach (Link link in request.Need.Links)
        {
            if (link.Kind != LinkKind.EitherFirst && TourOf(link.Other, day) is { } tour)
            {
                (int lawful, int onTime) = tour.LatestStartAt(tour.PositionOf(link.Other));
                request.Floor = (int)Math.Max(request.Floor, Bookings[link.Other.VisitOn(day)].Floor + link.Lag);
                request.Ceiling = (int)Math.Clamp(lawful - link.Lead, -1, request.Ceiling);
                request.Convenient = (int)Math.Clamp(onTime - link.Lead, 0, request.Convenient);
            }
        }
    }

    /// <summary>Whether a tour has a visit that must start together with this need's, and so by someone else.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HasPartner(WorkingTour tour, NeedTerms need)
    {
        foreach (Link link in need.Links)
        {
            if (link.Kind == LinkKind.Together && Bookings[link.Other.VisitOn(tour.Day)].Tour == tour.Index)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Gives a visit other hours than its window's, for as long as it stays in its tour.</summary>
    public void Hold(NeedTerms need, int day, int floor, int ceiling)
    {
        WorkingTour tour = TourOf(need, day)!;
        Save(tour);
        Book(need, day, new Booking(tour.Index, floor, ceiling));
        tour.Totals.Timed++;
        MakeStale(tour);
        raised.Add((need.Number, day));
    }

    /// <summary>Lets every tied visit of a tour start as early as it can again.</summary>
    public void Release(WorkingTour tour)
    {
        Save(tour);
        tour.Totals.Waits = 0;
        Release(tour, 0, null, 0);
    }

    /// <summary>Whether a tour ends later than it did at a mark.</summary>
    public bool EndsLater(in Mark mark)
    {
        foreach (ref SavedTour saved in savedTours.Items[mark.Tours..])
        {
            if (tours[saved.Index]!.Totals.Timing.Back > saved.Totals.Timing.Back)
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Spread(int cause, long mostLateness)
    {
        int causeFloor = 0;
        for (int round = 0; stale.Count + raised.Count > 0; round++)
        {
            int count = stale.Count;
            for (int index = 0; index < count; index++)
            {
                if (!Retime(tours[stale[index]]!))
                {
                    return false;
                }
            }

            stale.Items[count..].CopyTo(stale.Items);
            stale.Count -= count;
            if (round > MostRounds || sums.Lateness > mostLateness
                || (round > 1 && cause >= 0 && Bookings[cause].Floor > causeFloor))
            {
                return false;
            }

            causeFloor = cause >= 0 ? Bookings[cause].Floor : 0;
            count = raised.Count;
            for (int index = 0; index < count; index++)
            {
                if (!Pass(Model.Needs[raised[index].Need], raised[index].Day))
                {
                    return false;
                }
            }

            raised.Items[count..].CopyTo(raised.Items);
            raised.Count -= count;
        }

        foreach (WorkingTour tour in maxIsStale && sums.Lateness > 0 ? Tours : [])
        {
            sums.MaxLateness = Math.Max(sums.MaxLateness, tour.Totals.Timing.MaxLateness);
        }

        maxIsStale = false;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MakeStale(WorkingTour tour)
    {
        if (!tour.IsStale)
        {
            ref Timing timing = ref tour.Totals.Timing;
            sums.Add(timing, -1);
            if (timing.MaxLateness > 0 && timing.MaxLateness >= sums.MaxLateness)
            {
                (sums.MaxLateness, maxIsStale) = (0, true);
            }

            timing = default;
            tour.IsStale = true;
            stale.Add(tour.Index);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Retime(WorkingTour tour)
    {
        Culprit = tour;
        tour.IsStale = false;
        ref Timing timing = ref tour.Totals.Timing;
        if (!tour.IsFree)
        {
            starts = starts.Length < tour.Count ? new int[2 * tour.Count] : starts;
            timing = tour.Walk(starts);
            tour.Totals.Waits = timing.Waits;
            sums.Add(timing, 1);
            sums.MaxLateness = Math.Max(sums.MaxLateness, timing.MaxLateness);
        }

        for (int position = 0, left = tour.Totals.Tied; left > 0 && timing.Fault == 0; position++)
        {
            NeedTerms need = tour.NeedAt(position);
            Booking booking = Bookings[need.VisitOn(tour.Day)];
            left -= need.IsTied ? 1 : 0;
            if (need.IsTied && starts[position] > booking.Floor)
            {
                Book(need, tour.Day, booking with { Floor = starts[position] });
                raised.Add((need.Number, tour.Day));
            }
        }

        foreach (int later in tour.Shift.Holds)
        {
            HoldUp(tours[later]!);
        }

        return timing.Fault == 0 || tour.Totals.Tied == 0;
    }

    /// <summary>An operator is back from one tour, and has rested, before leaving for the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void HoldUp(WorkingTour next)
    {
        int spill = 0;
        foreach ((int shift, int offset) in next.Shift.HeldBy)
        {
            ref Timing timing = ref tours[shift]!.Totals.Timing;
            spill = timing.Fault > 0 || timing.Back == 0 ? spill : Math.Max(spill, timing.Back - offset);
        }

        spill = spill > next.Shift.Leaves ? spill : 0;
        if (spill != next.Totals.Spill)
        {
            Save(next);
            next.Totals.Spill = spill;
            MakeStale(next);
        }
    }

    /// <summary>Starts a new visit no earlier than the visits that it is linked to allow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FollowLinks(NeedTerms need, int day)
    {
        ref Booking booking = ref Bookings[need.VisitOn(day)];
        foreach (Link link in need.Links)
        {
            if (link.Kind != LinkKind.EitherFirst && Bookings[link.Other.VisitOn(day)] is { Tour: >= 0 } other)
            {
                booking.Floor = (int)Math.Clamp(other.Floor + link.Lag, booking.Floor, BreakTerms.Missed);
            }
        }

        raised.Add((need.Number, day));
    }

    /// <summary>Delays whichever end of each of a visit's links must wait.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Pass(NeedTerms need, int day)
    {
        foreach (Link link in IsMade(need, day) ? need.Links : [])
        {
            int otherDay = link.DayFrom(day, Model.Timeline);
            if (otherDay < 0 || Bookings[link.Other.VisitOn(otherDay)] is not { Tour: >= 0 } theirs)
            {
                continue;
            }

            Booking mine = Bookings[need.VisitOn(day)];
            Culprit = tours[mine.Tour];
            long push = mine.Floor + link.Lead - theirs.Floor;
            long pull = theirs.Floor + link.Lag - mine.Floor;
            if (link.Kind == LinkKind.EitherFirst)
            {
                if (push <= 0 || pull <= 0 || mine.Tour == theirs.Tour)
                {
                    continue;
                }

                bool pushes = CanWait(link.Other, otherDay, push) && (push <= pull || !CanWait(need, day, pull));
                (push, pull) = pushes ? (push, 0L) : (0, pull);
            }

            if ((link.Kind == LinkKind.Together && mine.Tour == theirs.Tour)
                || !Delay(link.Other, otherDay, push) || !Delay(need, day, pull))
            {
                return false;
            }
        }

        return true;
    }

    private bool CanWait(NeedTerms need, int day, long ticks)
    {
        WorkingTour tour = TourOf(need, day)!;
        return Bookings[need.VisitOn(day)].Floor + ticks <= tour.LatestStartAt(tour.PositionOf(need)).Lawful;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Delay(NeedTerms need, int day, long ticks)
    {
        Booking booking = Bookings[need.VisitOn(day)];
        if (ticks > 0 && booking.Floor + ticks <= booking.Ceiling)
        {
            SetFloor(need, day, booking, (int)(booking.Floor + ticks));
        }

        return ticks <= 0 || booking.Floor + ticks <= booking.Ceiling;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetFloor(NeedTerms need, int day, Booking booking, int floor)
    {
        WorkingTour tour = tours[booking.Tour]!;
        Save(tour);
        Book(need, day, booking with { Floor = floor });
        MakeStale(tour);
        raised.Add((need.Number, day));
    }

    /// <summary>Forgets the start of every tied visit that one which has gone may have held, directly or not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Release(WorkingTour tour, int position, NeedTerms? gone, int floor)
    {
        ReleaseHeldBy(tour, position, gone, floor);
        while (released.Count > 0)
        {
            (int number, int day) = released[--released.Count];
            NeedTerms need = Model.Needs[number];
            Booking booking = Bookings[need.VisitOn(day)];
            if (HoursOf(need, day).Opens is int opens && booking.Floor > opens && !cares[need.Patient].IsFixed)
            {
                SetFloor(need, day, booking, opens);
                ReleaseHeldBy(tours[booking.Tour]!, tours[booking.Tour]!.PositionOf(need) + 1, need, booking.Floor);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ReleaseHeldBy(WorkingTour tour, int position, NeedTerms? holder, int floor)
    {
        // A visit that is waited for is not held by those before it, and shields those after it.
        for (; position < tour.Count && (position >= 63 || (tour.Totals.Waits & (1UL << position)) == 0); position++)
        {
            NeedTerms need = tour.NeedAt(position);
            if (need.IsTied && Bookings[need.VisitOn(tour.Day)].Floor > HoursOf(need, tour.Day).Opens)
            {
                released.Add((need.Number, tour.Day));
            }
        }

        foreach (Link link in holder?.Links ?? [])
        {
            int day = link.DayFrom(tour.Day, Model.Timeline);
            if (day >= 0 && Bookings[link.Other.VisitOn(day)] is { Tour: >= 0 } other
                && other.Floor == floor + link.Lead)
            {
                released.Add((link.Other.Number, day));
            }
        }
    }
}
