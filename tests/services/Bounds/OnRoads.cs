using Hhc.Exchange.Tests;

namespace Hhc.Services.Tests.Bounds;

/// <summary>The four executables on a broker that stops at 16 MiB, with an OSRM to call.</summary>
public sealed class OnRoads : IAsyncLifetime
{
    private readonly Dictionary<string, Child> running = [];

    public OnRoads() => Cluster = new Cluster(Broker, _ => { });

    internal Broker Broker { get; } = new();

    internal Cluster Cluster { get; }

    internal LocalOsrm Osrm { get; private set; } = null!;

    internal ApiClient Api { get; private set; } = null!;

    internal Child this[string service] => running[service];

    public async ValueTask InitializeAsync()
    {
        Osrm = await LocalOsrm.StartAsync();
        await Task.WhenAll(Cluster.Services.Select(StartAsync).Append(Broker.StartAsync()));
        Api = new ApiClient(await Cluster.AddressOf(this["intake"]), Cluster.Key);
    }

    public async ValueTask DisposeAsync()
    {
        Api.Dispose();
        Cluster.Dispose();
        Broker.Dispose();
        await Osrm.DisposeAsync();
    }

    internal Task StartAsync(string service) => Cluster.ReadyAsync(running[service] = Cluster.Start(
        service,
        new Dictionary<string, string>(Cluster.Settings)
        {
            ["HHC_OSRM_URLS"] = Osrm.Url,
            ["DOTNET_TC_QuickJit"] = "1",
        }));

    internal Live District(string id) => new(() => Api, id);
}
