using System.Text.Json;
using Hhc.Planning.Assignment;
using Hhc.Planning.Estimation;
using Hhc.Planning.Plans;
using Hhc.Planning.Tests.Planning;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Tests.Visits;

/// <summary>Partial service, fair sharing, waiting and night shifts, mixed with every other rule.</summary>
public sealed class PolicyPropertyTests
{
    private static readonly PlanOptions Quick = new() { Iterations = 300, Threads = 1 };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Every_plan_passes_the_checker_with_or_without_history(bool nights)
    {
        Assert.All(Enumerable.Range(1, 120), seed =>
        {
            // The large ones are searched in parts.
            Problem problem = seed % 41 == 0
                ? Make(seed, 300, 40, nights)
                : Make(seed, seed % 40, 1 + (seed % 8), nights);
            TravelCorrection? learned = seed % 2 == 0 ? RandomWeeks.Correction(seed, problem) : null;

            Plan plan = Planner.Solve(problem, Quick, learned, default);

            CheckResult result = PlanChecker.Check(problem, plan, learned);
            Assert.Empty(result.BrokenRules);
            Assert.Empty(PlanChecker.Check(problem, plan).BrokenRules);
            Assert.Equal(result.Figures.ExpectedObjective, plan.Summary!.ExpectedObjective, 1e-6);
        });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_admission_is_lawful_and_takes_no_visit_from_anybody(bool nights)
    {
        Assert.All(Enumerable.Range(1, 45), seed =>
        {
            Problem problem = Make(seed, 25, 6, nights);
            Plan first = Planner.Solve(problem with { Patients = [.. problem.Patients.Skip(3)] }, Quick);

            Plan second = Planner.Solve(problem, Quick with { Keep = first });

            Assert.Empty(PlanChecker.Check(problem, second).BrokenRules);
            Assert.False(PlanDiff.TakesVisits(first, second));
        });
    }

    [Fact]
    public void What_is_learned_about_a_kept_plan_leaves_it_lawful_and_takes_no_visit()
    {
        Assert.All(Enumerable.Range(1, 45), seed =>
        {
            Problem problem = Make(seed, 20, 5, nights: seed % 2 == 0);
            Plan first = Planner.Solve(problem, Quick);
            var safeguard = new Safeguard(problem, RandomWeeks.Correction(seed, problem), Quick, default)
            {
                MendsAll = true,
            };

            Plan second = safeguard.Around(
                first.Tours, eased => AssignmentStage.Run(problem, Quick with { Keep = first }, eased, default));

            Assert.Empty(PlanChecker.Check(problem, second).BrokenRules);
            Assert.False(PlanDiff.TakesVisits(first, second));
        });
    }

    [Theory]
    [InlineData(1, 30, 6)]
    [InlineData(2, 30, 6)]
    [InlineData(3, 30, 6)]
    [InlineData(4, 300, 40)]
    [InlineData(5, 300, 40)]
    public void The_same_iterations_and_seed_give_the_same_plan_on_one_thread_and_two(
        int seed, int patients, int operators)
    {
        Problem problem = Make(seed, patients, operators, nights: true);
        string Planned(int threads) =>
            JsonSerializer.Serialize(Planner.Solve(problem, new() { Iterations = 2000, Threads = threads }));

        Assert.Equal(Planned(1), Planned(2));
    }

    private static Problem Make(int seed, int patients, int operators, bool nights)
    {
        Problem problem = RandomCare.Make(seed, patients, operators).WithPolicies(seed);
        return nights ? problem.WithNights(seed) : problem;
    }
}
