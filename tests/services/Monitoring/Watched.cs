using Hhc.Services.Tests.Processes;

namespace Hhc.Services.Tests.Monitoring;

/// <summary>Four processes on a real broker that export everything, with a district that has some history.</summary>
public sealed class Watched : IAsyncLifetime
{
    internal const string DistrictId = "quiet-valley";

    private readonly Broker broker = new();

    public Watched() => Cluster = new Cluster(broker, _ => { });

    internal Cluster Cluster { get; }

    internal Collector Collector { get; } = new();

    internal Dictionary<string, Child> Services { get; } = [];

    internal ApiClient Api { get; private set; } = null!;

    /// <summary>The assigner's readiness before the estimator had started.</summary>
    internal Answer WithoutEstimator { get; private set; } = null!;

    internal Live District => new(() => Api, DistrictId);

    public async ValueTask InitializeAsync()
    {
        await Task.WhenAll(broker.StartAsync(), Collector.StartAsync());
        await StartAsync("intake", "assigner", "router");
        Api = new ApiClient(await Cluster.AddressOf(Services["intake"]), Cluster.Key);

        // The estimator comes late, so the first plan falls back.
        await District.PlanAfterAsync(Api.DefineAsync(DistrictId, Street.TwoEnds()));
        WithoutEstimator = await Scrape.GetAsync(Services["assigner"], "/health/ready");
        await StartAsync("estimator");
        await District.PostAsync("tours", Street.Tours("east", ["e"], minutes: 20, count: 30));
        await District.PlanWhenAsync(plan => plan.Plan.Summary!.ExpectedTravel > 25 && !(bool)plan.Json["fallback"]!);
    }

    public async ValueTask DisposeAsync()
    {
        Api?.Dispose();
        Cluster.Dispose();
        broker.Dispose();
        await Collector.DisposeAsync();
    }

    internal Task<Subscriber> ConnectAsync() => Subscriber.OpenAsync(broker);

    /// <summary>Admits a patient beside "e" and discharges them again, so the district ends as it began.</summary>
    internal async Task AdmitAsync(string id, params (string, string)[] headers)
    {
        await District.PlanAfterAsync(
            Api.SendAsync("PUT", $"{DistrictId}/patients/{id}", ApiClient.JsonOf(Street.At(id, 30)), headers));
        await District.PlanAfterAsync(District.DeleteAsync($"patients/{id}"));
    }

    private async Task StartAsync(params string[] services)
    {
        foreach (string service in services)
        {
            // The router exports by the standard's default, gRPC. Intake logs all that its libraries can say.
            Services[service] = Cluster.Start(service, new Dictionary<string, string>(Cluster.Settings)
            {
                ["OTEL_EXPORTER_OTLP_ENDPOINT"] = service == "router" ? Collector.GrpcUrl : Collector.HttpUrl,
                ["OTEL_EXPORTER_OTLP_PROTOCOL"] = service == "router" ? "" : "http/protobuf",
                ["OTEL_BSP_SCHEDULE_DELAY"] = "100",
                ["OTEL_BLRP_SCHEDULE_DELAY"] = "100",
                ["OTEL_METRIC_EXPORT_INTERVAL"] = "1000",
                ["Logging__LogLevel__Default"] = service == "intake" ? "Trace" : "Warning",
            });
        }

        await Task.WhenAll(services.Select(service => Cluster.ReadyAsync(Services[service])));
    }
}
