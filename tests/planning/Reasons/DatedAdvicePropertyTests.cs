using Hhc.Planning.Tests.Months;

namespace Hhc.Planning.Tests.Reasons;

public class DatedAdvicePropertyTests
{
    private const int Seeds = 20;

    private static readonly PlanOptions Quick = new() { Iterations = 150, Threads = 1 };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Following_any_piece_of_advice_around_the_plan_makes_the_visits(bool isUnderWay)
    {
        HashSet<string> followed = [];
        for (int seed = 1; seed <= Seeds; seed++)
        {
            (Problem problem, Plan plan) = Make(seed, isUnderWay);
            foreach (MissedVisit[] alike in plan.Missed.Where(visit => IsAhead(visit, plan))
                .GroupBy(visit => (visit.Patient, visit.Detail), (_, own) => own.ToArray()))
            {
                (string patient, string detail) = (alike[0].Patient, alike[0].Detail);
                PlanOptions around = Quick with { Keep = WithoutRivals(plan, patient), Now = plan.Now };
                foreach ((string[] fields, Problem eased) in Coordinator.Follow(problem, patient, detail))
                {
                    // A need that had no week is listed once for each, and so may come to miss other numbers.
                    Assert.True(
                        Replans(eased, around).Any(after => fields is ["serve"] || alike[0].Day is null
                            ? Visits(after, patient) > Visits(plan, patient)
                            : Misses(after, patient) <= Misses(plan, patient) - alike.Length),
                        $"Seed {seed}, {patient}, {string.Join(" and ", fields)}: {detail}");
                    followed.UnionWith(fields);
                }
            }
        }

        HashSet<string> usual = ["shifts", "new shift", "weeklyCapacity", "days", "continuity", "window", "operators"];
        Assert.Superset(usual, followed);
    }

    /// <summary>A new plan; or one that is made on some day around it, once an operator has rung in sick.</summary>
    private static (Problem Problem, Plan Plan) Make(int seed, bool isUnderWay)
    {
        Problem problem = RandomMonths.Dated(seed, 4 + (seed % 9), 2 + (seed % 4));
        Plan plan = Planner.Solve(problem, Quick);
        if (!isUnderWay)
        {
            return (problem, plan);
        }

        var random = new Random(seed);
        DateOnly today = problem.Horizon!.First.AddDays(random.Next(Math.Min(9, problem.Horizon.Length)));
        Absence sick = RandomMonths.Away(random, today) with { Operator = problem.Operators[0].Id };
        problem = problem with { Absences = [.. problem.Absences!.Where(away => away.Key != sick.Key), sick] };
        DateTime now = today.ToDateTime(TimeOnly.MinValue).AddMinutes(random.Next(400, 800));

        // Advice is tried first for what is newly missed, so the plan is kept as if it had missed nothing.
        return (problem, Planner.Solve(problem, Quick with { Keep = plan with { Missed = [] }, Now = now }));
    }

    /// <summary>A quick search can miss room that is there, so longer ones follow.</summary>
    private static IEnumerable<Plan> Replans(Problem problem, PlanOptions around) => Enumerable.Range(1, 3)
        .Select(seed => around with { Iterations = 3000, Seed = seed }).Prepend(around)
        .Select(options => Planner.Solve(problem, options));

    /// <summary>Advice is for one patient, so the visits that others wait for are cancelled.</summary>
    private static Plan WithoutRivals(Plan plan, string patient) => plan with
    {
        Missed = [.. plan.Missed.Where(visit => visit.Patient == patient || visit.Day is null)],
        Cancelled =
        [
            .. plan.Missed.Where(visit => visit.Patient != patient && visit.Day is not null)
                .Select(
                    visit => new OrderedVisit(visit.Patient, visit.Need, visit.Date!.Value) { Visit = visit.Visit }),
        ],
    };

    private static bool IsAhead(MissedVisit visit, Plan plan) => visit.Reason != UnassignedReasons.Passed
        && (plan.Now is not { } now || visit.Date >= DateOnly.FromDateTime(now));

    private static int Misses(Plan plan, string patient) => plan.Missed.Count(visit => visit.Patient == patient);

    private static int Visits(Plan plan, string patient) =>
        plan.Tours.Sum(tour => tour.Stops.Count(stop => stop.Patient == patient));
}
