using System.CommandLine;
using System.Diagnostics;
using Hhc.Exchange.Tests;
using Hhc.Infra.Messaging;
using Hhc.Planning;
using Hhc.Services.Tests.Rig;
using RabbitMQ.Client;
using static Hhc.Benchmarks.Services.ServicesBenchmark;

namespace Hhc.Benchmarks.Services;

/// <summary>
/// Districts whose matrices are larger than a message, and an outage of the estimator while one of them takes
/// admissions. It exits with 1 if a patient is left out, or the estimator does not catch up.
/// </summary>
internal sealed class LargeBenchmark : Command
{
    private const string Roads = "roads";

    private readonly Option<double> minutes =
        new("--minutes") { Description = "How long the estimator is down.", DefaultValueFactory = _ => 10 };

    private readonly Option<double> every =
        new("--every") { Description = "Seconds between admissions.", DefaultValueFactory = _ => 5 };

    private readonly Option<int> places =
        new("--places") { Description = "In the district of the outage.", DefaultValueFactory = _ => 2000 };

    private readonly Option<bool> outageOnly = new("--outage-only") { Description = "Leaves out the other districts." };

    public LargeBenchmark()
        : base("large", "Large matrices through the broker, and its queues while the estimator is down.")
    {
        Array.ForEach<Option>([minutes, every, places, outageOnly], Add);
        SetAction(async (given, cancel) => await RunAsync(given).WaitAsync(cancel) ? 0 : 1);
    }

    private static async Task<bool> PlanAsync(ApiClient api, string district, string what, Func<Task<Answer>> write)
    {
        var watch = Stopwatch.StartNew();
        Plan plan = (await api.PlanAfterAsync(district, write())).Plan;
        double seconds = watch.Elapsed.TotalSeconds;
        Console.WriteLine($"{what,-44} planned in {seconds,5:F1} s, {plan.Unassigned.Count} left out");
        return plan.Unassigned.Count == 0;
    }

    private static async Task<bool> PlanOthersAsync(ApiClient api, string osrm)
    {
        await api.PlanAfterAsync("sheet", api.DefineAsync("sheet", LongRoad.Empty(osrm, 1500)));
        bool served = await PlanAsync(
            api, "sheet", "1,500 patients imported onto OSRM", () => LongRoad.ImportAsync(api, "sheet", 1500));
        return served & await PlanAsync(api, "matrix", "a matrix of 1,150 in whole minutes", () =>
            LongRoad.PutAsync(api, "matrix", LongRoad.OnMatrix(1150, 1149)));
    }

    private static async Task LearnAsync(ApiClient api, int tours) => await Eventually.SeenAsync(
        () => api.GetAsync($"{Roads}/status"), status => (int)status.Json["toursLearned"]! >= tours);

    /// <summary>Nothing leaves the estimator's queue while it is down, so that one is heaviest at the end.</summary>
    private static async Task WatchQueuesAsync(Broker broker, Task until)
    {
        var factory = new ConnectionFactory { Uri = new Uri(broker.Url) };
        await using IConnection connection = await factory.CreateConnectionAsync();
        await using IChannel channel = await connection.CreateChannelAsync();
        Dictionary<string, uint> peaks = Cluster.Services.ToDictionary(service => $"hhc-{service}", _ => 0u);
        while (await Task.WhenAny(until, Task.Delay(500)) != until)
        {
            foreach (string queue in peaks.Keys)
            {
                peaks[queue] = Math.Max(peaks[queue], await channel.MessageCountAsync(queue));
            }
        }

        // Never acknowledged, so they go back when the channel closes.
        long bytes = 0;
        while (await channel.BasicGetAsync(Queues.Estimator, autoAck: false) is { } message)
        {
            bytes += message.Body.Length;
        }

        Console.WriteLine($"most messages waiting: {string.Join(", ", peaks.Select(one => $"{one.Key} {one.Value}"))}");
        Console.WriteLine($"{Queues.Estimator} ended with {bytes:N0} bytes");
    }

    private async Task<bool> RunAsync(ParseResult given)
    {
        await using LocalOsrm osrm = await LocalOsrm.StartAsync();
        using var broker = new Broker();
        await broker.StartAsync();
        using var cluster = new Cluster(broker, PrintWarnings);
        var settings = new Dictionary<string, string>(cluster.Settings) { ["HHC_OSRM_URLS"] = osrm.Url };
        Child[] services = [.. Cluster.Services.Select(service => cluster.Start(service, settings))];
        await Task.WhenAll(services.Select(Cluster.ReadyAsync));
        using var api = new ApiClient(await Cluster.AddressOf(services[0]), Cluster.Key);

        int patients = given.GetValue(places) - 1;
        bool served = given.GetValue(outageOnly) || await PlanOthersAsync(api, osrm.Url);
        served &= await PlanAsync(api, Roads, $"{patients + 1:N0} places on OSRM", () =>
            api.DefineAsync(Roads, LongRoad.Full(osrm.Url, patients)));
        (await api.PostAsync($"{Roads}/tours", LongRoad.Tour("before"))).Success();
        await LearnAsync(api, tours: 1);

        services[1].Kill();
        await api.PlanAfterAsync(Roads, api.PostAsync($"{Roads}/tours", LongRoad.Tour("during")));
        Task<bool> admitting = AdmitAsync(api, patients, given);
        await WatchQueuesAsync(broker, admitting);

        var watch = Stopwatch.StartNew();
        services[1] = cluster.Start("estimator", settings);
        await LearnAsync(api, tours: 2);
        Console.WriteLine($"the estimator had caught up {watch.Elapsed.TotalSeconds:F1} s after its start");
        PrintUse(services);
        return served && await admitting;
    }

    private async Task<bool> AdmitAsync(ApiClient api, int next, ParseResult given)
    {
        (List<double> accepted, List<double> planned, bool served) = ([], [], true);
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(given.GetValue(every)));
        var outage = Stopwatch.StartNew();
        while (outage.Elapsed.TotalMinutes < given.GetValue(minutes) && await timer.WaitForNextTickAsync())
        {
            var watch = Stopwatch.StartNew();
            long revision = (await api.AdmitAsync(Roads, LongRoad.PatientOf(next++))).Revision;
            accepted.Add(watch.Elapsed.TotalMilliseconds);
            Answer plan = await api.PlanAsync(Roads, revision);
            planned.Add(watch.Elapsed.TotalMilliseconds);
            served &= plan.Plan.Unassigned.Count == 0;
        }

        IEnumerable<string> slow =
            planned.Index().Where(one => one.Item >= 1000).Select(one => $"no. {one.Index + 1}, {one.Item:F0} ms");
        Console.WriteLine($"admissions of a second or more: {string.Join("; ", slow.DefaultIfEmpty("none"))}");
        Report("estimator down: admission acknowledged", accepted);
        Report("estimator down: admission planned", planned);
        return served;
    }
}
