using Hhc.Planning.Assignment;
using Hhc.Planning.Engine;
using Hhc.Planning.Estimation;
using Hhc.Planning.Patterns;
using Hhc.Planning.Plans;
using Hhc.Planning.Routing;
using Hhc.Planning.Travel;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Thesis;

/// <summary>
/// Plans by any model, estimator and solver: the first stage, then the second, then whatever mending it takes to make
/// the plan lawful. The thesis calls a week infeasible where its estimates misled it; a user still needs a plan.
/// </summary>
internal static class StagedPlanner
{
    private const long FewestMendingSteps = 200;
    private const long MostMendingSteps = 20_000;

    /// <summary>Whether anything but the default method is asked for.</summary>
    public static bool IsAskedFor(Problem problem, PlanOptions options) => options.Solver is not null
        || problem.Policy != problem.Policy.WithDefaultMethod() || options.Estimator != Estimator.Hybrid;

    /// <summary>The problem must be valid.</summary>
    /// <exception cref="InvalidProblemException">The combination cannot be run.</exception>
    public static Plan Solve(
        Problem problem, PlanOptions options, TravelCorrection? correction, CancellationToken cancel)
    {
        Stage whole = Prepare(problem, options, correction, cancel);
        if (options.Keep is null && !CareRules.TieTours(problem))
        {
            return Solve(whole, null).Plan;
        }

        Plan plan = whole.KnowsTours ? ByEngine(whole, null) : Admit(whole);
        return plan with { Method = plan.Method! with { Model = problem.Policy.Model.ToString() } };
    }

    /// <summary>
    /// A live district's long search. Where patients must stay with their operators, they are pinned.
    /// </summary>
    public static Plan Replan(
        Problem problem, PlanOptions options, TravelCorrection? correction, StartingPoint? start,
        CancellationToken cancel)
    {
        if (!IsAskedFor(problem, options) || start?.Freedom == Freedom.None || CareRules.TieTours(problem))
        {
            return AssignmentStage.Run(problem, options, correction, cancel, start);
        }

        ILookup<string, string> carers = (start?.Freedom == Freedom.Days ? start.Tours : [])
            .SelectMany(tour => tour.Stops, (tour, stop) => (stop.Patient, tour.Operator))
            .ToLookup(visit => visit.Patient, visit => visit.Operator);
        Problem pinned = problem with
        {
            Patients =
                [.. problem.Patients.Select(p => p with { Operator = p.Operator ?? carers[p.Id].FirstOrDefault() })],
        };
        return Solve(Prepare(pinned, options, correction, cancel), null).Plan with { Warnings = [] };
    }

    /// <summary>Settles the method, and refuses one that cannot be run. The clock starts here.</summary>
    public static Stage Prepare(
        Problem problem, PlanOptions options, TravelCorrection? correction, CancellationToken cancel)
    {
        Budget budget = Budget.Of(options);
        Estimator kind = options.Estimator == Estimator.Hybrid ? problem.Policy.Estimator : options.Estimator;
        problem = problem with { Policy = problem.Policy with { Estimator = kind } };
        if (problem.Policy.Patterns == PatternPolicy.Flow)
        {
            problem =
                problem with { FlowRows = FlowPatterns.Find(problem).Select(row => string.Join(' ', row)).ToHashSet() };
        }

        var stage = new Stage(problem, correction, options with { Estimator = kind }, budget, cancel);
        StageSolver solver = SolverOf(options);
        Fault[] faults =
        [
            .. ModelRules.Faults(problem),
            .. options.Keep is null ? [] : ModelRules.AgainstKeeping(problem.Policy, solver),
            .. solver.Objections(stage),
        ];
        return faults.Length == 0 ? stage : throw new InvalidProblemException(faults);
    }

    /// <summary>Also returns how many patients had to be placed anew. A ready estimator saves fitting one.</summary>
    public static (Plan Plan, int Mended) Solve(Stage whole, ITravelEstimator? ready)
    {
        (Problem problem, PlanOptions options) = (whole.Problem, whole.Options);
        StageSolver solver = SolverOf(options);
        Lazy<ITravelEstimator> estimator = ready is null ? EstimatorOf(whole) : new(ready);
        bool fits = solver.Fits(whole);
        bool simultaneous = problem.Policy.Model == PlanningModel.V;
        IReadOnlyList<Tour> tours = solver.Assign(whole.Share(fits ? 0.95 : simultaneous ? 0.85 : 0.6), estimator);

        // The search leaves the exact order of short days to the end, in model V too.
        if (!simultaneous || solver is SearchSolver)
        {
            tours = CaseloadStage.Run(whole.Share(0.8), solver, tours);
        }

        Stage rest = whole with { Options = options with { Progress = null } };
        Snapshot snapshot = Mend(rest.Share(0.7), tours, fits);
        int mended = PlanDiff.OfCare(new Plan { Tours = tours }, new Plan { Tours = Timetable.Of(snapshot) })
            .Select(change => change.Patient).Distinct().Count();
        if (mended > 0)
        {
            snapshot = Mend(
                rest, CaseloadStage.Run(rest.Share(0.9), new SearchSolver(), Timetable.Of(snapshot)), fits: true);
        }

        Plan plan = AssignmentStage.PlanOf(snapshot, options, 0);
        plan = plan with
        {
            Method =
                plan.Method! with { Model = $"{problem.Policy.Model}", Solver = solver.Name, Steps = solver.Steps },
            Proof = solver.Prove(plan, mended > 0),
            Warnings = [.. ProblemWarnings.Find(problem), .. Warnings(problem.Policy, plan, mended)],
        };
        return (Planner.Checked(problem, plan, whole.Correction), mended);
    }

