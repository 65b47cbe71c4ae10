using System.Diagnostics;
using Hhc.Formats.History;
using Hhc.Planning;
using Hhc.Planning.Estimation;
using Hhc.Planning.Estimation.Simulation;

namespace Hhc.Benchmarks.Learning;

/// <summary>Reads and learns one history, cold. One size a process, so that the peak memory is its own.</summary>
internal static class TrainingBenchmark
{
    public static void Run(Problem problem, int tours)
    {
        string path = Path.GetTempFileName();
        try
        {
            using (FileStream file = File.Create(path))
            {
                var recipe = new HistoryRecipe { Days = (tours / Math.Max(1, problem.Operators.Count)) + 1 };
                TourLines.Write(file, HistoryGenerator.Generate(problem, recipe).Take(tours));
            }

            GC.Collect();
            var watch = Stopwatch.StartNew();
            TourHistory history = Read(path);

            // As the command line does, now that the text is not needed.
            GC.Collect();
            double reading = watch.Elapsed.TotalSeconds;
            HybridModel model = HybridModel.Fit(problem, history);
            double learning = watch.Elapsed.TotalSeconds - reading;
            using var process = Process.GetCurrentProcess();
            Console.WriteLine($"{model.Tours} tours of {problem.Patients.Count} patients: read in {reading:F2} s, "
                + $"learned in {learning:F2} s, peak memory {process.PeakWorkingSet64 >> 20} MB, "
                + $"snapshot {model.ToBytes().Length >> 10} kB");
        }
        finally
        {
            File.Delete(path);
        }
    }

    private static TourHistory Read(string path) => new(TourLines.Read(File.ReadAllBytes(path)));
}
