using System.CommandLine;
using System.Diagnostics;
using Hhc.Services.Tests.Faults.Run;
using Hhc.Services.Tests.Rig;

namespace Hhc.Benchmarks.Services;

/// <summary>
/// A steady stream of admissions, discharges and tours, with each process's memory and each store's size by the minute.
/// It exits with 1 if memory is not flat, or a write is missing in the end.
/// </summary>
internal sealed class SoakBenchmark : Command
{
    private const int Patients = 300;
    private const double Capacity = 480;

    /// <summary>By which the last quarter may exceed the second. In the first, the caches fill.</summary>
    private const double MostGrowth = 0.1;

    private readonly Option<bool> embedded = new("--embedded") { Description = "One hhc serve, with no broker." };
    private readonly Option<int> minutes = new("--minutes") { DefaultValueFactory = _ => 20 };
    private readonly Option<int> districts = new("--districts") { DefaultValueFactory = _ => 2 };
    private readonly Option<double> rate =
        new("--rate") { Description = "Writes a second.", DefaultValueFactory = _ => 10 };

    public SoakBenchmark()
        : base("soak", "Memory and store size under a steady stream of writes.")
    {
        Array.ForEach<Option>([embedded, minutes, districts, rate], Add);
        SetAction(async (given, cancel) =>
        {
            using Installation installation =
                given.GetValue(embedded) ? Installation.Embedded(null) : Installation.OnBroker(1);
            return await RunAsync(given, installation).WaitAsync(cancel);
        });
    }

    private static double StoreMegabytes(Installation installation, string database) =>
        new FileInfo(installation.Store[$"{database}.db"]).Length / (double)(1 << 20);

    /// <summary>Gives each minute's mean resident memory of each process.</summary>
    private static async Task<List<double[]>> SampleAsync(Installation installation, int minutes, Feed[] feeds)
    {
        string[] databases = ["intake", "intake-pending", "assigner", "estimator"];
        Console.WriteLine($"minute, writes, MB in memory: {string.Join(' ', installation.Nodes.Select(n => n.Role))}, "
            + $"MB stored: {string.Join(' ', databases)}");
        List<double[]> means = [];
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(5));
        while (means.Count < minutes)
        {
            List<double[]> samples = [];
            while (samples.Count < 12 && await timer.WaitForNextTickAsync())
            {
                samples.Add([.. installation.Nodes.Select(node => node.Process.Megabytes)]);
            }

            means.Add([.. installation.Nodes.Select((_, node) => samples.Average(sample => sample[node]))]);
            Console.WriteLine($"{means.Count,3} {feeds.Sum(feed => feed.Revision - 1),7}  "
                + string.Concat(means[^1].Select(mean => $"{mean,6:F0}")) + "  "
                + string.Concat(databases.Select(name => $"{StoreMegabytes(installation, name),7:F1}")));
        }

        return means;
    }

    private async Task<int> RunAsync(ParseResult given, Installation installation)
    {
        await installation.StartAsync(installation.Nodes.Select(node => node.Role));
        Console.WriteLine($"MB at first: {string.Join(' ', installation.Nodes.Select(n => (int)n.Process.Megabytes))}");
        (ApiClient door, Courier courier) = (installation.Doors[0], new Courier(installation.Doors));
        Feed[] feeds =
        [
            .. Enumerable.Range(1, given.GetValue(districts))
                .Select(number => new Feed($"d{number}", new Script(number, Patients, Capacity), courier)),
        ];
        foreach (Feed feed in feeds)
        {
            await feed.DefineAsync();
            await door.PlanAsync(feed.District, 1);
        }

        TimeSpan[] before = [.. installation.Nodes.Select(node => node.Process.ProcessorTime)];
        var watch = Stopwatch.StartNew();
        using var stop = new CancellationTokenSource();
        Task writing = Task.WhenAll(feeds.Select(one => one.RunAsync(given.GetValue(rate) / feeds.Length, stop.Token)));
        List<double[]> means = await SampleAsync(installation, given.GetValue(minutes), feeds);
        await stop.CancelAsync();
        await writing;

        long writes = feeds.Sum(feed => feed.Revision - 1);
        Console.WriteLine($"{writes} writes in {watch.Elapsed.TotalMinutes:F1} minutes");
        List<string> faults = [];
        int quarter = Math.Max(1, means.Count / 4);
        foreach ((int index, Node node) in installation.Nodes.Index())
        {
            double early = means.Take(2 * quarter).TakeLast(quarter).Average(mean => mean[index]);
            double late = means.TakeLast(quarter).Average(mean => mean[index]);
            Console.WriteLine($"{node.Role,-10} second quarter {early,4:F0} MB, last {late,4:F0} MB, processor "
                + $"{(node.Process.ProcessorTime - before[index]).TotalMilliseconds / writes,5:F1} ms a write");
            faults.AddRange(late > early * (1 + MostGrowth) && node.Role != "broker" ? [$"{node.Role} grows."] : []);
        }

        foreach (Feed feed in feeds)
        {
            faults.AddRange(await new Inquest(feed).OfEndAsync(door));
        }

        faults.ForEach(Console.WriteLine);
        return faults.Count == 0 ? 0 : 1;
    }
}