    private static IEnumerable<string> Warnings(Policy policy, Plan plan, int mended)
    {
        if (mended > 0)
        {
            yield return $"The choices of model {policy.Model} did not hold on the road for "
                + $"{Wording.Count(mended, "patient")}, whom the search placed anew or left out.";
        }

        if (policy.Patterns == PatternPolicy.Flow
            && plan.Unassigned.Any(left => left.Reason is UnassignedReasons.NoCapacity or UnassignedReasons.Window))
        {
            yield return "Flow patterns leave few weeks to choose from. With all, more patients may be served.";
        }
    }

    private static StageSolver SolverOf(PlanOptions options) => options.Solver?.Invoke() ?? new SearchSolver();

    private static Lazy<ITravelEstimator> EstimatorOf(Stage stage) => new(() => TravelEstimators.Create(
        stage.Policy.Estimator, stage.Problem, new TourHistory(stage.Options.History ?? []), stage.Options.Uniformize));

    private static Plan ByEngine(Stage stage, StartingPoint? start) => Planner.Search(
        stage.Problem with { Policy = stage.Policy.WithDefaultMethod() },
        stage.Options with { Time = stage.Budget.Time ?? stage.Options.Time },
        stage.Correction,
        start,
        stage.Cancel);

    /// <summary>
    /// The engine keeps the earlier plan, and the estimator places only the newcomers. Its places stand unless they
    /// would turn away or disturb more patients than the engine's own.
    /// </summary>
    private static Plan Admit(Stage whole)
    {
        static IEnumerable<(string Patient, string, Weekday)> Visits(IEnumerable<Tour> tours) =>
            tours.SelectMany(tour => tour.Stops, (tour, stop) => (stop.Patient, tour.Operator, tour.Day));
        static Tour[] Only(IEnumerable<Tour> tours, Func<string, bool> patients) =>
            [.. tours.Select(tour => tour with { Stops = [.. tour.Stops.Where(stop => patients(stop.Patient))] })];

        IReadOnlyList<Tour> earlier = whole.Options.Keep!.Tours;
        Stage quiet = whole with { Options = whole.Options with { Progress = null } };
        Plan kept = ByEngine(quiet.Share(0.2), null);
        HashSet<string> settled = [.. Visits(kept.Tours).Select(visit => visit.Patient)];
        settled.IntersectWith(Visits(earlier).Select(visit => visit.Patient));

        var solver = new SearchSolver();
        Stage first = whole.Share(0.6) with { Settled = Only(kept.Tours, settled.Contains) };
        Tour[] placed = Only(solver.Assign(first, EstimatorOf(whole)), patient => !settled.Contains(patient));
        Plan tried = ByEngine(quiet.Share(1), new StartingPoint([.. first.Settled, .. placed], Freedom.None));

        (int, int) Upset(Plan plan) =>
            (plan.Summary!.UnassignedVisits, Visits(earlier).Except(Visits(plan.Tours)).Count());
        Plan better = Upset(tried).CompareTo(Upset(kept)) <= 0 ? tried : kept;
        return better with { Method = better.Method! with { Steps = solver.Steps } };
    }

    /// <summary>Changes as little as it takes for every day to fit and for everyone who can be served to be.</summary>
    private static Snapshot Mend(Stage stage, IReadOnlyList<Tour> tours, bool fits)
    {
        long steps = Math.Clamp(stage.Budget.Steps, FewestMendingSteps, MostMendingSteps);
        Budget Allowed(double share) =>
            stage.Share(share).Budget with { Steps = stage.Budget.Time is null ? steps : long.MaxValue };
        static int Served(Snapshot snapshot) => snapshot.VisitsOf.Sum();

        var week = new Model(stage.Problem, stage.Correction);
        var start = new StartingPoint(tours, Freedom.None);
        if (fits)
        {
            return Hope.Mark(start.Load(week));
        }

        Snapshot kept = AssignmentStage.Search(week, stage.Options, Allowed(0.3), start, stage.Cancel).Found;
        if (Served(kept) == week.Patients.Where(patient => patient.IsServable).Sum(patient => patient.Visits))
        {
            return kept;
        }

        Snapshot loosened = EstimatedStage.Repair(week, stage.Options, Allowed(1), [.. tours], stage.Cancel);
        return Served(loosened) > Served(kept) ? loosened : kept;
    }
}
