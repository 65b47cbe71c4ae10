using Hhc.Cli.Methods;
using Hhc.Planning;
using Hhc.Planning.Engine;
using Hhc.Planning.Estimation;
using Hhc.Planning.Estimation.Simulation;
using Hhc.Planning.Generation;
using Hhc.Planning.Thesis;

namespace Hhc.Cli.Study;

/// <summary>
/// Runs trials. Every budget is in iterations, so the figures do not depend on the machine or its threads.
/// </summary>
/// <param name="Seed">The seed of the instances, histories and replications.</param>
/// <param name="Effort">A factor on every budget.</param>
/// <param name="Replications">The runs of a replicated trial, two to five.</param>
internal sealed record Laboratory(int Seed, double Effort, int Replications)
{
    private const int Generations = 1000;
    private const int EstimatedStepsForEachPatient = 50;
    private const int RoutedStepsForEachPatient = 200;
    private const int ExactIterations = 50_000;

    public int RunsOf(Trial trial) => trial.IsReplicated ? Replications : 1;

    /// <summary>An instance's trials share its estimators, so instances are what runs side by side.</summary>
    public Dictionary<Trial, Sample> Run(Trial[] trials, int threads, Action<Trial> done)
    {
        Trial[][] instances = [.. trials.GroupBy(trial => trial.Instance).Select(own => own.ToArray())];
        return Jobs.Run(instances, threads, own =>
        {
            Problem instance = ThesisGroups.Make(own[0].Instance, Seed);
            Dictionary<(int, bool), ITravelEstimator> kernels = [];
            return Array.ConvertAll(own, trial =>
            {
                ITravelEstimator? kernel = null;
                if (trial.Estimator == Estimator.Kernel
                    && !kernels.TryGetValue((trial.History, trial.Uniformize), out kernel))
                {
                    kernels[(trial.History, trial.Uniformize)] = kernel = Fit(instance, trial);
                }

                var sample = new Sample(
                    [.. Enumerable.Range(0, RunsOf(trial)).Select(run => Plan(instance, trial, kernel, run))]);
                done(trial);
                return KeyValuePair.Create(trial, sample);
            });
        }).SelectMany(own => own).ToDictionary();
    }

    /// <summary>
    /// As in the thesis, past tours are optimal ones. They have the sizes that the instance's days will have.
    /// </summary>
    private ITravelEstimator Fit(Problem instance, Trial trial)
    {
        int usual = instance.Patients.Count / instance.Operators.Count;
        (int fewest, int most) = instance.Days.Count == 1 ? (usual, usual) : (1, 8);
        var recipe = new HistoryRecipe
        {
            Days = trial.History,
            Seed = Seed,
            Habits = false,
            FewestStops = fewest,
            MostStops = most,
        };

        // The order driven would itself sort the stops, which is what uniformization is there to do.
        var random = new Random(Seed);
        IEnumerable<CompletedTour> tours = HistoryGenerator.Generate(instance, recipe)
            .Select(tour => tour with { Stops = [.. tour.Stops.OrderBy(_ => random.Next())] });
        return TravelEstimators.Create(Estimator.Kernel, instance, new TourHistory(tours), trial.Uniformize);
    }

    private (PlanSummary, int) Plan(Problem instance, Trial trial, ITravelEstimator? kernel, int run)
    {
        Problem problem = trial.Shape(instance);
        int iterations = trial.Solver switch
        {
            SolverKind.Genetic => Generations,
            SolverKind.Exact => ExactIterations,
            _ => problem.Patients.Count
                * (trial.Estimator == Estimator.Hybrid ? RoutedStepsForEachPatient : EstimatedStepsForEachPatient),
        };
        var options = new PlanOptions
        {
            Iterations = (long)(iterations * (trial.Stops is null ? Effort : 1)),
            Seed = unchecked(Seed + run),
            Threads = 1,
            Solver = MethodFlags.Make(trial.Solver),
        };
        (Plan plan, int mended) = StagedPlanner.IsAskedFor(problem, options)
            ? StagedPlanner.Solve(StagedPlanner.Prepare(problem, options, null, default), kernel)
            : (Planner.Solve(problem, options), 0);
        return (plan.Summary!, mended);
    }
}
