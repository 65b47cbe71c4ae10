using System.Text.Json;
using Hhc.Planning.Assignment;
using Hhc.Planning.Generation;
using Hhc.Planning.Plans;
using Hhc.Planning.Tests.Planning;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Tests.Visits;

public sealed class VisitSearchPropertyTests
{
    private static readonly PlanOptions Quick = new() { Iterations = 400, Threads = 1 };

    [Fact]
    public void Tiny_days_are_planned_as_well_as_brute_force_can()
    {
        IEnumerable<int> seeds = Enumerable.Range(1, 120)
            .Where(seed => Tiny(seed).Patients.Sum(patient => patient.Visits) <= 4);
        Assert.All(seeds, seed =>
        {
            (int missed, double objective) = new EveryDay(Tiny(seed)).Best();

            PlanSummary found = Planner.Solve(Tiny(seed), Quick with { Iterations = 2000 }).Summary!;

            // Legs are rounded up to a thousandth of a minute, and starts to a hundredth.
            Assert.Equal(missed, found.UnassignedVisits);
            Assert.InRange(found.Objective, (objective * 0.999) - 1e-6, (objective * 1.001) + 1e-6);
        });

        static Problem Tiny(int seed) => RandomCare.Make(seed, patients: 2 + (seed % 2), operators: 2, mostDays: 1);
    }

    [Fact]
    public void Every_plan_passes_the_checker_with_or_without_history()
    {
        Assert.All(Enumerable.Range(1, 150), seed =>
        {
            // The large ones are searched in parts.
            Problem problem = seed % 25 == 0
                ? RandomCare.Make(seed, patients: 300, operators: 40)
                : RandomCare.Make(seed, patients: seed % 50, operators: 1 + (seed % 9));
            TravelCorrection? learned = seed % 2 == 0 ? RandomWeeks.Correction(seed, problem) : null;

            Plan plan = AssignmentStage.Run(problem, Quick, learned, default);

            CheckResult result = PlanChecker.Check(problem, plan, learned);
            Assert.Empty(result.BrokenRules);
            Assert.Empty(PlanChecker.Check(problem, plan).BrokenRules);
            Assert.Equal(result.Figures.ExpectedObjective, plan.Summary!.ExpectedObjective, 1e-6);
        });
    }

    [Fact]
    public void A_kept_plan_with_nobody_to_add_comes_back_to_the_minute()
    {
        Assert.All(Enumerable.Range(1, 50), seed =>
        {
            Problem problem = RandomCare.Make(seed, patients: 25, operators: 6);
            Plan first = Planner.Solve(problem, Quick);

            Plan second = Planner.Solve(Served(problem, first), Quick with { Keep = first, Seed = 2 });

            Assert.Equal(Times(first), Times(second));
        });

        static string[] Times(Plan plan) =>
            [.. plan.Tours.Select(tour => $"{tour.Operator} {tour.Day} {tour.Break} {string.Join(' ', tour.Stops)}")];
    }

    [Fact]
    public void Admissions_move_nobody_to_an_operator_they_did_not_have()
    {
        Assert.All(Enumerable.Range(1, 60), seed =>
        {
            Problem problem = RandomCare.Make(seed, patients: 30, operators: 6);
            Plan first = Planner.Solve(problem with { Patients = [.. problem.Patients.Skip(5)] }, Quick);

            var start = new StartingPoint(first.Tours, seed % 2 == 0 ? Freedom.None : Freedom.Room);
            Plan second = AssignmentStage.Run(problem, Quick with { Keep = first }, null, default, start);

            Assert.Empty(PlanChecker.Check(problem, second).BrokenRules);
            Assert.DoesNotContain(second.Changes!, change => change.Kind == ChangeKinds.Operator
                || (change.Kind == ChangeKinds.Unassigned && change.FromOperator is not null));
        });
    }

    [Fact]
    public void A_plan_of_quite_another_week_can_be_kept_and_the_result_is_lawful()
    {
        Assert.All(Enumerable.Range(1, 60), seed =>
        {
            Problem problem = RandomCare.Make(seed, patients: 30, operators: 5);
            Problem earlier =
                seed % 3 == 0 ? RandomCare.Make(seed + 1000, patients: 35, operators: 6) : Looser(problem);
            var start = new StartingPoint(Planner.Solve(earlier, Quick).Tours, (Freedom)(seed % 4));

            Plan plan = AssignmentStage.Run(problem, Quick, null, default, start);

            Assert.Empty(PlanChecker.Check(problem, plan).BrokenRules);
        });

        static Problem Looser(Problem problem) => problem with
        {
            Operators = [.. problem.Operators.Select(op => op with { Break = null, Capacity = op.Capacity + 60 })],
            Patients = [.. problem.Patients.Select(patient => patient with
            {
                Needs = [.. patient.Needs.Select(need => need with { Gap = null })],
            })],
        };
    }

    [Fact]
    public void Each_recommendation_is_a_lawful_way_to_admit_the_patient()
    {
        int offered = 0;
        foreach (int seed in Enumerable.Range(1, 40))
        {
            Problem problem = RandomCare.Make(seed, patients: 12, operators: 6);
            Problem district = problem with { Patients = [.. problem.Patients.SkipLast(1)] };
            Plan plan = Planner.Solve(district, Quick);

            foreach (Recommendation option in Recommender.Rank(district, plan, problem.Patients[^1], null, 3).Options)
            {
                Tour[] tours = [.. option.Tours.UnionBy(plan.Tours, tour => (tour.Operator, tour.Day))];
                Plan kept = Planner.Solve(problem, Quick with { Keep = new Plan { Tours = tours } });
                Assert.DoesNotContain(PlanDiff.OfCare(new Plan { Tours = tours }, kept), change =>
                    change.FromOperator is not null && change.Kind != ChangeKinds.Days);
                Assert.Contains(kept.Tours, tour => tour.Operator == option.Operator
                    && tour.Stops.Any(stop => stop is { Patient: "p12", Need: 0 }));
                offered++;
            }
        }

        Assert.True(offered > 30);
    }

    [Theory]
    [InlineData(40)]
    [InlineData(400)]
    public void The_same_iterations_and_seed_give_the_same_plan_on_any_number_of_threads(int patients)
    {
        Problem problem = WeekGenerator.Generate(new WeekRecipe { Patients = patients, Rules = true });

        string[] plans = [.. new[] { 1, 2, 5 }.Select(threads =>
            JsonSerializer.Serialize(Planner.Solve(problem, new() { Iterations = 2000, Threads = threads })))];

        Assert.Single(plans.Distinct());
    }

    [Fact]
    public void A_cancelled_search_still_returns_a_lawful_plan()
    {
        Problem problem = RandomCare.Make(3, patients: 60, operators: 12);

        Plan plan =
            Planner.Solve(problem, new PlanOptions { Time = TimeSpan.FromHours(1) }, new CancellationToken(true));

        Assert.NotEmpty(plan.Tours);
        Assert.Empty(PlanChecker.Check(problem, plan).BrokenRules);
    }

    private static Problem Served(Problem problem, Plan plan) => problem with
    {
        Patients = [.. problem.Patients.ExceptBy(plan.Unassigned.Select(left => left.Patient), patient => patient.Id)],
    };
}
