using Hhc.Solvers.Bounds;
using static Hhc.Solvers.Tests.Weeks;

namespace Hhc.Solvers.Tests;

public sealed class BoundTests
{
    private static readonly TimeSpan Ample = TimeSpan.FromMinutes(5);

    [Fact]
    public void No_bound_exceeds_the_optimum_of_brute_force_and_most_come_close()
    {
        List<double> shares = [];
        Assert.All(Enumerable.Range(1, 90), seed =>
        {
            Problem problem = RandomWeeks.Make(seed, patients: 5 + (seed % 2), operators: 2, mostDays: 1 + (seed % 3));
            problem =
                seed % 5 > 0 ? problem : problem with { Patients = [.. problem.Patients.Select(WithShortVisits)] };
            (int missed, double best, _) = BruteForce.Best(problem);

            double bound = LowerBound.Find(problem, Poor(missed, best, problem), Ample, default);

            Assert.InRange(bound, 0, best + 1e-7);
            shares.Add(best > 0 ? bound / best : 1);
        });

        Assert.InRange(shares.Order().ElementAt(shares.Count / 2), 0.8, 1.0001);
    }

    [Fact]
    public void A_bound_that_is_stopped_at_any_moment_is_still_one()
    {
        Problem problem = Street([200, 200, 200], [.. Enumerable.Range(1, 6).Select(x => At($"p{x}", 5 * x))]);
        (int missed, double best, _) = BruteForce.Best(problem with { Days = [Weekday.Mon] });

        Assert.All([0, 0.1, 0.3, 1, 3, 10, 30], milliseconds => Assert.InRange(
            LowerBound.Find(problem, Poor(missed, best, problem), TimeSpan.FromMilliseconds(milliseconds), default),
            30,
            best));
    }

    [Fact]
    public void Two_visits_a_week_mean_two_journeys_and_the_bound_proves_it()
    {
        Problem problem = Street([400], At("far", 30, visits: 2), At("near", 10));

        Plan plan = LowerBound.Attach(problem, Planner.Solve(problem, Search), Ample, default);

        Assert.Equal((ProofStatus.Optimal, 120, 0), (plan.Proof!.Status, plan.Proof.Bound, plan.Proof.Gap));
    }

    [Fact]
    public void Tours_are_counted_whole()
    {
        // A day holds two of the three visits. One and a half tours would drive 30 minutes, and two drive 40.
        Problem problem = Street([120], At("a", 10), At("b", 10), At("c", 10));

        Assert.Equal(40, LowerBound.Find(problem, Poor(0, 40, problem), Ample, default));
    }

    private static Patient WithShortVisits(Patient patient, int index) => index % 2 > 0
        ? patient
        : patient with { Needs = [.. patient.Needs.Select(need => need with { Minutes = index / 4.0 })] };

    /// <summary>
    /// A plan far from the optimum, whose own objective therefore cannot hide a bound that is too high.
    /// </summary>
    private static Plan Poor(int missed, double best, Problem problem) => new()
    {
        Tours = [],
        Summary = new PlanSummary
        {
            UnassignedVisits = missed,
            Objective = (1.5 * best) + 0.1,
            Travel = problem.Policy.Objective == Objective.Travel ? (1.5 * best) + 0.1 : 0,
        },
    };
}
