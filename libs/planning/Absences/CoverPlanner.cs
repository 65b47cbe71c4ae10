using Hhc.Planning.Absences;
using Hhc.Planning.Plans;
using Hhc.Planning.Travel;
using Hhc.Planning.Validation;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning;

/// <summary>Plans one date around the problem's absences, and leaves the standing week as it is.</summary>
public static class CoverPlanner
{
    /// <summary>
    /// Returns the date's tours, and in <see cref="Plan.Cover"/> how they differ from the standing week's.
    /// The same input always gives the same plan.
    /// </summary>
    /// <exception cref="InvalidProblemException">The problem has faults; the exception lists them all.</exception>
    /// <exception cref="ArgumentException">The plan is that of a date, or the time is no clock time.</exception>
    public static Plan Solve(Problem problem, Plan standing, CoverOptions options, CancellationToken cancel = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(standing);
        ArgumentNullException.ThrowIfNull(options);
        if (standing.Cover is not null)
        {
            throw new ArgumentException("This is the plan of a date, not a standing week.", nameof(standing));
        }

        if (options.Now is not (null or (>= 0 and <= Limits.ClockMinutes)))
        {
            throw new ArgumentOutOfRangeException(nameof(options), options.Now, "Now must be minutes after midnight.");
        }

        ProblemValidator.Require(problem);
        RequireStanding(problem);
        (List<Tour> tours, Cover cover) = ShiftSplit.IsNeededFor(problem)
            ? ShiftSplit.Solve(problem, standing, options, Find)
            : Find(problem, standing, options);
        var dated = new DatedProblem(problem, options.Date);
        Plan plan = PlanAssembly.Assemble(dated.Of(tours), tours, [], TravelCorrection.InTheTours);
        return Checked(problem, plan with
        {
            Cover = cover,
            Summary = plan.Summary! with { UnassignedVisits = cover.Uncovered.Count },
            Unassigned = [.. cover.Uncovered.GroupBy(visit => visit.Patient, LeftOut)],
            Warnings = [.. LeftOutAlready(standing, dated.Day)],
        });

        (List<Tour>, Cover) Find(Problem district, Plan week, CoverOptions date)
        {
            var agenda = new Agenda(district, week, date);
            var day = new CoveredDay(agenda, cancel);
            return (day.Tours, new CoverReport(agenda, day).Of(date.Date));
        }
    }

    /// <exception cref="InvalidProblemException">The problem has a horizon.</exception>
    internal static void RequireStanding(Problem problem)
    {
        if (problem.Horizon is not null)
        {
            throw new InvalidProblemException([new Fault("horizon", "Cover is for a standing week, and a dated plan "
                + "honours absences itself. Add the absence, then run: hhc plan PROBLEM --keep PLAN --now TIME.")]);
        }
    }

    /// <summary>The plans of several dates in turn, so that a patient meets the same substitute again.</summary>
    internal static List<Plan> Solve(Problem problem, Plan standing, IEnumerable<DateOnly> dates)
    {
        List<Plan> plans = [];
        foreach (DateOnly date in dates)
        {
            plans.Add(Solve(problem, standing, new CoverOptions { Date = date, Keep = plans }));
        }

        return plans;
    }

    private static IEnumerable<string> LeftOutAlready(Plan standing, Weekday day)
    {
        if (standing.Unassigned.Count > 0)
        {
            yield return
                $"The standing week leaves out {Count(standing.Unassigned.Count, "patient")}, as does every date.";
        }

        if (MissedNeed.In(standing).Count(need => need.Days.Contains(day)) is > 0 and int missed)
        {
            yield return $"The standing week misses {Count(missed, "visit")} on {day}, as does this date.";
        }
    }

    /// <summary>So that whatever shows the unassigned of a week shows these too.</summary>
    private static UnassignedPatient LeftOut(string patient, IEnumerable<DatedVisit> visits) => new(
        patient,
        visits.First().Reason!,
        string.Join(' ', visits.Select(one => $"The visit at {Clock(one.UsualStart ?? 0)}: {one.Detail}").Distinct()));

    /// <summary>What is finished is a fact, even where it breaks a rule of the problem as that is now.</summary>
    private static Plan Checked(Problem problem, Plan plan)
    {
        IReadOnlyList<DatedVisit> facts = plan.Cover!.Finished;
        BrokenRule? broken = PlanChecker.Check(problem, plan, null).BrokenRules.FirstOrDefault(
            rule => !facts.Any(visit => visit.Operator == rule.Operator || visit.Patient == rule.Patient));
        return broken is null
            ? plan
            : throw new InvalidOperationException($"The planner made an unlawful plan: {broken.Message}");
    }
}
