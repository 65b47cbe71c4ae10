using Hhc.Planning.Estimation;
using Hhc.Planning.Estimation.Simulation;
using Hhc.Planning.Thesis;
using static Hhc.Solvers.Tests.Weeks;

namespace Hhc.Solvers.Tests;

public sealed class ModelTests
{
    [Theory]
    [InlineData("search")]
    [InlineData("genetic")]
    [InlineData("exact")]
    public void Every_combination_gives_a_lawful_plan_or_is_refused_with_the_reason(string solver)
    {
        var combinations =
            from model in Enum.GetValues<PlanningModel>()
            from estimator in Enum.GetValues<Estimator>()
            from objective in Enum.GetValues<Objective>()
            from skills in Enum.GetValues<SkillPolicy>()
            from capacity in Enum.GetValues<CapacityPolicy>()
            from second in Enum.GetValues<SecondStage>()
            select new Policy
            {
                Model = model,
                Estimator = estimator,
                Objective = objective,
                Skills = skills,
                Capacity = capacity,
                SecondStage = second,
            };
        Assert.All(combinations, (policy, seed) =>
        {
            int days = policy.Model == PlanningModel.I ? 1 : 4;
            policy = policy with { Patterns = seed % 5 == 0 ? PatternPolicy.Flow : PatternPolicy.All };
            Problem problem = RandomWeeks.Make(seed, patients: seed % 7, operators: 2, days) with { Policy = policy };
            PlanOptions options = Options(solver) with { Iterations = solver == "genetic" ? 4 : 100 };
            bool isLinear = policy.Estimator == Estimator.Av
                || (policy.Estimator == Estimator.Hybrid && policy.Model != PlanningModel.II);
            bool hasStages = policy.Estimator != Estimator.Hybrid || policy.SecondStage == SecondStage.Balance;
            bool isDefault = solver == "search" && !hasStages && policy.Model >= PlanningModel.IV
                && policy.Patterns == PatternPolicy.All;
            if (policy.Objective == Objective.Fair && !isDefault)
            {
                Exception refusal = Assert.Throws<InvalidProblemException>(() => Planner.Solve(problem, options));
                Assert.Contains("cannot honour the fair objective", refusal.Message);
                return;
            }

            if ((solver == "exact" && !isLinear) || (policy.Model == PlanningModel.V && hasStages))
            {
                Exception refusal = Assert.Throws<InvalidProblemException>(() => Planner.Solve(problem, options));
                Assert.Matches("not linear|Model V", refusal.Message);
                return;
            }

            Plan plan = Planner.Solve(problem, options);

            Assert.Empty(PlanChecker.Check(problem, plan).BrokenRules);
            Assert.Equal(
                ($"{policy.Model}", policy.Estimator.Name(), solver),
                (plan.Method!.Model, plan.Method.Estimator, plan.Method.Solver));
        });
    }

    [Theory]
    [InlineData("search", PlanningModel.II, true)]
    [InlineData("search", PlanningModel.III, false)]
    [InlineData("search", PlanningModel.IV, true)]
    [InlineData("genetic", PlanningModel.II, true)]
    [InlineData("genetic", PlanningModel.III, false)]
    [InlineData("genetic", PlanningModel.IV, true)]
    [InlineData("exact", PlanningModel.II, true)]
    [InlineData("exact", PlanningModel.III, false)]
    [InlineData("exact", PlanningModel.IV, true)]
    public void The_second_stage_keeps_operators_and_moves_days_only_in_II_and_IV(
        string solver, PlanningModel model, bool moves)
    {
        Plan plan = SolveFromCrossedDays(solver, model, SecondStage.Travel);

        // Each day with both sides: 2 x 40 and 2 x 80. With a day for each side, half of that.
        Assert.Equal(moves ? 120 : 240, plan.Summary!.Travel);
        Assert.All(plan.Tours.Visits(), visit => Assert.Equal(visit.Patient[..2], visit.Operator));
        Assert.Equal(!moves, plan.Tours.Visits().SequenceEqual(CrossedDays.Tours.Visits()));
    }

    [Theory]
    [InlineData("search")]
    [InlineData("genetic")]
    [InlineData("exact")]
    public void A_second_stage_that_balances_shortens_only_the_week_that_sets_the_maximum(string solver)
    {
        // o1 falls from 160 to 80 minutes, which is no less than o0 drives as it is.
        Assert.Equal(80 + 80, SolveFromCrossedDays(solver, PlanningModel.IV, SecondStage.Balance).Summary!.Travel);
    }

