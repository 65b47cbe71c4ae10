using Hhc.Planning.Generation;
using Hhc.Planning.Routing;
using Hhc.Planning.Thesis;

namespace Hhc.Cli.Study;

/// <summary>Table 3.1: the kernel's estimates of 100 new five-stop tours, as its history grows.</summary>
internal static class KernelAccuracy
{
    public const string Id = "3.1";

    private const string Title = "The kernel's error on tours of five stops";
    private const int Stops = 5;
    private const int Queries = 100;

    private static readonly int[] Sizes = [5, 100, 500, 750, 2500, 5000, 7500, 15_000, 100_000, 1_000_000];

    public static Section Run(int seed, bool quick)
    {
        var random = new Random(seed);
        Planning.Location center = ThesisGroups.Make("A.1.1", seed).Center;
        (double[] Coordinates, double Minutes) Draw()
        {
            Planning.Location[] places =
                [center, .. Enumerable.Range(0, Stops).Select(_ => ThesisGroups.Address(random))];
            double[,] legs = new double[places.Length, places.Length];
            for (int from = 0; from < places.Length; from++)
            {
                for (int to = 0; to < from; to++)
                {
                    legs[from, to] = legs[to, from] =
                        double.Hypot(
                            places[from].X!.Value - places[to].X!.Value, places[from].Y!.Value - places[to].Y!.Value);
                }
            }

            return ([.. places[1..].SelectMany(place => new[] { place.X!.Value, place.Y!.Value })],
                ShortestTour.Find(legs).Minutes);
        }

        int[] sizes = quick ? Sizes[..^2] : Sizes;
        (double[] Coordinates, double Minutes)[] asked = [.. Enumerable.Range(0, Queries).Select(_ => Draw())];
        (double[] Coordinates, double Minutes)[] past = [.. Enumerable.Range(0, sizes[^1]).Select(_ => Draw())];
        (double Mean, double Error)[] plain = Judge(sizes, past, asked);
        Array.ForEach([.. past, .. asked], tour => Uniformize(tour.Coordinates));
        (double Mean, double Error)[] sorted = Judge(sizes, past, asked);

        double real = asked.Average(tour => tour.Minutes);
        string[][] rows =
        [
            ["m", "T(KR)", "T(TSP)", "Error of the mean, %", "Mean error, %", "Mean error uniformized, %"],
            .. sizes.Select((size, row) => new[]
            {
                $"{size}", $"{plain[row].Mean:0.00}", $"{real:0.00}",
                $"{100 * Math.Abs((plain[row].Mean / real) - 1):0.00}",
                $"{plain[row].Error:0.00}", $"{sorted[row].Error:0.00}",
            }),
        ];
        Series Of(string name, (double Mean, double Error)[] results) =>
            new(name, [.. results.Select((result, row) => new Mark(row, result.Error))]);
        var plot = new Plot($"{Id}: {Title}", "Past tours (m)", "Mean error, %")
        {
            Categories = [.. sizes.Select(size => $"{size}")],
            Series = [Of("As drawn", plain), Of("Uniformized", sorted)],
        };
        return new Section(Id, Title, rows, rows, plot);
    }

    private static (double Mean, double Error)[] Judge(
        int[] sizes, (double[] Coordinates, double Minutes)[] past, (double[] Coordinates, double Minutes)[] asked) =>
        Array.ConvertAll(sizes, size =>
        {
            var sample = new KernelSample(past[..size]);
            double[] estimates = Array.ConvertAll(asked, tour => sample.Estimate(tour.Coordinates));
            return (estimates.Average(),
                100 * estimates.Zip(asked, (guess, tour) => Math.Abs((guess / tour.Minutes) - 1)).Average());
        });

    private static void Uniformize(double[] coordinates) =>
        System.Runtime.InteropServices.MemoryMarshal.Cast<double,
        Planning.Estimation.Geography.Point>(coordinates.AsSpan())
            .Sort(static (a, b) => (a.X + a.Y).CompareTo(b.X + b.Y));
}
