using Hhc.Planning;
using Hhc.Planning.Estimation;
using Hhc.Planning.Estimation.Simulation;

namespace Hhc.Benchmarks.Learning;

/// <summary>Mean errors on fresh days, for histories with one cause of delay at a time and with all of them.</summary>
internal static class AccuracyBenchmark
{
    private const int FreshDays = 1000;

    public static void Run(Problem problem)
    {
        Causes[] each =
            [.. Enum.GetValues<Causes>().Where(one => one is > Causes.None and <= Causes.River and not Causes.Usual)];
        (string Name, Causes Causes, int Days)[] cases =
        [
            .. each.Select(cause => ($"{cause}", cause | Causes.Chance, 100)),
            ("All", each.Aggregate((a, b) => a | b), 100),
            .. ((int[])[1, 5, 20, 100]).Select(days => ($"Usual, {days} days", Causes.Usual, days)),
        ];
        Console.WriteLine($"{"mean error, %",-18}{"map",8}{"av",8}{"osav",8}{"kernel",8}{"hybrid",8}{"chance",8}"
            + $"{"under 90% bound",17}");
        foreach ((int seed, (string name, Causes causes, int days)) in cases.Index())
        {
            var recipe = new HistoryRecipe { Causes = causes, Days = days, Seed = seed };
            var history = new TourHistory(HistoryGenerator.Generate(problem, recipe));
            FreshDay[] fresh = FreshDay.Draw(problem, recipe, FreshDays);
            string Error(Func<FreshDay, double> guess) =>
                $"{100 * fresh.Average(day => Math.Abs((guess(day) / day.Real) - 1)),8:F1}";
            string Of(ITravelEstimator estimator) => Error(day => estimator.Minutes(day.Query));

            HybridModel model = HybridModel.Fit(problem, history);
            var hybrid = model.For(problem);
            int within = fresh.Count(day => day.Real <= model.AtMost(hybrid.Estimate(day.Query), 0.9));
            IEnumerable<string> thesis = ((Estimator[])[Estimator.Av, Estimator.Osav, Estimator.Kernel])
                .Select(kind => Of(TravelEstimators.Create(kind, problem, history)));
            Console.WriteLine($"{name,-18}{Of(HybridModel.Empty.For(problem))}{string.Concat(thesis)}{Of(hybrid)}"
                + $"{Error(day => day.BeforeChance)}{100.0 * within / FreshDays,17:F0}");
        }
    }
}
