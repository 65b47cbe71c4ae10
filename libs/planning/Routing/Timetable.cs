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
        return
        [
            .. timetable.tours.OrderBy(tour =>
                (tour.Operator, snapshot.Model.IsDated ? tour.Day : days.IndexOf((Weekday)tour.Day), tour.Index))
                .Select(timetable.Stated),
        ];
    }

    /// <summary>For each shift, the told tour with the snapshot's visits in their order, or null.</summary>
    private static Tour?[] Unchanged(Snapshot snapshot, IReadOnlyList<Tour> told)
    {
        Model model = snapshot.Model;
        var unchanged = new Tour?[model.Shifts.Length];
        foreach (Tour tour in told)
        {
            if (model.ShiftOf(tour) is not { Index: int shift })
            {
                continue;
            }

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
        tour.WalkAsSettled(starts);
        return starts;
    }

    /// <summary>Legs are rounded up to ticks, so a start may drift from its told time by one tick for each.</summary>
    private static int Drift(int position) => position + 1;

    private static int EndOf(WorkingTour tour, int[] starts, int position) =>
        starts[position] + tour.NeedAt(position).Service;

    /// <summary>The departure, and the start of the break where the day has one on the road.</summary>
    private static (int Leaves, int? Rests) Outing(WorkingTour tour, int[] starts, int breakGap)
    {
        BreakTerms rest = tour.Shift.Break;
        int leaves = starts[0] - tour.ClockLegAt(1);
        bool fromHome = !tour.Shift.IsUnderWay;
        if (breakGap == 0 && (leaves < rest.Opens + rest.Length || !fromHome))
        {
            return (leaves - rest.Length, fromHome ? rest.Opens : Math.Max(rest.Opens, tour.Leaves));
        }

        int back = EndOf(tour, starts, tour.Count - 1) + tour.ClockLegAt(tour.Count + 1);
        bool rests = breakGap > 0 && back > rest.Closes;
        return (leaves, rests ? Math.Max(rest.Opens, EndOf(tour, starts, breakGap - 1)) : null);
    }

    /// <summary>The search leaves starts that are merely lawful, and times must not depend on its path.</summary>
    private void StartEarly()
    {
        Try(() => Array.ForEach(tours, solution.Release), MakesNobodyLate);

        // A tour that has a hold gets a clock, and so shows when it ends.
        Try(() => Array.ForEach(tours, tour => Hold(tour, 0, 0)));
    }

    /// <summary>Visits that stay with their operators come first, and do not move for one that is taken over.</summary>
    private void HoldTold()
    {
        IEnumerable<ToldVisit> visits =
            from tour in tours
            where told[tour.Index] is not null || model.Tariff.HoldsTimes || model.IsDated
            from position in Enumerable.Range(0, tour.Count)
            let start = ToldStart(tour, position)
            where start is not null
            let stays = (tour.NeedAt(position).Told?.Operator ?? tour.Operator) == tour.Operator
            orderby !stays, start
            select new ToldVisit(tour, position, start!.Value, stays);
        foreach (IGrouping<(int, bool), ToldVisit> alike in visits.GroupBy(visit => (visit.Tour.Day, visit.Stays)))
        {
            // Held one by one, linked visits stay as late as the search's choice of breaks has made them.
            List<ToldVisit> all = [.. alike];
            if (!all[0].Stays || !Try(() => all.ForEach(HoldAsTold)))
            {
                all.ForEach(HoldNearTold);
            }
        }
    }

    private void HoldAsTold(ToldVisit visit)
    {
        NeedTerms need = visit.Tour.NeedAt(visit.Position);
        if (!need.IsTied || !solution.CareOf(need.Patient).IsFixed)
        {
            Hours hours =
                solution.HoursOf(need, visit.Tour.Day).Within(new Band(visit.Start - Ticks.Rounding, visit.Latest));
            solution.Hold(need, visit.Tour.Day, hours.Opens, hours.Closes);
        }
    }

    private void HoldNearTold(ToldVisit visit)
    {
        (WorkingTour tour, int position, int start, bool stays) = visit;

        // The break may come before the visit only because nothing has asked for it to come after.
        if (StartsOf(tour)[position] > visit.Latest)
        {
            Try(() => Hold(tour, position, 0, visit.Latest));
        }

        Delay(tour, position, start - Ticks.Rounding, mark => stays || MakesNobodyLate(mark));
        Try(() => Hold(tour, position, 0, Math.Max(StartsOf(tour)[position], start + Ticks.Rounding)));
    }

    private void LeaveLate(WorkingTour tour)
    {
        Timing timing = tour.Totals.Timing;
        bool isKnown = tour.Totals.Tied == 0 && timing.BreakGap == Timing.NoBreak;
        if (timing.Idle > 0 && ToldStart(tour, 0) is null)
        {
            int latest = StartsOf(tour)[0] + timing.Idle - (isKnown ? timing.Waiting : 0);
            Delay(tour, 0, latest, mark => MakesNobodyLate(mark) && !solution.EndsLater(mark));
        }
    }

    /// <summary>Starts a visit as late as is lawful and harmless, up to a time. It searches by halves.</summary>
    private void Delay(WorkingTour tour, int position, int latest, Func<Mark, bool> isHarmless)
    {
        int earliest = StartsOf(tour)[position];
        for (int tried = latest; earliest < latest; tried = latest - ((latest - earliest) / 2))
        {
            bool holds = Try(() => Hold(tour, position, tried), isHarmless);
            (earliest, latest) = holds ? (tried, latest) : (earliest, tried - 1);
        }
    }

    /// <summary>Only ever narrows a visit's hours.</summary>
    private void Hold(WorkingTour tour, int position, int floor, int ceiling = int.MaxValue)
    {
        NeedTerms need = tour.NeedAt(position);
        Booking booking = solution.Bookings[need.VisitOn(tour.Day)];
        solution.Hold(need, tour.Day, Math.Max(floor, booking.Floor), Math.Min(ceiling, booking.Ceiling));
    }

    /// <summary>Makes a change, and undoes it unless it is lawful and harmless.</summary>
    private bool Try(Action change, Func<Mark, bool>? isHarmless = null)
    {
        Mark mark = solution.Mark();
        change();
        bool keeps = solution.Settle() && solution.Sums.Faults == 0 && isHarmless?.Invoke(mark) != false;
        if (!keeps)
        {
            solution.RollBack(mark);
        }

        solution.Keep();
        return keeps;
    }

    private bool MakesNobodyLate(Mark mark) => solution.Sums.Lateness <= mark.Sums.Lateness
        && (model.Tariff.HoldsTimes || solution.Sums.Fees <= mark.Sums.Fees);

    private int? ToldStart(WorkingTour tour, int position) => told[tour.Index] is { } same
        ? Ticks.Limit(Math.Max(0, same.Stops[position].Start))
        : tour.NeedAt(position).Told?.Start
            ?? (tour.NeedAt(position).Course?.EarlierStarts?[tour.Day] is > 0 and int start ? start : null);

    /// <summary>The told start, where a visit's differs from it only by rounding; else null.</summary>
    private int? RoundedStart(WorkingTour tour, int[] starts, int position)
    {
        int drift = tour.NeedAt(position).IsTied ? 0 : Drift(position);
        int arrival = position == 0 ? 0 : EndOf(tour, starts, position - 1) + tour.ClockLegAt(position + 1);
        return ToldStart(tour, position) is { } start && arrival <= start + (2 * Ticks.Rounding)
            && starts[position] >= start - Ticks.Rounding && starts[position] <= start + Ticks.Rounding + drift
            ? start
            : null;
    }

    private Tour Stated(WorkingTour tour)
    {
        int[] starts = new int[tour.Count];
        Timing timing = tour.WalkAsSettled(starts);
        (int leaves, int? rests) = Outing(tour, starts, timing.BreakGap);
        (int first, int last) = (starts[0], starts[^1]);
        bool isAsTold = true;
        for (int position = 0; position < starts.Length; position++)
        {
            int? start = RoundedStart(tour, starts, position);
            starts[position] = start ?? Ticks.Limit(Math.Round(Ticks.ToMinutes(starts[position]), 2));
            isAsTold &= start is not null;
        }

        NeedTerms[] needs = [.. Enumerable.Range(0, tour.Count).Select(tour.NeedAt)];
        Tour stated = TourFigures.Timed(
            model, tour.Shift, needs, starts, leaves + starts[0] - first, timing.Back + starts[^1] - last, rests);
        stated = stated with { MissesBreak = timing.MissesBreak };
        return isAsTold && told[tour.Index] is { } same ? TourFigures.AsTold(stated, same) : stated;
    }

    /// <summary>A visit with the start that it was told, and whether it stays with the operator who was told.</summary>
    private readonly record struct ToldVisit(WorkingTour Tour, int Position, int Start, bool Stays)
    {
        /// <summary>The latest start that is still the told one.</summary>
        public int Latest => Start + Ticks.Rounding + Drift(Position);
    }
}
