using Hhc.Planning.Estimation;
using Hhc.Planning.Estimation.Simulation;
using Hhc.Planning.Patterns;
using Hhc.Planning.Thesis;
using static Hhc.Planning.Tests.Estimation.Town;

namespace Hhc.Planning.Tests.Estimation;

public sealed class PlanningWithHistoryTests
{
    private static readonly HistoryRecipe Recipe = new() { Days = 50, MostStops = 7 };
    private static readonly CompletedTour[] Tours = [.. HistoryGenerator.Generate(Synthetic, Recipe)];
    private static readonly PlanOptions Quick = new() { Iterations = 1500, Threads = 1, History = Tours };

    [Fact]
    public void History_takes_away_most_of_the_real_overtime_and_everyone_is_still_served()
    {
        // Without the pull of balance, days are packed full.
        Problem packed = Synthetic with { Policy = new Policy { Objective = Objective.Travel } };
        Plan blind = Planner.Solve(packed, Quick with { History = null }), taught = Planner.Solve(packed, Quick);
        double Overtime(Plan plan) => new SimulatedRoads(packed, Recipe).Overtime(plan, new Random(1)).Minutes;

        Assert.Empty(taught.Unassigned);
        Assert.InRange(Overtime(blind), 100, 10_000);
        Assert.InRange(Overtime(taught), 0, 0.2 * Overtime(blind));
    }

    [Theory]
    [InlineData(Estimator.Av, "av")]
    [InlineData(Estimator.Osav, "osav")]
    [InlineData(Estimator.Kernel, "kernel")]
    [InlineData(Estimator.Hybrid, "hybrid")]
    public void Whichever_estimator_assigns_the_plan_is_lawful_by_the_map_and_by_history(Estimator kind, string name)
    {
        Problem tight = Synthetic with { Operators = [.. Synthetic.Operators.SkipLast(1)] };

        Plan plan = Planner.Solve(tight, Quick with { Estimator = kind });

        Assert.Equal(name, plan.Method!.Estimator);
        Assert.InRange(plan.Unassigned.Count, 0, 25);
        Assert.Empty(PlanChecker.Check(tight, plan).BrokenRules);
        Assert.Empty(
            PlanChecker.Check(tight, plan, HybridModel.Fit(tight, new(Tours)).CorrectionFor(tight)).BrokenRules);
    }

    [Fact]
    public void The_first_stage_believes_its_estimator_and_routing_repairs_what_does_not_fit()
    {
        // The kernel has seen o2 do any day in 30 minutes, which no road allows: o2's 200 minutes hold a's 60 + 45,
        // but not all three at 140 + 135.
        Problem problem = Of(At("a", 30, 0), At("b", 30, 40), At("c", 0, 40)) with
        {
            Days = [Weekday.Mon],
            Policy = new Policy { Objective = Objective.Travel },
        };
        CompletedTour[] tours =
        [
            Drove("a", 90), Drove("ab", 180), Drove("abc", 210),
            Drove("a", 30, op: "o2"), Drove("ab", 30, op: "o2"), Drove("abc", 30, op: "o2"),
        ];
        PlanOptions options = Quick with { Estimator = Estimator.Kernel, History = tours, Confidence = 0.5 };
        Problem shortDay =
            problem with { Operators = [problem.Operators[0], problem.Operators[1] with { Capacity = 200 }] };

        Assert.Equal("o2", Assert.Single(Planner.Solve(problem, options).Tours).Operator);
        Plan repaired = Planner.Solve(shortDay, options);
        Assert.Empty(repaired.Unassigned);
        Assert.All(
            repaired.Tours.Where(tour => tour.Operator == "o2"), tour => Assert.InRange(tour.Workload!.Value, 0, 200));
    }

    [Theory]
    [InlineData(Estimator.Av)]
    [InlineData(Estimator.Osav)]
    [InlineData(Estimator.Kernel)]
    public void An_admission_moves_nobody_whichever_estimator_places_it(Estimator kind)
    {
        PlanOptions options = Quick with { Estimator = kind, Iterations = 500 };
        Plan before = Planner.Solve(Synthetic with { Patients = [.. Synthetic.Patients.Skip(1)] }, Quick);

        Plan after = Planner.Solve(Synthetic, options with { Keep = before });

        Assert.Contains(after.Changes!, c => (c.Patient, c.Kind) == (Synthetic.Patients[0].Id, ChangeKinds.Added));
        Assert.DoesNotContain(after.Changes!, change => change.Kind is ChangeKinds.Operator or ChangeKinds.Unassigned);
        string? taker = after.Changes!.Single(change => change.Kind == ChangeKinds.Added).ToOperator;
        Assert.All(after.Changes!, change => Assert.Equal(taker, change.ToOperator));
        Assert.Equal(kind.Name(), after.Method!.Estimator);
    }

    [Fact]
    public void The_default_margin_gives_way_to_a_visit_and_a_stated_one_does_not()
    {
        // The trip takes 60 give or take 6, and the visit 45: a day of 108 holds the mean but not the margin.
        CompletedTour[] tours = [.. Enumerable.Range(0, 60).Select(day => Drove("a", day % 2 == 0 ? 54 : 66, day))];
        Problem problem = Of(At("a", 30, 0)) with { Operators = [new Operator { Id = "o1", Capacity = 108 }] };

        Plan byDefault = Planner.Solve(problem, Quick with { History = tours });
        Plan stated = Planner.Solve(problem, Quick with { History = tours, Confidence = 0.9 });

        Assert.Empty(byDefault.Unassigned);
        Assert.Null(byDefault.Changes);
        Assert.Contains(byDefault.Warnings, warning => warning.Contains("no margin"));
        Assert.Single(stated.Unassigned);
        Assert.Contains(stated.Warnings, warning => warning.Contains("lower confidence"));
    }

    [Theory]
    [InlineData(Estimator.Av)]
    [InlineData(Estimator.Kernel)]
    public void No_patients_no_operators_and_no_time_still_give_a_plan(Estimator kind)
    {
        var options = new PlanOptions { Estimator = kind, Time = TimeSpan.Zero, History = [] };

        Assert.Empty(Planner.Solve(Of(), options).Tours);
        Assert.Equal(3, Planner.Solve(Rectangle with { Operators = [] }, options).Unassigned.Count);
        Assert.Empty(Planner.Solve(Rectangle, options).Unassigned);
        Assert.Empty(Planner.Solve(Rectangle, options with { Iterations = 0 }).Unassigned);
    }

    [Fact]
    public void An_estimated_week_reprices_every_day_when_osavs_caseload_changes_and_can_take_that_back()
    {
        var week = new EstimatedWeek(TravelEstimators.Create(Estimator.Osav, Rectangle, new TourHistory()));
        week.Choose(0, new Choice(0, default(Pattern).With(0, 0)));
        Assert.Equal(30, week.LoadOf(0).Travel, 9);
        week.Commit();

        week.Choose(1, new Choice(0, default(Pattern).With(0, 1).With(0, 4)));
        Assert.Equal((110.0 / 3) + (2 * 45), week.LoadOf(0).Travel, 9);
        week.Undo();

        Assert.Equal(new EstimatedLoad(30, 0, 75.0 / 2400), week.LoadOf(0));
    }
}
