using Hhc.Planning.Estimation;
using Hhc.Planning.Estimation.Hybrid;
using Hhc.Planning.Estimation.Simulation;
using static Hhc.Planning.Tests.Estimation.Town;

namespace Hhc.Planning.Tests.Estimation;

public sealed class MarginTests
{
    [Theory]
    [InlineData(nameof(Causes.Chance))]
    [InlineData(nameof(Causes.BadDays))]
    [InlineData("Drift, Seasons, BadDays, Outliers")]
    public void Bounds_are_passed_as_seldom_as_they_say_in_the_month_after_a_history(string causes)
    {
        List<(bool Ninety, bool NinetyNine)> passed = [];
        for (int seed = 1; seed <= 4; seed++)
        {
            var recipe =
                new HistoryRecipe { Causes = Causes.Usual | Enum.Parse<Causes>(causes), Seed = seed, MostStops = 6 };
            HybridModel model = HybridModel.Fit(Synthetic, new(HistoryGenerator.Generate(Synthetic, recipe)));
            HybridEstimator estimator = model.For(Synthetic);
            passed.AddRange(
                from day in FreshDay.Draw(Synthetic, recipe, 500, ahead: 28)
                let guess = estimator.Estimate(day.Query)
                select (day.Real > model.AtMost(guess, 0.9), day.Real > model.AtMost(guess, 0.99)));
        }

        Assert.InRange(100.0 * passed.Count(day => day.Ninety) / passed.Count, 5, 13);
        Assert.InRange(100.0 * passed.Count(day => day.NinetyNine) / passed.Count, 0, 2);
    }

    [Fact]
    public void A_tail_has_the_quantiles_of_the_misses_that_it_was_given()
    {
        // A Laplace distribution passes ln(1 / 2p) with chance p.
        IEnumerable<double> half = Enumerable.Range(1, 5000).Select(i => -Math.Log(i / 5001.0));
        Tail tail = Tail.Of(half.Concat(half.Select(miss => -miss)));

        Assert.Equal(0, tail.Deviations(0.5), 0.001);
        Assert.Equal(Math.Log(5), tail.Deviations(0.9), 0.02);
        Assert.Equal(Math.Log(50), tail.Deviations(0.99), 0.05);
        Assert.Equal(2.326, Tail.Of([1, 2, 3]).Deviations(0.99), 0.001);
    }

    [Fact]
    public void A_stored_model_keeps_its_bounds_and_its_paces()
    {
        HybridModel model = Fit(Rounds((_, map, day) => map * (day % 7 == 0 ? 1.3 : 1)));
        HybridModel opened = HybridModel.FromBytes(model.ToBytes());
        TourEstimate guess = model.Estimate(Ask("abc"));

        Assert.Equal(model.AtMost(guess, 0.95), opened.AtMost(guess, 0.95));
        Assert.NotEqual(HybridModel.Empty.AtMost(guess, 0.95), opened.AtMost(guess, 0.95));
        Assert.Equal(model.Describe(Rectangle).Operators, opened.Describe(Rectangle).Operators);
    }
}
