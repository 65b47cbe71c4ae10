using Hhc.Planning.Tests.Months;
using Hhc.Planning.Tests.Planning;
using Hhc.Planning.Tests.Visits;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Tests.Reasons;

public class AdvicePropertyTests
{
    private const int Seeds = 60;

    [Theory]
    [InlineData(ServePolicy.Patient, false)]
    [InlineData(ServePolicy.Need, false)]
    [InlineData(ServePolicy.Visit, false)]
    [InlineData(ServePolicy.Patient, true)]
    [InlineData(ServePolicy.Visit, true)]
    public void Following_any_piece_of_advice_makes_the_visits_and_costs_nobody_else_one(ServePolicy serve, bool rotas)
    {
        HashSet<string> followed = [];
        for (int seed = 0; seed < (rotas ? Seeds / 2 : Seeds); seed++)
        {
            Problem problem = Make(seed, serve, rotas);
            TravelCorrection? learned = seed % 5 == 0 ? RandomWeeks.Correction(seed, problem) : null;
            Plan plan = Planner.Solve(problem, new() { Iterations = 300, Threads = 1 }, learned, Cancel);
            MissedVisit[] missed = MissedBy(plan, problem);
            foreach (MissedVisit visit in missed.DistinctBy(one => (one.Patient, one.Need)))
            {
                // Advice is for one patient, and others who wait could take the room that it makes.
                string[] rivals = [.. missed.Select(one => one.Patient).Except([visit.Patient])];
                Problem own = problem with { Patients = [.. problem.Patients.ExceptBy(rivals, one => one.Id)] };
                MissedVisit[] before = Array.FindAll(missed, one => one.Patient == visit.Patient);
                foreach ((string[] fields, Problem eased) in Coordinator.Follow(own, visit.Patient, visit.Detail))
                {
                    int gain = fields is ["serve"] ? 1 : before.Count(one => one.Need == visit.Need);
                    Assert.True(
                        Replans(eased, learned, plan).Any(one => one.Summary!.UnassignedVisits <= before.Length - gain),
                        $"Seed {seed}, {visit.Patient}, {string.Join(" and ", fields)}: {visit.Detail}");
                    followed.UnionWith(fields);
                }
            }
        }

        HashSet<string> usual = ["capacity", "shift", "window", "days", "continuity", "refuses", "operator"];
        Assert.Superset(rotas ? ["shifts", "new shift", "weeklyCapacity", "minRest"] : usual, followed);
    }

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    /// <summary>Rivals who are served in part leave the tours, so no way may lead only through their homes.</summary>
    private static Problem Make(int seed, ServePolicy serve, bool rotas)
    {
        Problem problem = rotas ? RandomMonths.Week(seed, 10, 2 + (seed % 3))
            : seed % 4 == 0 ? RandomWeeks.Make(seed, 14, 2)
            : RandomCare.Make(seed, 12, 2 + (seed % 3));
        return problem with
        {
            Policy = problem.Policy with { Serve = serve },
            Travel = serve == ServePolicy.Patient ? problem.Travel : new EuclideanTravel(),
        };
    }

    /// <summary>Where patients are served whole, all their visits count as one need's.</summary>
    private static MissedVisit[] MissedBy(Plan plan, Problem problem) => problem.Policy.Serve != ServePolicy.Patient
        ? [.. plan.Missed]
        : [
            .. from left in plan.Unassigned
               join patient in problem.Patients on left.Patient equals patient.Id
               from visit in Enumerable.Range(0, patient.Visits)
               select new MissedVisit(left.Patient, 0, left.Reason, left.Detail),
        ];

    /// <summary>First keeping the plan. One search can miss room that is there, so some from nothing follow.</summary>
    private static IEnumerable<Plan> Replans(Problem problem, TravelCorrection? learned, Plan plan) =>
        Enumerable.Range(1, 3).Select(seed => new PlanOptions { Iterations = 5000, Seed = seed })
            .Prepend(new PlanOptions { Iterations = 100, Keep = plan })
            .Select(options => Planner.Solve(problem, options with { Threads = 1 }, learned, Cancel));
}
