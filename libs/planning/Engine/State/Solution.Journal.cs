using System.Runtime.CompilerServices;

namespace Hhc.Planning.Engine;

/// <summary>A settled state of a solution to come back to.</summary>
internal readonly record struct Mark(
    int Bookings, int Tours, int Cells, int Hours, int Verdicts, Sums Sums, double OverloadCost);

/// <summary>A tour as it was before a change.</summary>
internal struct SavedTour
{
    public int Index;
    public int Operator;
    public int Cells;
    public long Version;
    public TourTotals Totals;
}

// What has changed since the last step was kept, and the way back.
internal sealed partial class Solution
{
    private readonly Pile<(int Need, int Day, Booking Was)> savedBookings = new();
    private readonly Pile<SavedTour> savedTours = new();
    private int[] savedCells = new int[1024];
    private int usedCells;

    /// <summary>Counts the stretches of the journal between marks. A tour is saved once in each.</summary>
    private long stretch = 1;
    private long versions;

    /// <summary>The tours that the step under way has changed, some more than once.</summary>
    public ReadOnlySpan<SavedTour> Changed => savedTours.Items;

    /// <summary>The solution must be settled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Mark Mark()
    {
        stretch++;
        return new Mark(
            savedBookings.Count, savedTours.Count, usedCells, savedHours.Count, savedVerdicts.Count,
            sums, overloadCost);
    }

    /// <summary>Ends the step: this settled state is now the earliest to come back to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Keep()
    {
        (savedBookings.Count, savedTours.Count, usedCells, savedHours.Count, savedVerdicts.Count) = (0, 0, 0, 0, 0);
        stretch++;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RollBack(in Mark mark)
    {
        NeedTerms[] needs = Model.Needs;
        for (int index = savedBookings.Count - 1; index >= mark.Bookings; index--)
        {
            (int number, int day, Booking was) = savedBookings[index];
            Write(needs[number], day, was);
        }

        for (int index = savedTours.Count - 1; index >= mark.Tours; index--)
        {
            ref SavedTour saved = ref savedTours[index];
            WorkingTour tour = tours[saved.Index]!;
            workloads[saved.Operator] += saved.Totals.Workload - tour.Totals.Workload;
            if (tour.Week >= 0)
            {
                weekRooms[tour.Week] += tour.Totals.LoadIn(tour.Shift) - saved.Totals.LoadIn(tour.Shift);
            }

            tour.Restore(ref savedCells[saved.Cells], saved.Totals);
            (tour.Version, tour.IsStale) = (saved.Version, false);
        }

        if (savedHours.Count + savedVerdicts.Count > 0)
        {
            RollBackCourses(mark);
        }

        (savedBookings.Count, savedTours.Count, usedCells, savedHours.Count, savedVerdicts.Count, sums, overloadCost) =
            mark;
        (stale.Count, raised.Count, maxIsStale) = (0, 0, false);
        stretch++;
    }

    /// <summary>Whether a tour that the step has changed has a leg that cannot be driven.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool HasNoWay()
    {
        foreach (ref SavedTour saved in Model.Map.IsMatrix ? savedTours.Items : [])
        {
            if (tours[saved.Index]!.Totals.Road >= Ticks.NoWay)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Must come before any change to a tour, or to the booking of one of its visits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Save(WorkingTour tour)
    {
        if (tour.SavedIn != stretch)
        {
            Copy(tour);
        }

        tour.Version = ++versions;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Copy(WorkingTour tour)
    {
        tour.SavedIn = stretch;
        ref SavedTour saved = ref savedTours.Next();
        (saved.Index, saved.Operator, saved.Cells, saved.Version) =
            (tour.Index, tour.Operator, usedCells, tour.Version);
        saved.Totals = tour.Totals;
        usedCells += tour.SavedLength();
        if (usedCells > savedCells.Length)
        {
            Array.Resize(ref savedCells, 2 * usedCells);
        }

        tour.Save(ref savedCells[saved.Cells]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Book(NeedTerms need, int day, Booking booking)
    {
        savedBookings.Add((need.Number, day, Bookings[need.VisitOn(day)]));
        Write(need, day, booking);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Write(NeedTerms need, int day, Booking booking)
    {
        ref Booking now = ref Bookings[need.VisitOn(day)];
        if (now.Tour != booking.Tour)
        {
            Toggle(need, day, booking.Tour);
        }

        now = booking;
    }
}
