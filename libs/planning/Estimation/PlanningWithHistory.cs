using Hhc.Planning.Assignment;
using Hhc.Planning.Estimation.FirstStage;
using Hhc.Planning.Search;
using Hhc.Planning.Travel;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Estimation;

/// <summary>What <see cref="Planner"/> does about the options' history, confidence and estimator.</summary>
internal static class PlanningWithHistory
{
    /// <summary>
    /// The share of the search that is spent again, without margins, on patients whom they kept out.
    /// </summary>
    private const double SecondTryShare = 0.15;

    public static Plan Solve(Problem problem, PlanOptions options, CancellationToken cancel)
    {
        ProblemValidator.Require(problem);

        // Learning is not cancelled: it is short, and a cancelled planner still owes a plan that holds on the road.
        HybridModel model = HybridModel.Fit(problem, new TourHistory(options.History ?? []), CancellationToken.None);
        TravelCorrection? correction =
            model.CorrectionFor(problem, options.Confidence ?? HybridModel.DefaultConfidence);
        Plan plan = Planner.Solve(problem, options, correction, cancel);
        IEnumerable<VisitedStop> addresses = problem.Patients.Select(p => new VisitedStop { Patient = p.Id });
        List<string> warnings =
            [.. model.Warnings, .. model.Strangers(problem, problem.Operators.Select(op => op.Id), addresses)];

        bool keptOut = correction is not null && options.Confidence is not HybridModel.LowestConfidence
            && plan.Unassigned.Any(patient => patient.Reason == UnassignedReasons.NoCapacity);
        if (keptOut && options.Confidence is not null)
        {
            warnings.Add("Margins under capacity take up room. A lower confidence may let more patients be served.");
        }
        else if (keptOut && WithoutMargins(problem, options, model, plan, cancel) is { Summary: { } summary } fuller
            && plan.Summary!.UnassignedVisits - summary.UnassignedVisits is > 0 and int gained)
        {
            plan = fuller;
            warnings.Add($"To serve {Wording.Count(gained, "more visit")} a week, some days keep no margin under "
                + "capacity. State a confidence to keep every margin instead.");
        }

        return plan with { Warnings = [.. plan.Warnings, .. warnings] };
    }

    /// <summary>The first stage, driven by the options' estimator.</summary>
    public static (Draft Draft, long Steps) Assign(
        Week week, PlanOptions options, Budget budget, CancellationToken cancel)
    {
        if (options.Estimator == Estimator.Hybrid)
        {
            return AssignmentStage.Search(week, options, budget, null, cancel);
        }

        ITravelEstimator estimator = TravelEstimators.Create(
            options.Estimator, week.Problem, new TourHistory(options.History ?? []), options.Uniformize);
        return EstimatedStage.Search(week, estimator, options, budget, cancel);
    }

    /// <summary>A missed visit is worse than a day that may run over. Those already served stay as they are.</summary>
    private static Plan WithoutMargins(
        Problem problem, PlanOptions options, HybridModel model, Plan plan, CancellationToken cancel)
    {
        PlanOptions again = options with
        {
            Keep = options.Keep ?? plan,
            Estimator = Estimator.Hybrid,
            Time = options.Time * SecondTryShare,
            Iterations = (long?)(options.Iterations * SecondTryShare),
            Progress = null,
            Solver = null,
        };
        problem = problem with { Policy = problem.Policy.WithDefaultMethod() };
        Plan fuller =
            Planner.Solve(problem, again, model.CorrectionFor(problem, HybridModel.LowestConfidence), cancel);
        return fuller with { Method = plan.Method, Changes = options.Keep is null ? null : fuller.Changes };
    }
}
