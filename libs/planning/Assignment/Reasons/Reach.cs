using System.Runtime.CompilerServices;
using Hhc.Planning.Calendars;
using Hhc.Planning.Engine;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Assignment;

/// <summary>What would stop an operator who had nobody else to see. The worst comes last.</summary>
internal enum Hurdle
{
    None,
    Capacity,
    Clock,
    Road,
    WorkingDays,
}

/// <summary>How close an operator who had nobody else to see would come to one visit on one day.</summary>
/// <param name="Hurdle">What would stop them.</param>
/// <param name="Lack">By how many ticks.</param>
/// <param name="Shift">The shift that comes closest; null where they have none or there is no way.</param>
/// <param name="Hours">The hours that come closest.</param>
/// <param name="Start">The earliest start in them.</param>
internal readonly record struct Reach(
    Hurdle Hurdle, long Lack, Shift? Shift = null, Hours Hours = default, long Start = 0)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Reach Of(Model model, OperatorTerms op, NeedTerms need, int day, Hours[] menu)
    {
        if (op.Rostered[day].Length == 0)
        {
            return new Reach(Hurdle.WorkingDays, 1);
        }

        PatientTerms patient = model.Patients[need.Patient];
        Trip trip = Trip.Direct(op, patient);
        Reach best = new(trip.Exists ? Hurdle.Clock : Hurdle.Road, long.MaxValue);
        for (int at = (op.Index * model.Stride) + day; at >= 0 && trip.Exists; at = model.Shifts[at].Sibling)
        {
            Shift shift = model.Shifts[at];
            long there = Ticks.Duration(op.Map.Minutes(model.Sites[shift.From], patient.Site));
            long over = trip.There + need.Service + trip.Back - shift.Capacity - shift.Done;
            foreach (Hours hours in menu)
            {
                long start = Math.Max(shift.Leaves + there, hours.Opens);
                foreach (Away away in shift.Away)
                {
                    start = start < away.To && start + need.Service > away.From ? away.To : start;
                }

                long late = Math.Max(start - hours.Closes, start + need.Service + trip.Back - shift.Returns);
                Reach one = late > 0 ? new(Hurdle.Clock, late, shift, hours, start)
                    : over > 0 ? new(Hurdle.Capacity, over, shift, hours, start)
                    : new(Hurdle.None, 0, shift, hours, start);
                best = one.IsCloserThan(best) ? one : best;
            }
        }

        return best;
    }

    /// <summary>The most work that the capacity and the hours of a shift both allow.</summary>
    public static long LengthOf(Shift shift) =>
        shift.Returns < Ticks.Never ? Math.Min(shift.Capacity, shift.Returns - shift.Leaves) : shift.Capacity;

    /// <summary>
    /// The ticks that a shift and its week have left for care, after the shortest detour to a patient.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long RoomIn(Snapshot snapshot, Shift shift, Site home)
    {
        (Model model, FrozenTour tour) = (snapshot.Model, snapshot.Tours[shift.Index]);
        (TravelMap map, Site from) = (shift.Operator.Map, model.Sites[shift.From]);
        (double detour, double there) = (double.PositiveInfinity, map.Minutes(from, home));
        for (int stop = 0; stop <= tour.Needs.Length; stop++)
        {
            Site to = model.Sites[stop < tour.Needs.Length ? model.Needs[tour.Needs[stop]].Patient : shift.To];
            double onward = map.Minutes(home, to);
            bool isDriven = tour.Needs.Length > 0 || shift.IsUnderWay;
            detour = Math.Min(detour, there + onward - (isDriven ? map.Minutes(from, to) : 0));
            (from, there) = (to, map.IsMatrix ? map.Minutes(to, home) : onward);
        }

        return Math.Min(LeftIn(snapshot, shift), LeftInWeek(snapshot, shift)) - Ticks.Duration(detour);
    }

    /// <summary>The ticks of work that a shift can still take.</summary>
    public static long LeftIn(Snapshot snapshot, Shift shift) =>
        LengthOf(shift) - shift.Capacity + (snapshot.Tours[shift.Index].Totals?.Room ?? shift.Capacity);

    /// <summary>The same for the operator's week around it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long LeftInWeek(Snapshot snapshot, Shift shift)
    {
        if (shift.Operator.WeekLimits is not { } limits)
        {
            return ShiftTerms.Unlimited;
        }

        Model model = snapshot.Model;
        int week = model.Timeline.WeekOf(shift.Day);
        long left = limits[week];
        foreach (int day in new Bits(model.Timeline.Weeks[week]))
        {
            for (int at = (shift.Operator.Index * model.Stride) + day; at >= 0; at = model.Shifts[at].Sibling)
            {
                left -= snapshot.Tours[at].Totals?.LoadIn(model.Shifts[at]) ?? 0;
            }
        }

        return left;
    }

    public bool IsCloserThan(in Reach other) => Hurdle < other.Hurdle || (Hurdle == other.Hurdle && Lack < other.Lack);
}
