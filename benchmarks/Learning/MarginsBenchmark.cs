using Hhc.Planning;
using Hhc.Planning.Estimation;
using Hhc.Planning.Estimation.Simulation;

namespace Hhc.Benchmarks.Learning;

/// <summary>
/// The share of days in the four weeks after a history that pass its bounds, beside those of a normal distribution.
/// </summary>
internal static class MarginsBenchmark
{
    private const int Seeds = 6;
    private const int FreshDays = 1000;
    private const int DaysAhead = 28;

    public static void Run(Problem problem)
    {
        const Causes All = Causes.Usual | Causes.Drift | Causes.Seasons | Causes.BadDays | Causes.Outliers;
        (string Name, Causes Causes, int Days)[] cases =
        [
            ("Usual", Causes.Usual, 100),
            ("Drift", Causes.Usual | Causes.Drift, 100),
            ("Seasons", Causes.Usual | Causes.Seasons, 100),
            ("Bad days", Causes.Usual | Causes.BadDays, 100),
            ("All", All, 100),
            ("All, 20 days", All, 20),
            ("All, 400 days", All, 400),
        ];
        Console.WriteLine($"{"% of days: mean (range)",-24}{"error",6}{"over 0.9",20}{"over 0.99",20}"
            + $"{"normal 0.9",20}{"normal 0.99",20}");
        foreach ((string name, Causes causes, int days) in cases)
        {
            double[][] runs =
            [
                .. Enumerable.Range(1, Seeds)
                    .Select(seed => Judge(problem, new HistoryRecipe { Causes = causes, Days = days, Seed = seed })),
            ];
            IEnumerable<string> shares = Enumerable.Range(1, 4)
                .Select(column => runs.Select(run => run[column]))
                .Select(all => $"{all.Average():F1} ({all.Min():F1}-{all.Max():F1})".PadLeft(20));
            Console.WriteLine($"{name,-24}{runs.Average(run => run[0]),6:F1}{string.Concat(shares)}");
        }
    }

    private static double[] Judge(Problem problem, HistoryRecipe recipe)
    {
        HybridModel model = HybridModel.Fit(problem, new TourHistory(HistoryGenerator.Generate(problem, recipe)));
        FreshDay[] fresh = FreshDay.Draw(problem, recipe, FreshDays, DaysAhead);
        (FreshDay Day, TourEstimate Guess)[] days =
            [.. fresh.Zip(model.Estimate(problem, [.. fresh.Select(day => day.Query)]))];
        double Over(Func<TourEstimate, double> bound) =>
            100.0 * days.Count(one => one.Day.Real > bound(one.Guess)) / days.Length;
        return
        [
            100 * days.Average(one => Math.Abs((one.Guess.Minutes / one.Day.Real) - 1)),
            Over(guess => model.AtMost(guess, 0.9)),
            Over(guess => model.AtMost(guess, 0.99)),
            Over(guess => guess.Minutes + (Statistics.NormalQuantile(0.9) * guess.Deviation)),
            Over(guess => guess.Minutes + (Statistics.NormalQuantile(0.99) * guess.Deviation)),
        ];
    }
}
