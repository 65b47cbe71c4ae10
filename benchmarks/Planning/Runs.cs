using System.CommandLine;
using System.Diagnostics;
using Hhc.Planning;

namespace Hhc.Benchmarks.Planning;

/// <summary>Which of a folder's problems to plan, for how long and how often.</summary>
internal sealed record Runs(string Only, TimeSpan Time, int Seeds)
{
    public static void ShowTotals(List<double> gaps)
    {
        if (gaps.Count > 0)
        {
            Console.WriteLine($"mean gap {gaps.Average():F2}%, worst {gaps.Max():F2}%");
        }

        using var process = Process.GetCurrentProcess();
        Console.WriteLine($"peak memory {process.PeakWorkingSet64 >> 20} MB");
    }

    public IEnumerable<FileInfo> FilesIn(DirectoryInfo folder) => folder.GetFiles(Only).OrderBy(file => file.Name);

    public IEnumerable<(int Seed, Plan Plan, double Seconds)> Of(Problem problem)
    {
        for (int seed = 1; seed <= Seeds; seed++)
        {
            var watch = Stopwatch.StartNew();
            Plan plan = Planner.Solve(problem, new PlanOptions { Time = Time, Seed = seed });
            yield return (seed, plan, watch.Elapsed.TotalSeconds);
        }
    }
}

/// <summary>The options that describe <see cref="Runs"/>.</summary>
internal sealed class RunFlags(double seconds)
{
    private readonly Option<string> only =
        new("--only") { Description = "A file pattern.", DefaultValueFactory = _ => "*.json" };

    private readonly Option<double> time =
        new("--time") { Description = "Seconds for each run.", DefaultValueFactory = _ => seconds };

    private readonly Option<int> seeds =
        new("--seeds") { Description = "Runs of each problem.", DefaultValueFactory = _ => 1 };

    public void AddTo(Command command) => Array.ForEach<Option>([only, time, seeds], command.Add);

    public Runs Read(ParseResult given) =>
        new(given.GetRequiredValue(only), TimeSpan.FromSeconds(given.GetValue(time)), given.GetValue(seeds));
}
