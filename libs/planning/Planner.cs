using Hhc.Planning.Assignment;
using Hhc.Planning.Engine;
using Hhc.Planning.Estimation;
using Hhc.Planning.Routing;
using Hhc.Planning.Thesis;
using Hhc.Planning.Travel;
using Hhc.Planning.Validation;

namespace Hhc.Planning;

/// <summary>Plans a week or some dates: who cares for each patient, on which days, in what order and when.</summary>
public static class Planner
{
    /// <summary>The share of the search that goes to routing each operator.</summary>
    private const double RoutingShare = 0.015;

    /// <summary>
    /// Returns a plan that <see cref="PlanChecker"/> has passed. Patients who cannot be served are listed in it.
    /// Cancelling ends the search early, and still returns the best plan found.
    /// </summary>
    /// <exception cref="InvalidProblemException">The problem has faults; the exception lists them all.</exception>
    /// <exception cref="ArgumentOutOfRangeException">An option is outside its range.</exception>
    public static Plan Solve(Problem problem, PlanOptions? options = null, CancellationToken cancel = default) =>
        options?.History is null
            ? Solve(problem, options ?? new PlanOptions(), null, cancel)
            : PlanningWithHistory.Solve(problem, options, cancel);

    internal static Plan Solve(
        Problem problem, PlanOptions options, TravelCorrection? correction, CancellationToken cancel)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Time, TimeSpan.Zero);
        ArgumentOutOfRangeException.ThrowIfNegative(options.Iterations ?? 0, "options.Iterations");
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Threads);
        ProblemValidator.Require(problem);
        ThesisLimits.Require(problem, options);
        problem = DatedStage.OnDates(problem, options);
        return StagedPlanner.IsAskedFor(problem, options)
            ? StagedPlanner.Solve(problem, options, correction, cancel)
            : Search(problem, options, correction, null, cancel);
    }

    /// <summary>The default method, on a valid problem. It starts from the plan to keep, unless told.</summary>
    internal static Plan Search(
        Problem problem,
        PlanOptions options,
        TravelCorrection? correction,
        StartingPoint? start,
        CancellationToken cancel)
    {
        Budget budget = Budget.Of(options, 1 - RoutingShare);
        DatedStage? dated = problem.Horizon is null ? null : new DatedStage(problem, options, correction);
        (Snapshot assigned, long steps) = dated?.Search(Freedom.None, budget, cancel)
            ?? AssignmentStage.Search(new Model(problem, correction), options, budget, start, cancel);
        var routing = new RoutingOptions
        {
            StepsPerOperator = (long)(steps * RoutingShare / Math.Max(1, problem.Operators.Count)),
            Time = budget.Time is null ? null : options.Time * RoutingShare,
            Seed = options.Seed,
            Threads = options.Threads,
        };

        // A better order for a kept tour would move told visits by hours, to save minutes.
        Snapshot routed = options.Keep is null ? RoutingStage.Run(assigned, routing, cancel) : assigned;
        Plan plan = dated?.PlanOf(routed, steps) ?? AssignmentStage.PlanOf(routed, options, steps);
        return Checked(
            problem, plan with { Warnings = [.. ProblemWarnings.Find(problem), .. plan.Warnings] }, correction);
    }

    /// <summary>A plan that breaks a rule is a defect, and never leaves the library.</summary>
    internal static Plan Checked(Problem problem, Plan plan, TravelCorrection? correction)
    {
        CheckResult result = PlanChecker.Check(problem, plan, correction);
        return result.IsLawful
            ? plan
            : throw new InvalidOperationException(
                $"The planner made an unlawful plan: {result.BrokenRules[0].Message}");
    }
}
