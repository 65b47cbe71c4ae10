using System.CommandLine;
using System.Globalization;
using System.Text.Json.Nodes;
using Hhc.Formats.Hhcrsp;
using Hhc.Formats.Uhhc;
using Hhc.Planning;

namespace Hhc.Benchmarks.Planning;

/// <summary>Plans instances of a public benchmark, and sets their costs beside the published ones.</summary>
/// <param name="Name">Of its format.</param>
/// <param name="Read">Reads an instance.</param>
/// <param name="Scale">What an instance's cost is for each minute of our objective.</param>
internal sealed record PublicBenchmark(
    string Name, Func<ReadOnlyMemory<byte>, Problem> Read, Func<byte[], double> Scale)
{
    /// <summary>Its cost is the mean of travel, lateness and largest lateness; ours is their sum.</summary>
    public static PublicBenchmark Hhcrsp { get; } = new("hhcrsp", InstanceJson.Read, _ => 1.0 / 3);

    public static PublicBenchmark Uhhc { get; } = new(
        "uhhc", UnifiedInstance.Read,
        bytes => (double)JsonNode.Parse(bytes)!["metadata"]!["cost_components"]!["travel_time"]!);

    public Command Command()
    {
        var folder = new Argument<DirectoryInfo>("folder")
        {
            Description = "Instances as .json files, and best-known.tsv with a name and a cost on each line.",
        };
        var runs = new RunFlags(seconds: 30);
        var command = new Command(Name, "Plan quality on a public benchmark.") { folder.AcceptExistingOnly() };
        runs.AddTo(command);
        command.SetAction(given => Run(given.GetRequiredValue(folder), runs.Read(given)));
        return command;
    }

    private void Run(DirectoryInfo folder, Runs runs)
    {
        Dictionary<string, double> known = folder.GetFiles("best-known.tsv")
            .SelectMany(file => File.ReadLines(file.FullName), (_, line) => line.Split('\t'))
            .ToDictionary(cells => cells[0], cells => double.Parse(cells[1], CultureInfo.InvariantCulture));
        Console.WriteLine($"{"instance",-20}{"seed",5}{"cost",12}{"best known",12}{"gap %",8}{"steps/s",10}");
        List<double> gaps = [];
        foreach (FileInfo file in runs.FilesIn(folder))
        {
            string name = Path.GetFileNameWithoutExtension(file.Name);
            byte[] bytes = File.ReadAllBytes(file.FullName);
            Problem problem = Read(bytes);
            double? best = known.TryGetValue(name, out double published) ? published : null;
            foreach ((int seed, Plan plan, double seconds) in runs.Of(problem))
            {
                bool isWhole = plan.Unassigned.All(left => left.Reason == UnassignedReasons.Optional);
                double cost = isWhole ? plan.Summary!.Objective * Scale(bytes) : double.PositiveInfinity;
                double? gap = 100 * ((cost / best) - 1);
                gaps.AddRange(gap is { } value ? [value] : []);
                Console.WriteLine(
                    $"{name,-20}{seed,5}{cost,12:F2}{best,12:F2}{gap,8:F2}{plan.Method!.Steps / seconds,10:F0}");
            }
        }

        Runs.ShowTotals(gaps);
    }
}