    [Fact]
    public void Model_I_refuses_a_week_and_model_II_an_earlier_plan()
    {
        Problem problem = Street([100], At("a", 1));
        PlanOptions keeping = Search with { Keep = Planner.Solve(problem, Search) };

        Assert.Contains("single day", Refusal(problem.By(PlanningModel.I), Search));
        Assert.Contains("without days", Refusal(problem.By(PlanningModel.II), keeping));
        Assert.Equal("III", Planner.Solve(problem.By(PlanningModel.III), keeping).Method!.Model);

        static string Refusal(Problem problem, PlanOptions options) =>
            Assert.Throws<InvalidProblemException>(() => Planner.Solve(problem, options)).Message;
    }

    [Fact]
    public void The_genetic_algorithm_of_model_V_reaches_brute_force_on_a_tiny_day()
    {
        Assert.All(Enumerable.Range(1, 12), seed =>
        {
            Problem problem = RandomWeeks.Make(seed, patients: 5, operators: 2, mostDays: 1);
            problem = problem with { Policy = problem.Policy with { Capacity = CapacityPolicy.None } };
            (int missed, double best, _) = BruteForce.Best(problem);

            PlanSummary found = Planner.Solve(problem.By(PlanningModel.V), Genetic).Summary!;

            Assert.Equal(missed, found.UnassignedVisits);
            Assert.True(missed > 0 || found.Objective <= best * 1.0003, $"{found.Objective} is not {best}");
        });
    }

    [Theory]
    [InlineData(PlanningModel.II, Estimator.Hybrid)]
    [InlineData(PlanningModel.III, Estimator.Kernel)]
    [InlineData(PlanningModel.V, Estimator.Hybrid)]
    public void Genetic_plans_follow_history_and_repeat_on_any_number_of_threads(
        PlanningModel model, Estimator estimator)
    {
        Problem problem = Planning.Generation.WeekGenerator.Generate(new() { Patients = 14 }).By(model, estimator);
        PlanOptions options =
            Genetic with { Iterations = 10, History = [.. HistoryGenerator.Generate(problem, new() { Days = 20 })] };

        Plan one = Planner.Solve(problem, options);

        Assert.Equal(one.Summary, Planner.Solve(problem, options with { Threads = 3 }).Summary);
        Assert.NotEqual(one.Summary!.Travel, one.Summary.ExpectedTravel);
        Assert.Empty(PlanChecker.Check(problem, one).BrokenRules);
    }

    /// <summary>
    /// Each operator has two patients on either side of the center, and sees one of each side every day.
    /// </summary>
    private static Plan SolveFromCrossedDays(string solver, PlanningModel model, SecondStage second)
    {
        Patient[] patients =
        [
            .. from stop in CrossedDays.Tours.SelectMany(tour => tour.Stops)
               select At(stop.Patient, (stop.Patient[1] == '0' ? 10 : 20) * (stop.Patient[2] == 'w' ? -1 : 1)),
        ];
        Problem problem = Street([200, 200], patients).By(model, Estimator.Av);
        StageSolver real = Options(solver).Solver?.Invoke() ?? new SearchSolver();
        return Planner.Solve(
            problem with { Policy = problem.Policy with { SecondStage = second } },
            Options(solver) with { Solver = () => new CrossedDays(real) });
    }

    /// <summary>A known first stage before a real second one.</summary>
    private sealed class CrossedDays(StageSolver second) : StageSolver
    {
        public static Tour[] Tours { get; } =
        [
            .. from op in new[] { "o0", "o1" }
               from day in new[] { Weekday.Mon, Weekday.Tue }
               let stops = new Stop[] { new($"{op}w{day}", 0, 0), new($"{op}e{day}", 0, 0) }
               select new Tour { Operator = op, Day = day, Stops = stops },
        ];

        public override string Name => second.Name;

        public override IReadOnlyList<Tour> Assign(Stage stage, Lazy<ITravelEstimator> estimator) => Tours;

        public override IReadOnlyList<Tour>? Route(Stage stage, IReadOnlyList<Tour> tours, bool moveDays) =>
            second.Route(stage, tours, moveDays);
    }
}
