using Hhc.Planning.Checking;
using Hhc.Planning.Travel;
using Hhc.Planning.Validation;

namespace Hhc.Planning;

/// <summary>
/// Judges any plan, hand-made ones too. It works out legs, patterns and figures for itself and shares none of that
/// with the search, so that one mistake cannot pass both.
/// </summary>
public static class PlanChecker
{
    /// <summary>Finds a plan's figures and every rule that it breaks.</summary>
    /// <exception cref="InvalidProblemException">The problem itself is not valid.</exception>
    public static CheckResult Check(Problem problem, Plan plan)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(plan);
        ProblemValidator.Require(problem);
        return Check(problem, plan, null);
    }

    /// <summary>Takes a valid problem. With a correction, the clock and capacity follow the expected minutes.</summary>
    internal static CheckResult Check(Problem problem, Plan plan, TravelCorrection? correction)
    {
        if (plan.Cover is not null)
        {
            return CoverCheck.Run(problem, plan, null);
        }

        var audit = new Audit(problem);
        var tours = new TourCheck(audit, plan, correction);
        foreach (Tour tour in plan.Tours)
        {
            tours.Walk(tour);
        }

        foreach (OperatorRecord record in audit.Operators.Values)
        {
            NightCheck.Run(audit, record);
        }

        int unassignedVisits = CareCheck.Run(audit, plan);
        PlanSummary figures = FigureCheck.Total(audit, unassignedVisits);
        FigureCheck.Compare(audit, plan.Summary, figures);
        return new CheckResult { Figures = figures, BrokenRules = audit.BrokenRules };
    }
}
