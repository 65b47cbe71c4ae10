using Hhc.Planning.Assignment;
using Hhc.Planning.Plans;
using Hhc.Planning.Search;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Visits;

/// <summary>
/// Plans a week whose rules tie tours together, or let a patient's visits go separate ways. Operators, days, orders and
/// times are chosen at once, since no tour could be routed alone afterwards.
/// </summary>
internal static class VisitStage
{
    /// <summary>A timed search ends after this many steps times the square of the visits that it may move.</summary>
    private const double AmpleSteps = 3000;

    /// <summary>The problem must be valid. The plan is whole and lawful, with clock times and reasons.</summary>
    public static Plan Run(
        Problem problem, PlanOptions options, TravelCorrection? correction, StartingPoint? start,
        CancellationToken cancel)
    {
        Budget budget = Budget.Of(options);
        start ??= options.Keep is { } keep ? new StartingPoint(keep.Tours, Freedom.None) : null;
        (long steps, bool sketched) = (0, false);
        if (start is null && HeadStart.Sketch(problem, options, correction, cancel) is { } sketch)
        {
            (start, steps, sketched) = (sketch.Start, sketch.Steps, true);
            budget = budget with { Steps = Math.Max(0, budget.Steps - steps) };
        }

        var week = new CareWeek(new Week(problem, correction));
        var reasons = new VisitReasons(week);
        Rota rota = KeptTours.Load(week, start, reasons.HasHope);
        bool keeping = start?.Freedom < Freedom.Days;
        var rng = new Rng((ulong)options.Seed);
        int[] waiting = [.. Servable(week).Where(patient => rota.VisitsMade[patient] == 0)];
        RoomPolicy room = start?.Room ?? RoomPolicy.Never;
        long spent = Filling.Run(rota, waiting, keeping ? AssignmentStage.AdmissionCooling : 0, budget, rng, room);

        // With every promise kept, a lone newcomer's greedy place is the best; and a live district looks further
        // ahead than the objective does, so a search would undo its choices.
        int[] free = keeping ? waiting : [.. Servable(week)];
        bool done = room == RoomPolicy.WhenWorthIt
            ? rota.Totals.Loss == spent
            : keeping && rota.Totals.Loss == 0 && free.Length == 1;
        if (free.Length > 0 && !done)
        {
            double movable = free.Sum(patient => week.Cares[patient].Calls.Length) + (rota.Totals.Loss > 0 ? 8 : 0);
            Budget enough = budget.Enough(AmpleSteps * movable * movable);
            var search = new VisitPopulation(week, rota.Tariff, free, enough, rng)
            {
                IsFree = !keeping,
                IsSketched = sketched,
            };
            IProgress<PlanProgress>? progress = sketched ? HeadStart.Remainder(options.Progress) : options.Progress;
            search.OnProgress = (share, best) => progress?.Report(ProgressOf(week, best, share, steps + search.Steps));
            var filled = Roster.Of(rota, 0);
            FrozenTour[] found = search.Run(filled, cancel).Tours;
            rota = (keeping ? new Rota(week, rota.Tariff).With(WithOldOrders(week, found, filled.Tours)) : null)
                ?? Rota.Of(week, rota.Tariff, found);
            steps += search.Steps;
        }

        IReadOnlyList<UnassignedPatient> unassigned = reasons.Explain(rota);
        Plan plan = PlanAssembly.Assemble(problem, VisitTimetable.Of(rota), unassigned, correction);
        return AssignmentStage.Described(plan, options, steps);
    }

    private static IEnumerable<int> Servable(CareWeek week) =>
        Enumerable.Range(0, week.Cares.Length).Where(patient => week.Week.Patients[patient].IsServable);

    /// <summary>An operator with the same visits on the same days keeps the old order too.</summary>
    private static FrozenTour[] WithOldOrders(CareWeek week, FrozenTour[] found, FrozenTour[] old) =>
    [
        .. found.Chunk(week.Days).Zip(old.Chunk(week.Days), (now, before) =>
            now.Zip(before).All(day => day.First.Visits.ToHashSet().SetEquals(day.Second.Visits)) ? before : now)
            .SelectMany(tours => tours),
    ];

    private static PlanProgress ProgressOf(CareWeek week, Roster best, double done, long steps) => new()
    {
        Done = done,
        Steps = steps,
        Travel = Ticks.ToMinutes(best.Travel),
        MaxUtilization = best.Score.MaxUtilization,
        UnassignedVisits = week.Week.Patients.Sum(patient => patient.Visits) - best.Visits,
    };
}
