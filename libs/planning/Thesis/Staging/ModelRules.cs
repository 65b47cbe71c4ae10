namespace Hhc.Planning.Thesis;

/// <summary>Which combinations of model, estimator and solver can be run, and why the others cannot.</summary>
internal static class ModelRules
{
    /// <summary>What is wrong with a policy's choice of method, whatever the solver.</summary>
    public static IEnumerable<Fault> Faults(Problem problem)
    {
        Policy policy = problem.Policy;
        if (policy.Model == PlanningModel.I && problem.Days.Count > 1)
        {
            yield return new Fault("policy.model",
                $"Model I plans a single day, and the problem has {problem.Days.Count}. Use model II, III, IV or V.");
        }

        if (policy.Model == PlanningModel.V && policy.Estimator != Estimator.Hybrid)
        {
            yield return new Fault("policy.estimator",
                "Model V routes as it assigns, and estimates nothing. Leave the estimator out, or use another model.");
        }

        if (policy.Model == PlanningModel.V && policy.SecondStage != SecondStage.Travel)
        {
            yield return new Fault("policy.secondStage",
                "Model V has no second stage. Leave its objective out, or use another model.");
        }
    }

    /// <summary>What stands in the way of planning around an earlier plan.</summary>
    public static IEnumerable<Fault> AgainstKeeping(Policy policy, StageSolver solver)
    {
        const string Cannot = "cannot keep an earlier plan's operators and days.";
        if (solver is not SearchSolver)
        {
            yield return new Fault("keep", $"The {solver.Name} solver {Cannot} Use the search.");
        }

        if (policy.Model == PlanningModel.II)
        {
            yield return new Fault("keep", $"Model II assigns without days, so it {Cannot} Use model III, IV or V.");
        }

        if (policy.Patterns == PatternPolicy.Flow)
        {
            yield return new Fault("keep", $"Flow patterns change with the patients, so they {Cannot} Use all.");
        }
    }

    /// <summary>What a district that is kept up to date change by change cannot honour.</summary>
    public static IEnumerable<Fault> AgainstLiveDistricts(Problem problem) =>
        Faults(problem).Concat(AgainstServices(problem.Policy))
            .Concat(ThesisLimits.Faults(problem, problem.Policy, null));

    private static IEnumerable<Fault> AgainstServices(Policy policy)
    {
        const string Instead = "or plan with hhc plan.";
        if (policy.Estimator == Estimator.Kernel)
        {
            yield return new Fault("policy.estimator",
                $"The kernel needs every past tour, and the assigner has none. Use hybrid, av or osav, {Instead}");
        }

        if (policy.SecondStage != SecondStage.Travel)
        {
            yield return new Fault("policy.secondStage",
                $"The router sees one operator at a time, so it cannot balance them. Use travel, {Instead}");
        }

        if (policy.Patterns == PatternPolicy.Flow)
        {
            yield return new Fault("policy.patterns",
                $"Flow patterns would change with every admission. Use all, or give the rows as patterns, {Instead}");
        }
    }
}
