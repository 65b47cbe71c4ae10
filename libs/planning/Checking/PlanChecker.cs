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

        var audit = new Audit(WithDates(problem, plan), plan.Now);
        var tours = new TourCheck(audit, plan, correction);
        ILookup<bool, Tour> suits = plan.Tours.Where(tour => tour.Stops.Count > 0)
            .ToLookup(tour => tour.Date is not null == audit.IsDated);
        foreach (Tour tour in suits[true])
        {
            tours.Walk(tour);
        }

        foreach (Tour tour in suits[false].Take(suits[true].Any() ? int.MaxValue : 1))
        {
            audit.Report(tour, Rules.WorkingDay, audit.IsDated
                ? "the tour states no date, but the problem has a horizon."
                : "the tour has a date, but the problem is a standing week, with no horizon.");
        }

        // A plan of the wrong kind would otherwise break a rule for every patient.
        if (suits[false].Any() && !suits[true].Any())
        {
            return new CheckResult { Figures = FigureCheck.Total(audit, 0), BrokenRules = audit.BrokenRules };
        }

        foreach (OperatorRecord record in audit.Operators.Values)
        {
            WorkingTimeCheck.Run(audit, record);
        }

        int unassignedVisits = CareCheck.Run(audit, plan);
        PlanSummary figures = FigureCheck.Total(audit, unassignedVisits);
        FigureCheck.Compare(audit, plan.Summary, figures);
        return new CheckResult { Figures = figures, BrokenRules = audit.BrokenRules };
    }

    /// <summary>A horizon of some weeks begins where the plan says, or else with its first week.</summary>
    private static Problem WithDates(Problem problem, Plan plan)
    {
        DateOnly? first = plan.Horizon?.Starts ?? (plan.Now is { } now
            ? DateOnly.FromDateTime(now)
            : plan.Tours.Select(tour => tour.Date).Concat(plan.Missed.Select(visit => visit.Date)).Min());
        Horizon? weeks = problem.Horizon?.On(first ?? new DateOnly(Absences.Dates.FirstYear, 1, 1));
        return problem.Horizon?.Weeks is null
            ? problem
            : problem with { Horizon = weeks! with { Starts = plan.Horizon?.Starts ?? weeks.Starts } };
    }
}
