using System.Collections.Concurrent;
using Hhc.Planning;
using Hhc.Planning.Engine;
using Hhc.Planning.Estimation;
using Hhc.Planning.Plans;
using Hhc.Planning.Routing;
using Hhc.Planning.Thesis;
using Hhc.Planning.Validation;
using Hhc.Solvers.Bounds;

namespace Hhc.Solvers.Exact;

/// <summary>
/// The stages as integer programs. Each starts from a short search, whose answer stands where the program finds no
/// better one in its time.
/// </summary>
internal sealed class ExactSolver : StageSolver
{
    /// <summary>Beyond these, merely loading the program takes longer than people give it.</summary>
    private const int MostLegs = 150_000;
    private const int MostChoices = 200_000;

    private const double WarmUpShare = 0.15;

    private readonly ConcurrentDictionary<string, Verdict> routings = new();
    private Verdict first = Verdict.Unknown;
    private bool simultaneous;

    /// <summary>The problem, where the first program held its every lawful plan and so bounds them all.</summary>
    private Problem? whole;

    public override string Name => "exact";

    public override IEnumerable<Fault> Objections(Stage stage)
    {
        const string Works = "Use av, hybrid in a model other than II, or another solver.";
        Policy policy = stage.Policy;
        if (!stage.KnowsTours && policy.Estimator != Estimator.Av)
        {
            string where = policy.Estimator == Estimator.Hybrid ? " in model II, which has no tours" : "";
            yield return new Fault(
                "solver", $"The exact solver needs linear travel, and {policy.Estimator.Name()} is not linear"
                + $"{where}. {Works}");
        }

        if (stage.Options.History is not null)
        {
            yield return new Fault("solver", "The exact solver plans on the problem's own travel times, and cannot "
                + "honour a history's. Leave the history out, or use another solver.");
        }

        if (IsTooLarge(stage))
        {
            string smaller = stage.KnowsTours ? "Use --estimator av in model I to IV, or" : "Use";
            yield return new Fault("solver", "The integer program of "
                + $"{Wording.Count(stage.Problem.Patients.Count, "patient")} "
                + $"and {Wording.Count(stage.Problem.Operators.Count, "operator")} is too large to solve. {smaller} "
                + "the search with --bound.");
        }
    }

    public override IReadOnlyList<Tour> Assign(Stage stage, Lazy<ITravelEstimator> estimator)
    {
        simultaneous = stage.KnowsTours;
        whole = simultaneous && stage.Policy.Patterns == PatternPolicy.All ? stage.Problem : null;
        IReadOnlyList<Tour> warm = new SearchSolver().Assign(WarmUp(stage), estimator);
        Model week = stage.NewWeek();
        bool withDays = stage.Policy.Model != PlanningModel.II;
        int[]? estimates = simultaneous ? null :
            [.. estimator.Value.Atlas.Patients.Select(
                call => Ticks.Duration(estimator.Value.Minutes("", null, [call], [])))];
        var program =
            new WeekProgram(week, CareVariables.Allowed(week, withDays), estimates, withDays, () => stage.IsOver);
        program.Hint(warm);

        // The search on estimates only prices capacity, so its answer proves nothing about who can be served.
        int visits = stage.Problem.Patients.Sum(patient => patient.Visits);
        first =
            new ProgramRun(program, stage).Solve(simultaneous ? visits - warm.Sum(tour => tour.Stops.Count) : visits);
        IReadOnlyList<Tour>? found = first.Snapshot is null ? null : Timetable.Of(first.Snapshot);
        return simultaneous ? Better(stage.Problem, found, warm)! : found ?? warm;
    }

    public override IReadOnlyList<Tour>? Route(Stage stage, IReadOnlyList<Tour> tours, bool moveDays)
    {
        IReadOnlyList<Tour>? warm = new SearchSolver().Route(WarmUp(stage), tours, moveDays);
        if (simultaneous)
        {
            // The first stage's program already held every tour; this only tidies what it left unfinished.
            return warm;
        }

        var week = new Model(stage.Problem, null);
        Choice[][] allowed = moveDays
            ? CareVariables.Allowed(week, withDays: true)
            : [.. Choice.In(week, tours).Select(choice => new[] { choice })];
        Verdict verdict = Verdict.Unknown;
        if (!stage.IsOver && WeekProgram.Legs(allowed) <= MostLegs)
        {
            var program = new WeekProgram(week, allowed, null, withDays: true, () => stage.IsOver);
            program.Hint(warm ?? tours);
            verdict = new ProgramRun(program, stage).Solve(0);
        }

        routings[tours[0].Operator] = verdict;
        return Better(stage.Problem, verdict.Snapshot is null ? null : Timetable.Of(verdict.Snapshot), warm);
    }

    public override Proof Prove(Plan plan, bool mended)
    {
        List<StageProof> stages =
            [new(simultaneous ? "simultaneous" : "assignment", first.Status, first.Objective, first.Bound)];
        if (!routings.IsEmpty)
        {
            Verdict[] all = [.. routings.OrderBy(each => each.Key, StringComparer.Ordinal).Select(each => each.Value)];
            string worst = Array.Exists(all, each => each.Status == ProofStatus.Infeasible) ? ProofStatus.Infeasible
                : Array.TrueForAll(all, each => each.Status == ProofStatus.Optimal) ? ProofStatus.Optimal
                : ProofStatus.Feasible;
            double? travel = Array.Exists(all, each => each.Objective is null) ? null : all.Sum(each => each.Objective);
            stages.Add(new StageProof("routing", worst, travel, travel is null ? null : all.Sum(each => each.Bound)));
        }

        // An estimate can call a week too full that fits on the road.
        string status = first.Status == ProofStatus.Infeasible && plan.Unassigned.Count > 0 ? ProofStatus.Infeasible
            : !mended && stages.TrueForAll(each => each.Status == ProofStatus.Optimal) ? ProofStatus.Optimal
            : ProofStatus.Feasible;
        var proof = new Proof { Status = status, Stages = stages };
        if (whole is null)
        {
            return proof;
        }

        // A program that was still loading has no bound worth the name, but the shortest legs always give one.
        double own = plan.Summary!.UnassignedVisits <= first.Missed ? first.Bound ?? 0 : 0;
        double simple = LowerBound.Find(whole, plan, TimeSpan.Zero, CancellationToken.None);
        return proof.WithBound(Math.Max(own, simple), plan.Summary.Objective);
    }

    private static Stage WarmUp(Stage stage) =>
        stage.Share(WarmUpShare) is var part && part.Budget.Time is null
            ? part with { Budget = part.Budget with { Steps = Math.Min(part.Budget.Steps / 10, 100_000) } }
            : part;

    private static bool IsTooLarge(Stage stage)
    {
        if ((long)stage.Problem.Patients.Count * stage.Problem.Operators.Count > MostChoices)
        {
            return true;
        }

        Choice[][] allowed = CareVariables.Allowed(stage.NewWeek(), stage.Policy.Model != PlanningModel.II);
        return allowed.Sum(own => own.Length) > MostChoices
            || (stage.KnowsTours && WeekProgram.Legs(allowed) > MostLegs);
    }

    private static IReadOnlyList<Tour>? Better(Problem problem, params IReadOnlyList<Tour>?[] candidates) =>
        candidates.OfType<IReadOnlyList<Tour>>().MinBy(tours =>
        {
            PlanSummary figures = PlanAssembly.Assemble(problem, tours, [], null).Summary!;
            return (-tours.Sum(tour => tour.Stops.Count), Math.Round(figures.Objective, 9), figures.Travel);
        });
}
