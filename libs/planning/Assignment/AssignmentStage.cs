using Hhc.Planning.Estimation;
using Hhc.Planning.Plans;
using Hhc.Planning.Routing;
using Hhc.Planning.Search;
using Hhc.Planning.Travel;
using Hhc.Planning.Visits;

namespace Hhc.Planning.Assignment;

/// <summary>
/// The first stage: chooses every patient's operator and days, keeping a real tour for each day as it goes.
/// </summary>
internal static class AssignmentStage
{
    /// <summary>
    /// The share of the cooling whose balance an admission is priced by. Its soft maximum is still wide, which leaves
    /// the busier operators room for the admissions that follow.
    /// </summary>
    public const double AdmissionCooling = 0.3;

    /// <summary>
    /// A timed search ends after this many steps times the square of the patients that it is free to move.
    /// </summary>
    private const double AmpleSteps = 3000;

    /// <summary>The problem must be valid. The plan is whole and lawful, with clock times and reasons.</summary>
    public static Plan Run(
        Problem problem,
        PlanOptions options,
        TravelCorrection? correction,
        CancellationToken cancel,
        StartingPoint? start = null)
    {
        if (CareRules.TieTours(problem))
        {
            return VisitStage.Run(problem, options, correction, start, cancel);
        }

        Budget budget = Budget.Of(options);
        (Draft draft, long steps) = Search(new Week(problem, correction), options, budget, start, cancel);
        return PlanOf(draft, options, steps);
    }

    public static (Draft Draft, long Steps) Search(
        Week week, PlanOptions options, Budget budget, StartingPoint? start, CancellationToken cancel)
    {
        start ??= options.Keep is { } keep ? new StartingPoint(keep.Tours, Freedom.None) : null;
        Draft loaded = start?.Load(week) ?? Draft.Empty(week);
        new Obstacles(week).MarkHopeless(loaded);
        loaded = new Draft(week, loaded.Caseloads);

        var rng = new Rng((ulong)options.Seed);
        bool keeping = start?.Freedom < Freedom.Days;
        RoomPolicy room = start?.Room ?? RoomPolicy.Never;
        Draft filled = new Greedy(keeping ? AdmissionCooling : 0, room).Fill(loaded, budget, rng);
        if (room == RoomPolicy.WhenWorthIt)
        {
            filled = StartingPoint.WithDaysAsPromised(filled);
        }

        // With every promise kept, a lone newcomer's greedy place is the best; and a live district looks further
        // ahead than the objective does, so a search would undo its choices.
        int free = keeping ? Part.Whole(loaded).Waiting.Length : week.Patients.Count(patient => patient.IsServable);
        if (free == 0 || (keeping && filled.Score.Loss == 0 && (free == 1 || room == RoomPolicy.WhenWorthIt)))
        {
            return (filled, 0);
        }

        double ample = AmpleSteps * Math.Pow(keeping && filled.Score.Loss > 0 ? free + 8 : free, 2);
        var search = new PopulationSearch(filled, budget.Enough(ample), rng, cancel) { AllowsOverload = !keeping };
        search.OnProgress = (done, best) => options.Progress?.Report(ProgressOf(best, done, search.Steps));
        Draft found = search.Run();
        return (keeping ? WithOldOrders(found, filled) : found, search.Steps);
    }

    public static Plan PlanOf(Draft draft, PlanOptions options, long steps)
    {
        Week week = draft.Week;
        Plan plan = PlanAssembly.Assemble(week.Problem, Timetable.Of(draft), Shortfall.Explain(draft), week.Correction);
        return Described(plan, options, steps);
    }

    /// <summary>The plan with how it was made, and what it changes.</summary>
    public static Plan Described(Plan plan, PlanOptions options, long steps) => plan with
    {
        Method = new PlanMethod { Estimator = options.Estimator.Name(), Seed = options.Seed, Steps = steps },
        Changes = options.Keep is { } keep ? PlanDiff.Between(keep, plan) : null,
    };

    /// <summary>
    /// An operator with the same visits on the same days keeps the old order too, and so the old times.
    /// </summary>
    private static Draft WithOldOrders(Draft found, Draft old) => new(found.Week,
    [
        .. found.Caseloads.Zip(old.Caseloads, (now, before) =>
            now.Tours.Zip(before.Tours).All(day => day.First.ToHashSet().SetEquals(day.Second)) ? before : now),
    ]);

    private static PlanProgress ProgressOf(Draft best, double done, long steps) => new()
    {
        Done = done,
        Steps = steps,
        Travel = Ticks.ToMinutes(best.Score.Travel),
        MaxUtilization = best.Score.MaxUtilization,
        UnassignedVisits = best.Week.Patients.Sum(patient => patient.Visits)
            - best.Caseloads.Sum(caseload => caseload.Tours.Sum(tour => tour.Length)),
    };
}
