using Hhc.Planning.Estimation;
using Hhc.Planning.Estimation.Simulation;
using Hhc.Planning.Generation;
using static Hhc.Planning.Tests.Estimation.Town;

namespace Hhc.Planning.Tests.Estimation;

/// <summary>What is learned never takes care away.</summary>
public sealed class DoNoHarmTests
{
    private static readonly PlanOptions Quick = new() { Iterations = 400, Threads = 1 };

    /// <summary>The round trip is 60 on the map and the visit 45, which leaves 5 minutes of the day.</summary>
    private static readonly Problem Tight =
        Of(At("a", 30, 0)) with { Operators = [new Operator { Id = "o1", Capacity = 110 }] };

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void A_handful_of_tours_changes_nothing(int count)
    {
        Plan blind = Planner.Solve(Synthetic, Quick);
        CompletedTour[] tours = [.. HistoryGenerator.Generate(Synthetic, new HistoryRecipe { Days = 2 }).Take(count)];

        Plan taught = Planner.Solve(Synthetic, Quick with { History = tours });

        Assert.Equal(Visits(blind), Visits(taught));
    }

    [Fact]
    public void Seventeen_tours_take_a_plan_half_way_from_the_map_to_what_they_say()
    {
        // Half way from 60 to 90 is 73.5 for a factor, and 75 for minutes at the door.
        Plan plan = Planner.Solve(Of(At("a", 30, 0)) with { Operators = [Rectangle.Operators[0]] }, Slow(17));

        Assert.InRange(plan.Summary!.ExpectedTravel, 71, 76);
    }

    [Theory]
    [InlineData(10, null)]
    [InlineData(29, null)]
    [InlineData(29, 0.99)]
    public void Thin_evidence_keeps_nobody_out_of_a_first_plan_and_the_day_is_flagged(int count, double? confidence)
    {
        Plan plan = Planner.Solve(Tight, Slow(count, minutes: 120) with { Confidence = confidence });

        Assert.Empty(plan.Unassigned);
        Assert.Contains(plan.Warnings, warning => warning.Contains("expected to run over its capacity"));
    }

    [Fact]
    public void A_kept_day_that_cannot_be_mended_stays_and_is_flagged_with_its_minutes()
    {
        // 90 + 45 is 25 more than 110. The second operator has room, but the patient would lose the first.
        Plan kept = Planner.Solve(Tight, Quick);
        Problem problem = Tight with { Operators = [Tight.Operators[0], Rectangle.Operators[1]] };

        Plan plan = Planner.Solve(problem, Slow(60) with { Keep = kept });

        Assert.Empty(plan.Changes!);
        Assert.Equal(90, plan.Summary!.ExpectedTravel, 0.5);
        Assert.Contains(plan.Warnings, warning => warning.Contains("o1") && warning.Contains("capacity by 25 minutes"));
    }

    [Fact]
    public void A_kept_day_that_runs_over_is_mended_where_the_same_operator_has_another_day()
    {
        // Together they take 60 + 90 of 160 on the map, and 180 on the road. Apart, each takes 135.
        Problem problem = Of(At("a", 30, 0), At("b", 30, 0)) with
        {
            Operators = [new Operator { Id = "o1", Capacity = 160 }],
            Policy = new Policy { Objective = Objective.Travel },
        };
        Plan kept = Planner.Solve(problem, Quick);
        CompletedTour[] tours = [.. Enumerable.Range(0, 60).Select(day => Drove(day % 2 == 0 ? "ab" : "a", 90, day))];

        Plan plan = Planner.Solve(problem, Quick with { History = tours, Keep = kept });

        Assert.Single(kept.Tours);
        Assert.Equal([1, 1], plan.Tours.Select(tour => tour.Stops.Count));
        Assert.DoesNotContain(plan.Warnings, warning => warning.Contains("run over"));
    }

    [Fact]
    public void A_stated_margin_takes_no_kept_visit()
    {
        CompletedTour[] tours = [.. Enumerable.Range(0, 60).Select(day => Drove("a", day % 2 == 0 ? 52 : 68, day))];

        Plan plan = Planner.Solve(
            Tight, Quick with { History = tours, Confidence = 0.999, Keep = Planner.Solve(Tight, Quick) });

        Assert.Empty(plan.Changes!);
        Assert.Contains(plan.Warnings, warning => warning.Contains("no margin"));
    }

    [Fact]
    public void No_history_costs_a_kept_patient_a_visit_or_their_operator()
    {
        for (int seed = 1; seed <= 12; seed++)
        {
            Problem week = WeekGenerator.Generate(new WeekRecipe { Patients = 30, Seed = seed, Rules = seed % 2 == 0 });
            week = week with { Policy = week.Policy with { Objective = Objective.Travel } };
            Plan kept = Planner.Solve(week, Quick);
            var recipe = new HistoryRecipe { Days = 3 * seed, Seed = seed, MostStops = 6 };
            CompletedTour[] tours = [.. HistoryGenerator.Generate(week, recipe)];

            Plan plan = Planner.Solve(
                week, Quick with { History = tours, Keep = kept, Confidence = seed % 3 == 0 ? 0.99 : null });

            Assert.Empty(PlanChecker.Check(week, plan).BrokenRules);
            Assert.All(Care(kept), care => Assert.Contains(care, Care(plan)));
        }

        static KeyValuePair<(string, int, string), int>[] Care(Plan plan) =>
        [
            .. plan.Tours.SelectMany(tour => tour.Stops, (tour, stop) => (stop.Patient, stop.Need, tour.Operator))
                .CountBy(care => care),
        ];
    }

    [Theory]
    [InlineData(0, 600)]
    [InlineData(0, 200)]
    [InlineData(0, 6)]
    [InlineData(12, 200)]
    [InlineData(160, 200)]
    [InlineData(160, 20)]
    public void An_odd_tour_is_named_and_the_model_is_that_of_the_others(int others, double minutes)
    {
        CompletedTour[] sound = [.. Rounds((_, map, day) => map * (day % 3 == 0 ? 1.04 : 0.98)).Take(others)];

        HybridModel model = Fit([.. sound, Drove("a", minutes, 3) with { Id = "slip" }]);

        Assert.Equal(("slip", others), (Assert.Single(model.Odd).Id, model.Tours));
        Assert.Contains(model.Warnings, warning => warning.Contains("odd") && warning.Contains("slip"));
        Assert.Equal(Fit(sound).Estimate(Ask("abc")), model.Estimate(Ask("abc")));
    }

    [Fact]
    public void Times_that_looked_odd_count_once_later_tours_bear_them_out()
    {
        CompletedTour[] tours = [.. Rounds((_, map, _) => 3 * map)];

        Assert.Single(Fit(tours.Take(1)).Odd);
        Assert.Empty(Fit(tours.Take(10)).Odd);
        Assert.Equal(420, Fit(tours).Estimate(Ask("abc")).Minutes, 8.0);
    }

    private static PlanOptions Slow(int count, double minutes = 90) =>
        Quick with { History = [.. Enumerable.Range(0, count).Select(day => Drove("a", minutes, day))] };

    private static IEnumerable<string> Visits(Plan plan) => plan.Tours.SelectMany(
        tour => tour.Stops, (tour, stop) => $"{tour.Operator} {tour.Day} {stop.Patient} {stop.Start}");
}
