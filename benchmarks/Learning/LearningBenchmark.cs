using System.CommandLine;
using Hhc.Formats.Json;
using Hhc.Planning;
using Hhc.Planning.Generation;

namespace Hhc.Benchmarks.Learning;

/// <summary>The benchmarks of learning. Each runs on a synthetic district, or on the problem given.</summary>
internal static class LearningBenchmark
{
    public static Command Command()
    {
        var file = new Option<FileInfo>("--problem") { Description = "A problem as JSON.", Recursive = true };
        var tours = new Option<int>("--tours") { Description = "How many.", DefaultValueFactory = _ => 100_000 };
        var time =
            new Option<double>("--time") { Description = "Seconds for each run.", DefaultValueFactory = _ => 3 };
        Problem Read(ParseResult given) => given.GetValue(file) is { } named
            ? ProblemJson.Read(File.ReadAllBytes(named.FullName))
            : WeekGenerator.Generate(new WeekRecipe { Patients = 300, Days = 6 });

        var accuracy = new Command("accuracy", "Each estimator's error under each simulated cause of delay.");
        var margins = new Command("margins", "How often the month after a history passes its bounds.");
        var kernel = new Command("kernel", "The vectorised kernel beside a plain loop.");
        var training = new Command("training", "Time and memory to read and learn a history.") { tours };
        var search = new Command("search", "Search speed and simulated overtime, with and without history.") { time };
        accuracy.SetAction(given => AccuracyBenchmark.Run(Read(given)));
        margins.SetAction(given => MarginsBenchmark.Run(Read(given)));
        kernel.SetAction(_ => KernelBenchmark.Run());
        training.SetAction(given => TrainingBenchmark.Run(Read(given), given.GetValue(tours)));
        search.SetAction(given => SearchBenchmark.Run(Read(given), TimeSpan.FromSeconds(given.GetValue(time))));
        return new Command("learning", "Learning from completed tours.")
        {
            file.AcceptExistingOnly(), accuracy, margins, kernel, training, search,
        };
    }
}
