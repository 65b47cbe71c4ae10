using System.Text.Json;
using Hhc.Planning.Assignment;
using Hhc.Planning.Plans;
using Hhc.Planning.Routing;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Tests.Planning;

public sealed class SearchPropertyTests
{
    private static readonly PlanOptions Quick = new() { Iterations = 600, Threads = 1 };

    [Fact]
    public void Tiny_weeks_are_planned_as_well_as_brute_force_can()
    {
        Assert.All(Enumerable.Range(1, 80), seed =>
        {
            Problem problem = RandomWeeks.Make(seed, patients: 5, operators: 2, mostDays: 3);
            (int missed, double objective, double travel) = BruteForce.Best(problem);

            PlanSummary found = Planner.Solve(problem, Quick with { Iterations = 6000 }).Summary!;

            // The search rounds each leg up to a thousandth of a minute.
            Assert.Equal(missed, found.UnassignedVisits);
            Assert.InRange(found.Objective, objective - 1e-6, (objective * 1.0002) + 1e-6);
            Assert.True(problem.Policy.Objective != Objective.Balance || found.Travel <= travel + 0.02);
        });
    }

    [Fact]
    public void Every_plan_passes_the_checker_with_or_without_history()
    {
        Assert.All(Enumerable.Range(1, 150), seed =>
        {
            Problem problem = RandomWeeks.Make(seed, patients: 1 + (seed % 60), operators: 1 + (seed % 7));
            TravelCorrection? learned = seed % 2 == 0 ? RandomWeeks.Correction(seed, problem) : null;

            Plan plan = AssignmentStage.Run(problem, Quick, learned, default);

            CheckResult result = PlanChecker.Check(problem, plan, learned);
            Assert.Empty(result.BrokenRules);
            Assert.Equal(result.Figures.ExpectedObjective, plan.Summary!.ExpectedObjective, 1e-6);
        });
    }

    [Fact]
    public void A_plan_kept_on_its_own_problem_loses_and_moves_nobody()
    {
        Assert.All(Enumerable.Range(1, 40), seed =>
        {
            Problem problem = RandomWeeks.Make(seed, patients: 30, operators: 5);
            Plan first = Planner.Solve(problem, Quick);

            Plan second = Planner.Solve(problem, Quick with { Keep = first, Seed = 2 });

            Assert.DoesNotContain(
                second.Changes!, change => change.Kind is ChangeKinds.Operator or ChangeKinds.Unassigned);
            Assert.True(
                second.Changes!.Count == 0 || second.Summary!.UnassignedVisits < first.Summary!.UnassignedVisits);
        });
    }

    [Fact]
    public void A_plan_of_quite_another_week_can_be_kept_and_the_result_is_lawful()
    {
        Assert.All(Enumerable.Range(1, 40), seed =>
        {
            Plan other = Planner.Solve(RandomWeeks.Make(seed + 1000, patients: 35, operators: 6), Quick);
            Problem problem = RandomWeeks.Make(seed, patients: 30, operators: 5);
            var start = new StartingPoint(other.Tours, (Freedom)(seed % 4));

            Plan plan = AssignmentStage.Run(problem, Quick, null, default, start);

            Assert.Empty(PlanChecker.Check(problem, plan).BrokenRules);
        });
    }

    [Fact]
    public void Routing_keeps_every_caseload_and_never_lengthens_a_week()
    {
        Assert.All(Enumerable.Range(1, 40), seed =>
        {
            Problem problem = RandomWeeks.Make(seed, patients: 30, operators: 4);
            Plan rough = AssignmentStage.Run(problem, Quick with { Iterations = 0 }, null, default);

            IReadOnlyList<Tour>? routed =
                RoutingStage.Run(problem, rough.Tours, new() { StepsPerOperator = 200 }, null, default);

            var plan = new Plan { Tours = routed!, Unassigned = rough.Unassigned };
            Assert.Empty(PlanChecker.Check(problem, plan).BrokenRules);
            Assert.All(PlanDiff.OfCare(rough, plan), change => Assert.Equal(ChangeKinds.Days, change.Kind));
            Assert.All(problem.Operators, op => Assert.True(TravelOf(plan, op) <= TravelOf(rough, op) + 0.05));
        });

        static double TravelOf(Plan plan, Operator op) =>
            plan.Tours.Where(tour => tour.Operator == op.Id).Sum(tour => tour.Travel!.Value);
    }

    [Theory]
    [InlineData(40, 5)]
    [InlineData(900, 120)]
    public void The_same_iterations_and_seed_give_the_same_plan_on_any_number_of_threads(int patients, int operators)
    {
        Problem problem = RandomWeeks.Make(3, patients, operators);

        string[] plans = [.. new[] { 1, 2, 5 }.Select(threads =>
            JsonSerializer.Serialize(Planner.Solve(problem, new() { Iterations = 20_000, Threads = threads })))];

        Assert.Single(plans.Distinct());
    }

    [Fact]
    public void A_cancelled_search_still_returns_a_lawful_plan()
    {
        Problem problem = RandomWeeks.Make(3, patients: 60, operators: 12);

        Plan plan =
            Planner.Solve(problem, new PlanOptions { Time = TimeSpan.FromHours(1) }, new CancellationToken(true));

        Assert.NotEmpty(plan.Tours);
        Assert.Empty(PlanChecker.Check(problem, plan).BrokenRules);
    }
}
