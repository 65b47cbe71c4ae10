using Hhc.Planning.Engine;
using Hhc.Planning.Estimation;
using Hhc.Planning.Routing;

namespace Hhc.Planning.Thesis;

/// <summary>The stages by the thesis's three genetic algorithms. An iteration is a generation.</summary>
internal sealed class GeneticSolver : StageSolver
{
    /// <summary>A timed run ends after this many generations for each gene with no gain.</summary>
    private const int PatienceForEachGene = 100;

    /// <summary>A caseload converges early, so its generations go to fresh populations.</summary>
    private const int RoutingPatienceForEachGene = 4;
    private const int MostRoutingRuns = 10;

    public override string Name => "genetic";

    public override bool Fits(Stage stage) => false;

    public override IReadOnlyList<Tour> Assign(Stage stage, Lazy<ITravelEstimator> estimator)
    {
        var pool = new GenePool(stage.NewWeek());
        if (pool.Patients.Length == 0)
        {
            return [];
        }

        if (stage.Policy.Model == PlanningModel.V)
        {
            var sequences = new SequenceBreed(pool, null, moveDays: true);
            return Timetable.Of(new Snapshot(pool.Week, sequences.Decode(Evolve(stage, sequences, pool))));
        }

        var plan = new EstimatedWeek(estimator.Value) { IsWeekly = stage.Policy.Model == PlanningModel.II };
        var assignments = new AssignmentBreed(pool, plan);
        assignments.Judge(Evolve(stage, assignments, pool));
        return plan.Tours();
    }

    public override IReadOnlyList<Tour>? Route(Stage stage, IReadOnlyList<Tour> tours, bool moveDays)
    {
        var week = new Model(stage.Problem, stage.Correction);
        Gene[] start = [.. Choice.In(week, tours).Select((choice, patient) => new Gene(patient, 0, choice.Pattern))];
        var breed = new SequenceBreed(new GenePool(week), start, moveDays);
        var evolution = new Evolution(breed, new Rng((ulong)stage.Options.Seed));
        (Gene[] Genes, Score Score) best = (start, breed.Judge(start));
        for (int run = 0; run < MostRoutingRuns && evolution.Generations < stage.Budget.Steps && !stage.IsOver; run++)
        {
            (Gene[] Genes, Score Score) found = evolution.Run(stage, RoutingPatienceForEachGene * start.Length);
            best = found.Score.Beats(best.Score) ? found : best;
        }

        return best.Score.Loss == 0 ? Timetable.Of(new Snapshot(week, breed.Decode(best.Genes))) : null;
    }

    private Gene[] Evolve(Stage stage, IBreed breed, GenePool pool)
    {
        var evolution = new Evolution(breed, new Rng((ulong)stage.Options.Seed))
        {
            OnProgress = (done, best) => stage.Options.Progress?.Report(new PlanProgress
            {
                Done = done,
                Travel = Ticks.ToMinutes(best.Travel),
                MaxUtilization = best.MaxUtilization,
            }),
        };
        long patience = stage.Budget.Time is null ? long.MaxValue : PatienceForEachGene * pool.Patients.Length;
        Gene[] best = evolution.Run(stage, patience).Genes;
        Steps = evolution.Generations;
        return best;
    }
}
