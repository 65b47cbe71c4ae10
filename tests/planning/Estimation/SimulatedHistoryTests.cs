using Hhc.Planning.Estimation;
using Hhc.Planning.Estimation.Simulation;
using static Hhc.Planning.Tests.Estimation.Town;

namespace Hhc.Planning.Tests.Estimation;

/// <summary>Errors here are against the simulation's minutes before chance, so a perfect estimator scores 0.</summary>
public sealed class SimulatedHistoryTests
{
    [Theory]
    [InlineData(nameof(Causes.Chance), 0.02)]
    [InlineData(nameof(Causes.Pace), 0.02)]
    [InlineData(nameof(Causes.Weekday), 0.025)]
    [InlineData(nameof(Causes.CareLevel), 0.03)]
    [InlineData(nameof(Causes.Jams), 0.035)]
    [InlineData(nameof(Causes.Doors), 0.035)]
    [InlineData(nameof(Causes.Drift), 0.035)]
    [InlineData(nameof(Causes.Order), 0.03)]
    [InlineData(nameof(Causes.Outliers), 0.02)]
    [InlineData(nameof(Causes.FastRoads), 0.03)]
    [InlineData(nameof(Causes.Usual), 0.04)]
    public void Hybrid_learns_each_cause_of_delay(string cause, double mostError)
    {
        var recipe = new HistoryRecipe { Causes = Enum.Parse<Causes>(cause) | Causes.Chance };

        Assert.InRange(Error(Synthetic, Synthetic, Synthetic, recipe), 0, mostError);
    }

    [Fact]
    public void A_wait_at_a_bridge_has_no_term_of_its_own_and_is_still_more_than_half_learned()
    {
        var recipe = new HistoryRecipe { Causes = Causes.Chance | Causes.River };
        double byMap = Error(HybridModel.Empty.For(Synthetic), FreshDay.Draw(Synthetic, recipe, 200));

        Assert.InRange(Error(Synthetic, Synthetic, Synthetic, recipe), 0, byMap / 2);
    }

    [Fact]
    public void New_addresses_are_reached_through_nearby_ones()
    {
        var recipe = new HistoryRecipe { Causes = Causes.Chance | Causes.Jams };
        HashSet<string> newcomers = [.. Synthetic.Patients.Skip(45).Select(patient => patient.Id)];
        TourHistory history = new(HistoryGenerator.Generate(Synthetic, recipe with { Days = 300 })
            .Where(tour => !tour.Stops.Any(stop => newcomers.Contains(stop.Patient!))));
        FreshDay[] days =
            [.. FreshDay.Draw(Synthetic, recipe, 400).Where(day => newcomers.Contains(day.Query.Stops[0].Patient!))];

        Assert.InRange(Error(HybridModel.Fit(Synthetic, history).For(Synthetic), days), 0, 0.04);
        Assert.InRange(Error(HybridModel.Empty.For(Synthetic), days), 0.12, 1);
    }

    [Fact]
    public void Tours_to_discharged_patients_whom_the_matrix_lacks_are_learned_from_their_coordinates()
    {
        var recipe = new HistoryRecipe { Causes = Causes.Chance | Causes.Pace };

        Assert.InRange(
            Error(OnMatrix(Synthetic, 60), OnMatrix(Synthetic, 20), OnMatrix(Synthetic, 20), recipe), 0, 0.03);
    }

    [Fact]
    public void Slow_quarters_are_learned_on_a_matrix_with_no_coordinates()
    {
        Problem real = OnMatrix(Synthetic, 60), bare = OnMatrix(Synthetic, 60, coordinates: false);

        Assert.InRange(Error(real, bare, real, new HistoryRecipe { Causes = Causes.Chance | Causes.Jams }), 0, 0.035);
    }

    [Fact]
    public void A_history_too_long_to_tune_on_whole_is_still_learned_from_whole()
    {
        var recipe =
            new HistoryRecipe { Causes = Causes.Chance | Causes.Doors | Causes.Pace, Days = 800, MostStops = 5 };

        Assert.InRange(Error(Synthetic, Synthetic, Synthetic, recipe), 0, 0.015);
    }

    [Fact]
    public void Nine_days_in_ten_stay_under_the_bound_at_ninety_percent()
    {
        double share = Enumerable.Range(1, 3).Average(seed =>
        {
            var recipe = new HistoryRecipe { Seed = seed, MostStops = 7 };
            var hybrid = HybridModel.Fit(Synthetic, new(HistoryGenerator.Generate(Synthetic, recipe))).For(Synthetic);
            return FreshDay.Draw(Synthetic, recipe, 400).Average(day => hybrid.Estimate(day.Query) is var guess
                && day.Real <= guess.Minutes + (1.2816 * guess.Deviation) ? 1.0 : 0);
        });

        Assert.InRange(share, 0.86, 0.96);
    }

    [Fact]
    public void Optimal_histories_take_the_maps_own_minutes_by_the_best_order()
    {
        var recipe = new HistoryRecipe { Habits = false, Days = 5, FewestStops = 3, MostStops = 3 };

        CompletedTour[] tours = [.. HistoryGenerator.Generate(Rectangle, recipe)];

        Assert.Equal(10, tours.DistinctBy(tour => tour.Id).Count());
        Assert.All(tours, tour => Assert.Equal((140, "b"), (tour.TravelMinutes, tour.Stops[1].Patient)));
        Assert.DoesNotContain(tours, tour => tour.Date!.Value.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday);
    }

    private static double Error(Problem driven, Problem learned, Problem asked, HistoryRecipe recipe) => Error(
        HybridModel.Fit(learned, new(HistoryGenerator.Generate(driven, recipe))).For(learned),
        FreshDay.Draw(asked, recipe, 200));

    private static double Error(ITravelEstimator estimator, FreshDay[] days) =>
        days.Average(day => Math.Abs((estimator.Minutes(day.Query) / day.BeforeChance) - 1));
}
