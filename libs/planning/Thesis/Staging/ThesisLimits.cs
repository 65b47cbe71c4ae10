using Hhc.Planning.Estimation;

namespace Hhc.Planning.Thesis;

/// <summary>
/// The thesis's methods give each patient one operator and one visit a day. They can be told whom to keep away from
/// a patient, and nothing else of real home care: each other rule that a problem uses is refused by name.
/// </summary>
internal static class ThesisLimits
{
    /// <exception cref="InvalidProblemException">The method asked for cannot honour some rule.</exception>
    public static void Require(Problem problem, PlanOptions options)
    {
        Estimator estimator = options.Estimator == Estimator.Hybrid ? problem.Policy.Estimator : options.Estimator;
        if (Faults(problem, problem.Policy with { Estimator = estimator }, options.Solver?.Invoke()).ToList()
            is [_, ..] faults)
        {
            throw new InvalidProblemException(faults);
        }
    }

    /// <summary>One fault for each rule, at its first use. A null solver is the search.</summary>
    public static IEnumerable<Fault> Faults(Problem problem, Policy method, StageSolver? solver)
    {
        List<(string Name, string Instead)> parts = [.. PartsOf(method, solver)];
        string names = string.Join(" and ", parts.Select(part => part.Name));
        string instead = string.Join(" and ", parts.Select(part => part.Instead));
        return parts.Count == 0 ? [] : CareRules.UsedBy(problem).Where(use => !use.OnlyBarsOperators).Select(use =>
            new Fault(use.Path, $"{char.ToUpperInvariant(names[0])}{names[1..]} cannot honour {use.Name}. "
                + $"Use {instead}, or leave the rule out."));
    }

    private static IEnumerable<(string, string)> PartsOf(Policy method, StageSolver? solver)
    {
        if (solver is not (null or SearchSolver))
        {
            yield return ($"the {solver.Name} solver", "the search");
        }

        if (method.Model < PlanningModel.IV)
        {
            yield return ($"model {method.Model}", "model IV or V");
        }

        if (method.Estimator != Estimator.Hybrid)
        {
            yield return ($"the {method.Estimator.Name()} estimator", "the hybrid");
        }

        if (method.SecondStage != SecondStage.Travel)
        {
            yield return ("the second stage for balance", "the one for travel");
        }

        if (method.Patterns == PatternPolicy.Flow)
        {
            yield return ("flow patterns", "all patterns");
        }
    }
}
