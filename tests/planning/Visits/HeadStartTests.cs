using Hhc.Planning.Assignment;
using Hhc.Planning.Generation;
using Hhc.Planning.Tests.Planning;
using Hhc.Planning.Travel;
using Hhc.Planning.Visits;

namespace Hhc.Planning.Tests.Visits;

public sealed class HeadStartTests
{
    private static readonly PlanOptions Quick = new() { Iterations = 500, Threads = 1 };

    [Fact]
    public void A_sketch_that_ignores_the_rules_still_ends_in_a_lawful_plan()
    {
        int sketched = 0;
        foreach (int seed in Enumerable.Range(1, 30))
        {
            Problem problem = MostlyPlain(seed);
            TravelCorrection? learned = seed % 2 == 0 ? RandomWeeks.Correction(seed, problem) : null;
            sketched += HeadStart.Sketch(problem, Quick with { Iterations = 0 }, learned, default) is null ? 0 : 1;

            Plan plan = AssignmentStage.Run(problem, Quick, learned, default);

            Assert.Empty(PlanChecker.Check(problem, plan, learned).BrokenRules);
        }

        Assert.True(sketched >= 10, $"Only {sketched} weeks were sketched.");
    }

    [Fact]
    public void Progress_runs_once_through_the_sketch_and_the_search()
    {
        Problem plain = WeekGenerator.Generate(new WeekRecipe { Patients = 120 });
        Problem problem = plain with { Operators = [.. plain.Operators.Select(op => op with { Overtime = 10 })] };
        var seen = new Seen();

        Plan plan = Planner.Solve(problem, Quick with { Iterations = 2000, Progress = seen });

        Assert.Contains(seen, one => one is { Done: 0.4, Steps: >= 800 });
        Assert.Equal(seen.OrderBy(one => one.Done).ThenBy(one => one.Steps), seen);
        Assert.True(seen[^1].Done == 1 && seen[^1].Steps == plan.Method!.Steps);
        Assert.InRange(seen[^1].Steps, 2000, 2100);
    }

    [Fact]
    public void A_week_of_many_linked_visits_is_not_sketched() => Assert.Null(HeadStart.Sketch(
        WeekGenerator.Generate(new WeekRecipe { Patients = 120, Rules = true }), Quick, null, default));

    /// <summary>Staff with every rule but being external, and those patients they can serve; two have rules.</summary>
    private static Problem MostlyPlain(int seed)
    {
        Problem rich = RandomCare.Make(seed, patients: 220, operators: 25);
        Problem plain = RandomWeeks.Make(seed, patients: 220, operators: 25);
        IEnumerable<string> hopeless = Planner.Solve(plain, Quick with { Iterations = 0 }).Unassigned
            .Where(left => left.Reason != UnassignedReasons.NoCapacity).Select(left => left.Patient);
        return rich with
        {
            Operators = [.. rich.Operators.Select(op => op with { VisitCost = null })],
            Patients = [.. rich.Patients.Take(2), .. plain.Patients.Skip(2).ExceptBy(hopeless, one => one.Id)],
        };
    }

    private sealed class Seen : List<PlanProgress>, IProgress<PlanProgress>
    {
        public void Report(PlanProgress value) => Add(value);
    }
}
