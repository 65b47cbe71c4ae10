using Hhc.Planning.Assignment;
using Hhc.Planning.Plans;
using Hhc.Planning.Travel;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Estimation;

/// <summary>What <see cref="Planner"/> does about the options' history and confidence.</summary>
internal static class PlanningWithHistory
{
    /// <summary>The share of the search that each repair of its plan may take again.</summary>
    private const double RepairShare = 0.1;

    /// <summary>The share for a fresh plan without margins, where they still keep someone out.</summary>
    private const double FreshShare = 0.4;

    public static Plan Solve(Problem problem, PlanOptions options, CancellationToken cancel)
    {
        ProblemValidator.Require(problem);
        problem = DatedStage.OnDates(problem, options);
        options = options with { Keep = DatedStage.KeptIn(problem, options.Keep) };

        // Learning is not cancelled: it is short, and a cancelled planner still owes a plan that holds on the road.
        HybridModel model = HybridModel.Fit(problem, new TourHistory(options.History ?? []), CancellationToken.None);
        TravelCorrection? correction =
            model.CorrectionFor(problem, options.Confidence ?? HybridModel.DefaultConfidence);
        Plan plan = correction is null
            ? Planner.Solve(problem, options, null, cancel)
            : Safely(problem, options, correction, cancel);

        IEnumerable<VisitedStop> addresses = problem.Patients.Select(p => new VisitedStop { Patient = p.Id });
        List<string> warnings =
        [
            .. new Outlook(problem, correction, plan.Tours).Warnings,
            .. model.Warnings,
            .. model.Strangers(problem, problem.Operators.Select(op => op.Id), addresses),
        ];
        if (options.Confidence > HybridModel.LowestConfidence && correction is { IsThin: false }
            && Safeguard.KeepsOut(correction, plan))
        {
            warnings.Add("Margins under capacity take up room. A lower confidence may let more patients be served.");
        }

        return plan with { Warnings = [.. plan.Warnings, .. warnings] };
    }

    private static Plan Safely(Problem problem, PlanOptions options, TravelCorrection learned, CancellationToken cancel)
    {
        Problem plain = problem with { Policy = problem.Policy.WithDefaultMethod() };
        var safeguard = new Safeguard(plain, learned, Share(options, RepairShare), cancel)
        {
            KeepsMargins = options.Confidence is not null,
            MendsAll = true,
        };
        Plan found = null!;
        Plan plan = safeguard.Around(
            options.Keep?.Tours ?? [], eased => found = Planner.Solve(problem, options, eased, cancel));

        // A week that was packed with margins can leave gaps too small for anyone, even once the margins are gone.
        if (options.Keep is null && Safeguard.KeepsOut(learned, plan) && (options.Confidence is null || learned.IsThin))
        {
            Plan fresh = Planner.Solve(plain, Share(options, FreshShare), Safeguard.LastResort(learned), cancel);
            plan = fresh.Summary!.UnassignedVisits < plan.Summary!.UnassignedVisits
                ? new Outlook(problem, learned, fresh.Tours)
                    .Stated(plan with { Tours = fresh.Tours, Unassigned = fresh.Unassigned, Missed = fresh.Missed })
                : plan;
        }

        return Planner.Checked(
            problem,
            plan with
            {
                Changes = options.Keep is { } kept ? PlanDiff.Between(kept, plan) : null,
                Proof = plan.Unassigned.SequenceEqual(found.Unassigned) ? found.Proof : null,
            },
            null);
    }

    private static PlanOptions Share(PlanOptions options, double share) => options with
    {
        Estimator = Estimator.Hybrid,
        Time = options.Time * share,
        Iterations = (long?)(options.Iterations * share),
        Progress = null,
        Solver = null,
    };
}
