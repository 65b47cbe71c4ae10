using System.CommandLine;
using System.Globalization;
using Hhc.Formats.Hhcrsp;
using Hhc.Planning;

namespace Hhc.Benchmarks.Planning;

/// <summary>Plans instances of the public HHCRSP benchmark, and sets their costs beside the published ones.</summary>
internal static class HhcrspBenchmark
{
    /// <summary>The benchmark's cost is the mean of travel, lateness and largest lateness; ours is their sum.</summary>
    private const double Terms = 3;

    public static Command Command()
    {
        var folder = new Argument<DirectoryInfo>("folder")
        {
            Description = "Instances as .json files, and best-known.tsv with a name and a cost on each line.",
        };
        var runs = new RunFlags(seconds: 30);
        var command = new Command("hhcrsp", "Plan quality on the public benchmark.") { folder.AcceptExistingOnly() };
        runs.AddTo(command);
        command.SetAction(given => Run(given.GetRequiredValue(folder), runs.Read(given)));
        return command;
    }

    private static void Run(DirectoryInfo folder, Runs runs)
    {
        Dictionary<string, double> known = folder.GetFiles("best-known.tsv")
            .SelectMany(file => File.ReadLines(file.FullName), (_, line) => line.Split('\t'))
            .ToDictionary(cells => cells[0], cells => double.Parse(cells[1], CultureInfo.InvariantCulture));
        Console.WriteLine($"{"instance",-20}{"seed",5}{"cost",12}{"best known",12}{"gap %",8}{"steps/s",10}");
        List<double> gaps = [];
        foreach (FileInfo file in runs.FilesIn(folder))
        {
            string name = Path.GetFileNameWithoutExtension(file.Name);
            Problem problem = InstanceJson.Read(File.ReadAllBytes(file.FullName));
            double? best = known.TryGetValue(name, out double published) ? published : null;
            foreach ((int seed, Plan plan, double seconds) in runs.Of(problem))
            {
                double cost = plan.Unassigned.Count == 0 ? plan.Summary!.Objective / Terms : double.PositiveInfinity;
                double? gap = 100 * ((cost / best) - 1);
                gaps.AddRange(gap is { } value ? [value] : []);
                Console.WriteLine(
                    $"{name,-20}{seed,5}{cost,12:F2}{best,12:F2}{gap,8:F2}{plan.Method!.Steps / seconds,10:F0}");
            }
        }

        Runs.ShowTotals(gaps);
    }
}
