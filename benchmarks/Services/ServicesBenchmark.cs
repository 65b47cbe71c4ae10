using System.CommandLine;
using Hhc.Formats.Json;
using Hhc.Planning;
using Hhc.Planning.Generation;
using Hhc.Services.Tests.Rig;

namespace Hhc.Benchmarks.Services;

/// <summary>Measures the four services as processes, on a private RabbitMQ and SQLite.</summary>
internal static class ServicesBenchmark
{
    public static Command Command()
    {
        var week = new Option<FileInfo>("--week") { Description = "The problem (default: 356 synthetic patients)." };
        var best = new Option<FileInfo>("--best") { Description = "Its best-known plan." };
        var scale = new Option<double>("--scale")
        {
            Description = "Shortens every timed part, for a quick look.",
            DefaultValueFactory = _ => 1,
        };
        var admissions = new Command("admissions", "Latency and plan quality in one district.")
        {
            week.AcceptExistingOnly(), best.AcceptExistingOnly(), scale,
        };
        admissions.SetAction(given =>
        {
            Problem problem = given.GetValue(week) is { } file
                ? ProblemJson.Read(File.ReadAllBytes(file.FullName))
                : WeekGenerator.Generate(new WeekRecipe { Patients = 356, Days = 6 });
            Plan? known = given.GetValue(best) is { } plan ? PlanJson.Read(File.ReadAllBytes(plan.FullName)) : null;
            return OnClusterAsync(api => new AdmissionsRun(api, problem, given.GetValue(scale)).RunAsync(known));
        });

        var rate = new Option<int>("--rate") { Description = "Writes a second.", DefaultValueFactory = _ => 200 };
        var load = new Command("load", "A stream of admissions and discharges into 20 districts.") { rate, scale };
        load.SetAction(given =>
            OnClusterAsync(api => new LoadRun(api, given.GetValue(rate), given.GetValue(scale)).RunAsync()));

        var tours = new Option<int>("--tours") { Description = "How many.", DefaultValueFactory = _ => 100_000 };
        var upload = new Command("upload", "A long history in one request, with the cores busy.") { tours };
        upload.SetAction(given => OnClusterAsync(api => new UploadRun(api, given.GetValue(tours)).RunAsync()));

        var patients = new Option<int[]>("--patients")
        {
            Description = "The sizes of the districts.",
            AllowMultipleArgumentsPerToken = true,
            DefaultValueFactory = _ => [500, 5000],
        };
        var weeks = new Option<int?>("--weeks") { Description = "Makes the districts dated." };
        var checkout = new Option<DirectoryInfo>("--checkout") { Description = "Another built checkout to measure." };
        var changes = new Command("changes", "What one change costs in a district of some size.")
        {
            patients, weeks, checkout.AcceptExistingOnly(),
        };
        changes.SetAction(given => OnClusterAsync(
            async api =>
            {
                foreach (int size in given.GetValue(patients)!)
                {
                    await new ChangesRun(api, size, given.GetValue(weeks)).RunAsync();
                }
            },
            given.GetValue(checkout)?.FullName));
        return new Command("services", "The live services.")
        {
            admissions, changes, load, upload, new FaultsBenchmark(), new SoakBenchmark(), new LargeBenchmark(),
            new ErasureBenchmark(), new MapAdmissionsBenchmark(), new BoardBenchmark(),
        };
    }

    /// <summary>
    /// Prints the median, the 95th percentile and the worst of some milliseconds, and gives the second.
    /// </summary>
    public static double Report(string what, IEnumerable<double> milliseconds)
    {
        double[] sorted = [.. milliseconds.Order()];
        double At(double share) => sorted[(int)Math.Ceiling(share * sorted.Length) - 1];
        Console.WriteLine(
            $"{what,-44} n {sorted.Length,5}  p50 {At(0.5),7:F1} ms  p95 {At(0.95),7:F1} ms  max {At(1),7:F1} ms");
        return At(0.95);
    }

    public static void PrintWarnings(string printed) => Console.Error.WriteLine(
        string.Join('\n', printed.Split('\n').Where(line => !line.Contains("\"level\":\"information\""))));

    public static void PrintUse(Child[] services)
    {
        foreach ((string name, Child service) in Cluster.Services.Zip(services))
        {
            double seconds = service.ProcessorTime.TotalSeconds;
            Console.WriteLine($"{name,-10} peak {service.PeakMegabytes,4} MB, processor {seconds,5:F1} s");
        }
    }

    private static async Task OnClusterAsync(Func<ApiClient, Task> run, string? checkout = null)
    {
        using var broker = new Broker();
        await broker.StartAsync();
        using var cluster = new Cluster(broker, PrintWarnings) { Checkout = checkout };
        Child[] services = await cluster.StartAsync(Cluster.Services);
        using var api = new ApiClient(await Cluster.AddressOf(services[0]), Cluster.Key);
        await run(api);
        PrintUse(services);
        Console.WriteLine($"{"broker",-23} processor {broker.Process.ProcessorTime.TotalSeconds,5:F1} s");
    }
}
