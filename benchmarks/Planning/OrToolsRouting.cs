using Google.OrTools.ConstraintSolver;
using Google.Protobuf.WellKnownTypes;
using Hhc.Planning;
using Hhc.Planning.Engine;
using Hhc.Planning.Travel;

namespace Hhc.Benchmarks.Planning;

/// <summary>The peer: OR-Tools' routing solver with savings and guided local search, which uses one thread.</summary>
internal static class OrToolsRouting
{
    /// <summary>One day of least travel from the center, with nothing but capacities to keep.</summary>
    public static bool Takes(Problem problem) =>
        problem is { Days.Count: 1, Patterns: null } && !CareRules.UsedBy(problem).Any()
        && problem.Policy is { Objective: Objective.Travel, Capacity: CapacityPolicy.Hard }
        && problem.Operators.All(op => op is { Skill: 1, Home: null, Shift: null, Days: null })
        && problem.Patients.All(patient =>
            patient is { Operator: null, Needs: [{ Skill: 1, Visits: 1, Window: null, Days: null }] });

    /// <summary>Minutes of travel in its best plan; null where it finds none.</summary>
    public static double? Travel(Problem problem, TimeSpan time)
    {
        var map = new TravelMap(problem.Travel);
        Site[] sites = [map.SiteOf(problem.BaseOf(problem.Operators[0])), .. problem.Patients.Select(map.SiteOf)];
        long[] service = [0, .. problem.Patients.Select(patient => (long)Ticks.Duration(patient.Needs[0].Minutes))];
        long[][] legs =
            [.. sites.Select(from => sites.Select(to => (long)Ticks.Duration(map.Minutes(from, to))).ToArray())];
        long[][] work = [.. legs.Select((row, from) => row.Select(leg => leg + service[from]).ToArray())];
        long[] capacities = [.. problem.Operators.Select(op => (long)Ticks.Limit(op.Capacity))];

        using var nodes = new RoutingIndexManager(sites.Length, capacities.Length, 0);
        using var model = new RoutingModel(nodes);
        model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(legs));
        model.AddDimensionWithVehicleCapacity(model.RegisterTransitMatrix(work), 0, capacities, true, "work");
        RoutingSearchParameters search = operations_research_constraint_solver.DefaultRoutingSearchParameters();
        search.FirstSolutionStrategy = FirstSolutionStrategy.Types.Value.Savings;
        search.LocalSearchMetaheuristic = LocalSearchMetaheuristic.Types.Value.GuidedLocalSearch;
        search.TimeLimit = Duration.FromTimeSpan(time);
        return model.SolveWithParameters(search) is { } solution ? Ticks.ToMinutes(solution.ObjectiveValue()) : null;
    }
}
