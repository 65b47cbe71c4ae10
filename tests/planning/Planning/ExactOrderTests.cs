using Hhc.Planning.Routing;

namespace Hhc.Planning.Tests.Planning;

public sealed class ExactOrderTests
{
    [Fact]
    public void The_exact_order_is_the_best_of_all_orders_with_and_without_windows()
    {
        Assert.All(Enumerable.Range(1, 120), seed =>
        {
            var random = new Random(seed);
            int nodes = 2 + (seed % 6);
            double[,] legs = Legs(nodes, (_, _) => random.Next(10) == 0 ? double.PositiveInfinity : random.Next(1, 40));
            double[] opens = [0, .. Enumerable.Range(1, nodes - 1).Select(_ => (double)random.Next(150))];
            double[] closes = [330, .. opens.Skip(1).Select(open => open + random.Next(20, 200))];
            DayClock? clock = seed % 3 == 0 ? null : new DayClock(legs, [.. opens.Select(_ => 15.0)], opens, closes);
            double best =
                BruteForce.Orders<int>([.. Enumerable.Range(1, nodes - 1)]).Min(order => Drive(legs, clock, order));

            int[]? found = ExactOrder.Find(legs, clock, double.PositiveInfinity);

            Assert.Equal(best, found is null ? double.PositiveInfinity : Drive(legs, clock, found));
            Assert.Null(ExactOrder.Find(legs, clock, best));
        });
    }

    [Theory]
    [InlineData(12)]
    [InlineData(40)]
    public void Stops_on_a_circle_are_driven_round_it(int stops)
    {
        int[] place = [0, .. Enumerable.Range(1, stops).OrderBy(node => node * 7919 % 101)];
        double[,] legs =
            Legs(stops + 1, (from, to) => 2 * Math.Abs(double.SinPi((place[from] - place[to]) / (stops + 1.0))));

        (int[] order, double minutes) = ShortestTour.Find(legs);

        Assert.Equal(Enumerable.Range(1, stops), order.Order());
        Assert.Equal((stops + 1) * 2 * double.SinPi(1.0 / (stops + 1)), minutes, 1e-9);
    }

    private static double[,] Legs(int nodes, Func<int, int, double> leg)
    {
        double[,] legs = new double[nodes, nodes];
        for (int cell = 0; cell < nodes * nodes; cell++)
        {
            legs[cell / nodes, cell % nodes] = leg(cell / nodes, cell % nodes);
        }

        return legs;
    }

    private static double Drive(double[,] legs, DayClock? clock, int[] order)
    {
        (int here, double now, double length) = (0, 0, 0);
        foreach (int node in order.Append(0))
        {
            now = Math.Max(now + legs[here, node], clock?.Opens[node] ?? 0);
            length += now > clock?.Closes[node] ? double.PositiveInfinity : legs[here, node];
            (here, now) = (node, now + (clock?.Service[node] ?? 0));
        }

        return length;
    }
}
