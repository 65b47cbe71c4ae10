using Hhc.Planning.Engine;

namespace Hhc.Planning.Routing;

/// <summary>
/// Gives ordered visits their clock times. A visit keeps the time that it was told where it can. Otherwise the day
/// ends as early as it can; then the operator leaves as late as that allows, with no visit made late and linked visits
/// in step, so that the only waiting left is what the windows force.
/// </summary>
internal sealed class Timetable
{
    private readonly Solution solution;
    private readonly Model model;
    private readonly WorkingTour[] tours;

    /// <summary>For each shift, the tour that people follow.</summary>
    private readonly Tour?[] told;

    private Timetable(Snapshot snapshot, Part part, Tour?[] told)
    {
        (model, this.told) = (snapshot.Model, told);
        solution = new Solution(model);
        bool lawful = solution.Load(snapshot, part) && solution.Sums.Faults == 0;
        tours = Array.FindAll(solution.Tours, tour => tour.Count > 0);
        if (lawful)
        {
            StartEarly();
            HoldTold();
            Array.ForEach(tours, LeaveLate);
        }
    }

    /// <summary>The tours need not be lawful.</summary>
    /// <param name="snapshot">The orders.</param>
    /// <param name="told">Earlier tours. Those with the same visits in the same order keep their times.</param>
    /// <param name="operators">Whose tours are wanted; null for everyone's. Others' linked visits do not move.</param>
    public static IReadOnlyList<Tour> Of(Snapshot snapshot, IReadOnlyList<Tour>? told = null, int[]? operators = null)
    {
        Part part = operators is null ? Part.Whole(snapshot) : new Part(operators, []);
        var timetable = new Timetable(snapshot, part, Unchanged(snapshot, told ?? []));
        List<Weekday> days = [.. snapshot.Model.Problem.Days];
        return [.. timetable.tours.OrderBy(tour => (tour.Operator, days.IndexOf((Weekday)tour.Day))).Select(timetable.Stated)];
    }

    /// <summary>For each shift, the told tour that has the snapshot's visits in its order; null where none has.</summary>
    public static Tour?[] Unchanged(Snapshot snapshot, IReadOnlyList<Tour> told)
    {
        Model model = snapshot.Model;
        var unchanged = new Tour?[model.Shifts.Length];
        foreach (Tour tour in told.Where(tour => model.OperatorIndex.ContainsKey(tour.Operator)))
        {
            int shift = (model.OperatorIndex[tour.Operator] * Model.Days) + (int)tour.Day;
            bool same = snapshot.Tours[shift].Needs.Select(need => model.Needs[need])
                .Select(need => (model.Problem.Patients[need.Patient].Id, need.Index))
                .SequenceEqual(tour.Stops.Select(stop => (stop.Patient, stop.Need)));
            unchanged[shift] = same ? tour : unchanged[shift];
        }

        return unchanged;
    }

    private static int[] StartsOf(WorkingTour tour)
    {
        int[] starts = new int[tour.Count];
        tour.Walk(starts);
        return starts;
    }

    /// <summary>Starts that are merely lawful, as the search may leave them, would make the times depend on its path.</summary>
    private void StartEarly()
    {
        Mark mark = solution.Mark();
        Array.ForEach(tours, solution.Release);
        KeepIf(mark, () => solution.Sums.Lateness <= mark.Sums.Lateness);

        // A tour that has a hold gets a clock, and so shows when it ends.
        mark = solution.Mark();
        Array.ForEach(tours, tour => Hold(tour, 0, 0));
        KeepIf(mark, () => true);
    }

    /// <summary>Those that stay with their operators come first, and are not moved again for one that is taken over.</summary>
    private void HoldTold()
    {
        var visits =
            from tour in tours
            where told[tour.Index] is not null || model.Tariff.HoldsTimes
            from position in Enumerable.Range(0, tour.Count)
            let start = ToldStart(tour, position)
            where start is not null
            let stays = (tour.NeedAt(position).Told?.Operator ?? tour.Operator) == tour.Operator
            orderby !stays, start
            select (tour, position, start!.Value, stays);
        foreach ((WorkingTour tour, int position, int start, bool stays) in visits)
        {
            int earliest = StartsOf(tour)[position];
            Delay(tour, position, earliest, start - Ticks.Rounding, mark => stays || solution.Sums.Lateness <= mark.Sums.Lateness);
            Mark before = solution.Mark();
            Hold(tour, position, 0, Math.Max(StartsOf(tour)[position], start + Ticks.Rounding));
            KeepIf(before, () => true);
        }
    }

