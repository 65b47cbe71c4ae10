using Hhc.Planning.Assignment;
using Hhc.Planning.Engine;
using Hhc.Planning.Estimation;
using Hhc.Planning.Routing;

namespace Hhc.Planning.Thesis;

/// <summary>
/// The stages by annealing: on real tours where the estimator has them, and on sets of visits otherwise.
/// </summary>
internal sealed class SearchSolver : StageSolver
{
    private const long FewestRoutingSteps = 200;
    private const long MostRoutingSteps = 20_000;

    public override string Name => "search";

    public override IReadOnlyList<Tour> Assign(Stage stage, Lazy<ITravelEstimator> estimator)
    {
        var week = new Model(stage.Problem, stage.Correction);
        if (stage.KnowsTours)
        {
            (Snapshot found, Steps) = AssignmentStage.Search(week, stage.Options, stage.Budget, null, stage.Cancel);
            return Timetable.Of(found);
        }

        var plan = new EstimatedWeek(estimator.Value) { IsWeekly = stage.Policy.Model == PlanningModel.II };
        foreach ((int patient, Choice choice) in Choice.In(week, stage.Settled).Index().Where(each => each.Item.IsMade))
        {
            plan.Choose(patient, choice);
        }

        plan.Commit();
        Steps = EstimatedStage.Place(week, plan, stage.Options, stage.Budget, stage.Cancel);
        return plan.Tours();
    }

    public override IReadOnlyList<Tour>? Route(Stage stage, IReadOnlyList<Tour> tours, bool moveDays)
    {
        var options = new RoutingOptions
        {
            MoveDays = moveDays,
            StepsPerOperator = Math.Clamp(stage.Budget.Steps / 4, FewestRoutingSteps, MostRoutingSteps),
            Time = stage.Budget.Time,
            Seed = stage.Options.Seed,
        };
        return RoutingStage.Run(stage.Problem, tours, options, stage.Correction, stage.Cancel);
    }
}
