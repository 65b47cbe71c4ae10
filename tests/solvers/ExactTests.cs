using Hhc.Planning.Generation;
using static Hhc.Solvers.Tests.Weeks;

namespace Hhc.Solvers.Tests;

public sealed class ExactTests
{
    [Theory]
    [InlineData(Objective.Travel, SkillPolicy.Hierarchical)]
    [InlineData(Objective.Travel, SkillPolicy.Independent)]
    [InlineData(Objective.Balance, SkillPolicy.Hierarchical)]
    [InlineData(Objective.Balance, SkillPolicy.Independent)]
    [InlineData(Objective.Tradeoff, SkillPolicy.Hierarchical)]
    [InlineData(Objective.Tradeoff, SkillPolicy.Independent)]
    public void Exact_model_V_and_the_default_search_both_equal_brute_force(Objective objective, SkillPolicy skills)
    {
        Assert.All(Enumerable.Range(1, 10), seed =>
        {
            Problem problem = RandomWeeks.Make(seed, patients: 5, operators: 2, mostDays: 3).Under(objective, skills);
            (int missed, double best, _) = BruteForce.Best(problem);

            Plan exact = Planner.Solve(problem.By(PlanningModel.V), Programs);
            Plan searched = Planner.Solve(problem, Search with { Iterations = 4000 });

            // The program's own value is checked too, since a plan could also have come from its warm start.
            Assert.All(
                [exact.Summary!.Objective, exact.Proof!.Stages[0].Objective!.Value, searched.Summary!.Objective],
                found => Assert.InRange(found, (best * 0.99999) - 1e-6, (best * 1.0003) + 1e-6));
            Assert.Equal((missed, missed), (exact.Summary.UnassignedVisits, searched.Summary.UnassignedVisits));
            Assert.Equal(missed == 0 ? ProofStatus.Optimal : ProofStatus.Infeasible, exact.Proof.Status);
            Assert.InRange(exact.Proof.Bound!.Value, (best * 0.995) - 1e-4, best + 1e-8);
        });
    }

    [Fact]
    public void Tours_of_15_stops_are_routed_optimally_by_the_default_and_by_the_genetic_algorithm()
    {
        Assert.All(ThesisGroups.Named("A.1"), name =>
        {
            Problem group = ThesisGroups.Make(name, 1).Under(Objective.Travel, SkillPolicy.Hierarchical);
            Problem tour = group with { Operators = [group.Operators[0]], Patients = [.. group.Patients.Take(15)] };
            Problem staged = tour.By(PlanningModel.I, Estimator.Av);

            Plan exact = Planner.Solve(staged, Programs);

            Assert.Equal(ProofStatus.Optimal, exact.Proof!.Status);
            double optimum = exact.Proof.Stages[1].Objective!.Value;
            Assert.Equal(optimum, Planner.Solve(tour, Search with { Iterations = 0 }).Summary!.Travel, 0.016);
            Assert.Equal(optimum, Planner.Solve(staged, Genetic with { Iterations = 1000 }).Summary!.Travel, 0.016);
        });
    }

    [Theory]
    [InlineData(PlanningModel.II)]
    [InlineData(PlanningModel.III)]
    public void The_assignment_program_finds_the_even_split(PlanningModel model)
    {
        // At the center every estimate is 0. 60 + 60 and 40 + 40 + 40 are 120 each, of 2 days of 100.
        double[] minutes = [60, 60, 40, 40, 40];
        Problem problem = Street([100, 100], [.. minutes.Select((each, index) => At($"p{index}", 0, minutes: each))]);
        problem = problem.Under(Objective.Balance, SkillPolicy.Hierarchical).By(model, Estimator.Av);

        Proof proof = Planner.Solve(problem, Programs).Proof!;

        Assert.Equal(ProofStatus.Optimal, proof.Status);
        Assert.Equal(0.6, proof.Stages[0].Objective!.Value, 1e-9);
        Assert.Null(proof.Bound);
    }

    [Fact]
    public void Weekly_totals_accept_a_caseload_whose_days_the_routing_program_proves_infeasible()
    {
        // 180 minutes fit a week of 200, but no day of 100 holds two of the visits.
        Problem problem = Street([100], [.. "abc".Select(id => At($"{id}", 0, minutes: 60))]);

        Plan weekly = Planner.Solve(problem.By(PlanningModel.II, Estimator.Av), Programs);
        Plan daily = Planner.Solve(problem.By(PlanningModel.III, Estimator.Av), Programs);

        Assert.Equal([ProofStatus.Optimal, ProofStatus.Infeasible], weekly.Proof!.Stages.Select(stage => stage.Status));
        Assert.Contains("did not hold on the road", Assert.Single(weekly.Warnings));
        Assert.Equal([ProofStatus.Infeasible, ProofStatus.Optimal], daily.Proof!.Stages.Select(stage => stage.Status));
        Assert.Equal((1, 1), (weekly.Unassigned.Count, daily.Unassigned.Count));
    }

    [Fact]
    public void A_program_with_no_time_still_gives_a_plan_and_a_bound()
    {
        Problem problem = ThesisGroups.Make("B.1.1", 1).By(PlanningModel.V);

        Plan plan = Planner.Solve(problem, Programs with { Iterations = null, Time = TimeSpan.Zero });

        // The care alone is 69 x 45 minutes, of 6 x 1350.
        Assert.Equal(ProofStatus.Feasible, plan.Proof!.Status);
        Assert.InRange(plan.Proof.Bound!.Value, 69 * 45 / 8100.0, 0.42);
        Assert.Empty(plan.Unassigned);
    }

    [Fact]
    public void What_the_exact_solver_cannot_honour_is_refused_by_name()
    {
        Problem problem = Street([100], At("a", 1));
        static string Refusal(Problem problem, PlanOptions options) =>
            Assert.Single(Assert.Throws<InvalidProblemException>(() => Planner.Solve(problem, options)).Faults).Message;

        Assert.Contains("kernel is not linear", Refusal(problem.By(PlanningModel.IV, Estimator.Kernel), Programs));
        Assert.Contains("history", Refusal(problem, Programs with { History = [] }));
        Assert.Contains("earlier plan", Refusal(problem, Programs with { Keep = new Plan { Tours = [] } }));
        Assert.Contains(
            "continuity", Refusal(problem with { Policy = new() { Continuity = Continuity.None } }, Programs));
        Assert.Contains("too large", Refusal(ThesisGroups.Make("C.3.1", 1), Programs));
    }
}