    private void LeaveLate(WorkingTour tour)
    {
        Timing timing = tour.Totals.Timing;
        bool isKnown = tour.Totals.Tied == 0 && timing.BreakGap == Timing.NoBreak;
        if (timing.Idle > 0 && ToldStart(tour, 0) is null)
        {
            int first = StartsOf(tour)[0];
            Delay(tour, 0, first, first + timing.Idle - (isKnown ? timing.Waiting : 0),
                mark => solution.Sums.Lateness <= mark.Sums.Lateness && !solution.EndsLater(mark));
        }
    }

    /// <summary>Starts a visit as late as is lawful and harmless, up to a time.</summary>
    private void Delay(WorkingTour tour, int position, int from, int to, Func<Mark, bool> isHarmless)
    {
        for (int tried = to; from < to; tried = to - ((to - from) / 2))
        {
            Mark mark = solution.Mark();
            Hold(tour, position, tried);
            (from, to) = KeepIf(mark, () => isHarmless(mark)) ? (tried, to) : (from, tried - 1);
        }
    }

    /// <summary>Only ever narrows a visit's hours.</summary>
    private void Hold(WorkingTour tour, int position, int floor, int ceiling = int.MaxValue)
    {
        NeedTerms need = tour.NeedAt(position);
        Booking booking = solution.Bookings[need.VisitOn(tour.Day)];
        solution.Hold(need, tour.Day, Math.Max(floor, booking.Floor), Math.Min(ceiling, booking.Ceiling));
    }

    private bool KeepIf(in Mark mark, Func<bool> isHarmless)
    {
        bool keeps = solution.Settle() && solution.Sums.Faults == 0 && isHarmless();
        if (!keeps)
        {
            solution.RollBack(mark);
        }

        solution.Keep();
        return keeps;
    }

    private int? ToldStart(WorkingTour tour, int position) => told[tour.Index] is { } same
        ? Ticks.Limit(Math.Max(0, same.Stops[position].Start))
        : tour.NeedAt(position).Told?.Start;

    private Tour Stated(WorkingTour tour)
    {
        int[] starts = new int[tour.Count];
        Timing timing = tour.Walk(starts);
        BreakTerms rest = tour.Shift.Break;
        int leaves = starts[0] - tour.ClockLegAt(1);
        int EndOf(int position) => starts[position] + tour.NeedAt(position).Service;
        int? rests = null;
        if (timing.BreakGap == 0 && (leaves < rest.Opens + rest.Length || tour.Shift.From != tour.Shift.To))
        {
            rests = tour.Shift.From == tour.Shift.To ? rest.Opens : Math.Max(rest.Opens, tour.Leaves);
            leaves -= rest.Length;
        }
        else if (timing.BreakGap > 0 && EndOf(tour.Count - 1) + tour.ClockLegAt(tour.Count + 1) > rest.Closes)
        {
            rests = Math.Max(rest.Opens, EndOf(timing.BreakGap - 1));
        }

        // Legs are rounded up to ticks, so a start may drift from its told time by one tick for each.
        int asTold = 0;
        for (int position = 0; position < starts.Length; position++)
        {
            int drift = tour.NeedAt(position).IsTied ? 0 : position + 1;
            if (ToldStart(tour, position) is { } start && starts[position] - start is int off
                && off >= -Ticks.Rounding && off <= Ticks.Rounding + drift
                && (position == 0 || EndOf(position - 1) + tour.ClockLegAt(position + 1) <= start + (2 * Ticks.Rounding)))
            {
                (starts[position], asTold) = (start, asTold + 1);
                leaves -= position == 0 ? off : 0;
                timing.Back -= position == starts.Length - 1 && timing.Back > EndOf(position) + off ? off : 0;
            }
        }

        Tour stated = TourFigures.Timed(
            model, tour.Shift, [.. Enumerable.Range(0, tour.Count).Select(tour.NeedAt)], starts, leaves, timing.Back, rests);
        return asTold == starts.Length && told[tour.Index] is { } same ? TourFigures.AsTold(stated, same) : stated;
    }
}
