using Hhc.Planning.Assignment;
using Hhc.Planning.Engine;
using Hhc.Planning.Routing;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Tests.Planning;

/// <summary>What the search believes about a move, against what the checker measures after it.</summary>
public sealed class MoveCostTests
{
    [Fact]
    public void After_every_step_kept_or_undone_the_running_cost_is_the_real_one()
    {
        Assert.All(Enumerable.Range(1, 30), seed =>
        {
            Problem problem = RandomWeeks.Make(seed, patients: 25, operators: 5);
            TravelCorrection? learned = seed % 2 == 0 ? RandomWeeks.Correction(seed, problem) : null;
            var week = new Model(problem, learned);
            new Obstacles(week).MarkHopeless(Snapshot.Empty(week));
            Snapshot empty = Snapshot.Empty(week);
            using var region = new Region(empty, Part.Whole(empty));
            var schedule = new Schedule(region, empty, new Prices(week, problem.Policy.Objective));
            var rng = new Rng((ulong)seed);
            var mover = new Mover(schedule, rng);
            for (int step = 0; step < 60 && region.Patients.Length > 0; step++)
            {
                double before = schedule.Cost();
                if (mover.Step(double.PositiveInfinity) && schedule.Overload == 0 && rng.Chance(0.7))
                {
                    schedule.Keep();
                }
                else
                {
                    schedule.Undo();
                    Assert.Equal(before, schedule.Cost());
                }

                AssertMatchesChecker(schedule, learned);
            }
        });
    }

    [Fact]
    public void A_recommendation_adds_just_the_travel_that_it_predicts()
    {
        int options = 0;
        for (int seed = 1; seed <= 60; seed++)
        {
            Problem whole = RandomWeeks.Make(seed, patients: 16, operators: 5);
            TravelCorrection? learned = seed % 2 == 0 ? RandomWeeks.Correction(seed, whole) : null;
            Problem district = whole with { Patients = [.. whole.Patients.SkipLast(1)] };
            Plan plan = AssignmentStage.Run(district, new PlanOptions { Iterations = 100 }, learned, default);

            Recommendations ranked = Recommender.Rank(district, plan, whole.Patients[^1], learned, 5);

            Assert.Equal(ranked.Options.Count == 0, ranked.Refusal?.Patient == whole.Patients[^1].Id);
            foreach (Recommendation option in ranked.Options)
            {
                Tour[] tours = [.. plan.Tours.Where(tour => tour.Operator != option.Operator), .. option.Tours];
                CheckResult after =
                    PlanChecker.Check(whole, new Plan { Tours = tours, Unassigned = plan.Unassigned }, learned);
                Assert.Empty(after.BrokenRules);
                Assert.Equal(after.Figures.ExpectedTravel - plan.Summary!.ExpectedTravel, option.AddedTravel, 0.02);
                options++;
            }
        }

        Assert.True(options > 50, $"Only {options} options were tried.");
    }

    private static void AssertMatchesChecker(Schedule schedule, TravelCorrection? learned)
    {
        Model week = schedule.Region.Week;
        var draft = new Snapshot(week, Snapshot.Of(schedule));
        var plan = new Plan { Tours = Timetable.Of(draft), Unassigned = Shortfall.Explain(draft) };
        CheckResult real = PlanChecker.Check(week.Problem, plan, learned);
        int hopeless = week.Patients.Where(patient => !patient.IsServable).Sum(patient => patient.Visits);

        Assert.Empty(real.BrokenRules);
        Assert.Equal(real.Figures.UnassignedVisits, schedule.Loss + hopeless);
        Assert.Equal(real.Figures.ExpectedTravel, Ticks.ToMinutes(schedule.Travel), 0.15);
        Assert.Equal(real.Figures.ExpectedMaxUtilization, schedule.Score().MaxUtilization, 0.001);
    }
}
