using System.Diagnostics;
using Hhc.Planning;
using Hhc.Planning.Estimation;
using Hhc.Planning.Estimation.Simulation;
using Hhc.Planning.Travel;

namespace Hhc.Benchmarks.Learning;

/// <summary>Plans with and without history in turn, and drives each plan on the roads that made the history.</summary>
internal static class SearchBenchmark
{
    private const int Seeds = 3;

    public static void Run(Problem problem, TimeSpan time)
    {
        Console.WriteLine($"{"seed",4}{"history",9}{"steps/s",10}{"left out",10}{"overtime",10}{"days over %",13}");
        (double[] speed, double[] overtime) = (new double[2], new double[2]);
        Planner.Solve(problem, new PlanOptions { Time = time });
        for (int seed = 1; seed <= Seeds; seed++)
        {
            var recipe = new HistoryRecipe { Seed = seed };
            var model = HybridModel.Fit(problem, new TourHistory(HistoryGenerator.Generate(problem, recipe)));
            foreach ((int i, TravelCorrection? correction) in new[] { null, model.CorrectionFor(problem) }.Index())
            {
                var watch = Stopwatch.StartNew();
                Plan plan = Planner.Solve(problem, new PlanOptions { Time = time, Seed = seed }, correction, default);
                double steps = plan.Method!.Steps!.Value / watch.Elapsed.TotalSeconds;
                (double minutes, double share) = new SimulatedRoads(problem, recipe).Overtime(plan, new Random(seed));
                (speed[i], overtime[i]) = (speed[i] + steps, overtime[i] + minutes);
                Console.WriteLine($"{seed,4}{(i == 0 ? "no" : "yes"),9}{steps,10:F0}"
                    + $"{plan.Summary!.UnassignedVisits,10}{minutes,10:F0}{100 * share,13:F1}");
            }
        }

        Console.WriteLine($"with history: {speed[1] / speed[0]:P0} of the steps, "
            + $"{overtime[1] / overtime[0]:P1} of the overtime");
    }
}
