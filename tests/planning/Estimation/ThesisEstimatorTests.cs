using Hhc.Planning.Estimation;
using Hhc.Planning.Thesis;
using static Hhc.Planning.Tests.Estimation.Town;

namespace Hhc.Planning.Tests.Estimation;

public sealed class ThesisEstimatorTests
{
    [Fact]
    public void Av_weighs_each_origin_by_its_visits_and_counts_the_center_once()
    {
        // To a: 30 from the center, twice 40 from b, three times 50 from c. To b: 50, once 40, three times 30.
        Assert.Equal(260.0 / 6, Make(Estimator.Av).Minutes(Ask("a")), 9);
        Assert.Equal((260.0 / 6) + (180.0 / 5), Make(Estimator.Av).Minutes(Ask("ab")), 9);
    }

    [Fact]
    public void Osav_takes_the_mean_over_the_operators_own_patients()
    {
        Assert.Equal(30, Make(Estimator.Osav).Minutes(Ask("a")), 9);
        Assert.Equal(((30 + (2 * 40)) / 3.0) + ((50 + 40) / 2.0), Make(Estimator.Osav).Minutes(Ask("ab")), 9);
    }

    [Fact]
    public void Kernel_follows_the_thesiss_formula_on_two_tours()
    {
        // x is 30 in both and y is 0 and 40, so sigma squared is 800; with d = 2 and r = 2, h = sigma * (1/2)^(1/6).
        double far = Math.Exp(-1600 / (800 * Math.Pow(0.5, 1.0 / 3)));

        double found = Make(Estimator.Kernel, Drove("a", 70), Drove("b", 110)).Minutes(Ask("a"));

        Assert.Equal((70 + (110 * far)) / (1 + far), found, 9);
    }

    [Fact]
    public void Uniformization_makes_the_order_of_stops_mean_nothing()
    {
        TourHistory history = new([Drove("ab", 130), Drove("ca", 170), Drove("bc", 150)]);
        ITravelEstimator sorted = TravelEstimators.Create(Estimator.Kernel, Rectangle, history);
        ITravelEstimator asGiven = TravelEstimators.Create(Estimator.Kernel, Rectangle, history, uniformize: false);

        Assert.Equal(sorted.Minutes(Ask("ab")), sorted.Minutes(Ask("ba")));
        Assert.InRange(asGiven.Minutes(Ask("ab")), 130, 131);
        Assert.True(asGiven.Minutes(Ask("ba")) > 140);
    }

    [Fact]
    public void Kernel_falls_back_to_colleagues_then_to_the_nearest_size_then_to_the_map()
    {
        ITravelEstimator kernel = Make(Estimator.Kernel, Drove("ab", 150, op: "o2"));

        Assert.Equal(150, kernel.Minutes(Ask("ac")), 9);
        Assert.Equal(150.0 * 4 / 3, kernel.Minutes(Ask("abc")), 9);
        Assert.Equal(140, Make(Estimator.Kernel).Minutes(Ask("acb")), 9);
    }

    [Theory]
    [InlineData(1, 2, 1)]
    [InlineData(7, 4, 1)]
    [InlineData(64, 12, 1)]
    [InlineData(333, 30, 1)]
    [InlineData(50, 12, 1000)]
    public void The_vectorised_kernel_equals_a_plain_loop(int count, int dimensions, double remoteness)
    {
        var random = new Random(count);
        double[] Draw(double scale) => [.. Enumerable.Range(0, dimensions).Select(_ => scale * random.NextDouble())];
        (double[] At, double Minutes)[] tours =
            [.. Enumerable.Range(0, count).Select(_ => (Draw(20), 200 * random.NextDouble()))];
        double[] point = Draw(20 * remoteness);

        var exponents = new double[count];
        for (int d = 0; d < dimensions; d++)
        {
            double mean = tours.Average(tour => tour.At[d]);
            double sigma = Math.Sqrt(tours.Sum(tour => Math.Pow(tour.At[d] - mean, 2)) / Math.Max(1, count - 1));
            double h = Math.Max(0.01, sigma * Math.Pow(4.0 / ((dimensions + 2) * count), 1.0 / (dimensions + 4)));
            for (int t = 0; t < count; t++)
            {
                exponents[t] += Math.Pow((tours[t].At[d] - point[d]) / h, 2);
            }
        }

        double[] weights = [.. exponents.Select(exponent => Math.Exp(exponents.Min() - exponent))];
        double expected = weights.Zip(tours, (weight, tour) => weight * tour.Minutes).Sum() / weights.Sum();
        Assert.Equal(expected, new KernelSample(tours).Estimate(point), 1e-7);
    }

    private static ITravelEstimator Make(Estimator kind, params CompletedTour[] tours) =>
        TravelEstimators.Create(kind, Rectangle, new TourHistory(tours));
}
