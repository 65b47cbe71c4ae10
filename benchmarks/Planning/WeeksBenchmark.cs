using System.CommandLine;
using Hhc.Formats.Json;
using Hhc.Planning;

namespace Hhc.Benchmarks.Planning;

/// <summary>Plans every problem in a folder, beside OR-Tools routing where that can take the problem.</summary>
internal static class WeeksBenchmark
{
    public static Command Command()
    {
        var folder = new Argument<DirectoryInfo>("folder") { Description = "Problems as .json files." };
        var best = new Option<DirectoryInfo>("--best") { Description = "Best-known plans, under the problems' names." };
        var runs = new RunFlags(seconds: 1);
        var command = new Command("weeks", "Plan quality and search speed.")
        {
            folder.AcceptExistingOnly(), best.AcceptExistingOnly(),
        };
        runs.AddTo(command);
        command.SetAction(given => Run(given.GetRequiredValue(folder), given.GetValue(best), runs.Read(given)));
        return command;
    }

    private static void Run(DirectoryInfo folder, DirectoryInfo? best, Runs runs)
    {
        Console.WriteLine(
            $"{"problem",-20}{"seed",5}{"objective",12}{"left out",10}{"gap %",8}{"steps/s",10}{"wall s",8}"
            + $"{"OR-Tools",12}{"its/ours",10}");
        List<double> gaps = [];
        foreach (FileInfo file in runs.FilesIn(folder))
        {
            Problem problem = ProblemJson.Read(File.ReadAllBytes(file.FullName));
            double? known = BestKnown(problem, best, file.Name);
            double? peer = OrToolsRouting.Takes(problem) ? OrToolsRouting.Travel(problem, runs.Time) : null;
            foreach ((int seed, Plan plan, double seconds) in runs.Of(problem))
            {
                PlanSummary figures = plan.Summary!;
                double? gap = 100 * ((figures.Objective / known) - 1);
                gaps.AddRange(gap is { } value ? [value] : []);
                Console.WriteLine($"{Path.GetFileNameWithoutExtension(file.Name),-20}{seed,5}{figures.Objective,12:F4}"
                    + $"{figures.UnassignedVisits,10}{gap,8:F2}{plan.Method!.Steps / seconds,10:F0}{seconds,8:F1}"
                    + $"{peer,12:F1}{peer / figures.Objective,10:F3}");
            }
        }

        Runs.ShowTotals(gaps);
    }

    private static double? BestKnown(Problem problem, DirectoryInfo? best, string name) =>
        best is not null && Path.Combine(best.FullName, name) is var path && File.Exists(path)
            ? PlanChecker.Check(problem, PlanJson.Read(File.ReadAllBytes(path))).Figures.Objective
            : null;
}
