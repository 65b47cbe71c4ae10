using System.Collections.Concurrent;
using Hhc.Services.Tests.Rig;

namespace Hhc.Services.Tests.Faults.Run;

/// <summary>The product as processes: replicas of each service on a broker, or one <c>hhc serve</c>.</summary>
internal sealed class Installation : IDisposable
{
    private const int StoreOutOfReach = 3;
    private const int MostStarts = 10;

    private readonly ConcurrentQueue<(string Role, Child Process)> started = [];
    private readonly Cluster cluster;

    private Installation(string? storeUrl) => cluster = new Cluster(Broker, _ => { }) { StoreUrl = storeUrl };

    public Broker Broker { get; } = new();

    public Folder Store => cluster.Store;

    public List<Node> Nodes { get; } = [];

    /// <summary>A client for each replica of intake. Their addresses stay the same over restarts.</summary>
    public List<ApiClient> Doors { get; } = [];

    public bool HasBroker => Of("broker").Length > 0;

    /// <summary>Every line that a service has printed, dead ones too, after its role.</summary>
    public IEnumerable<string> Lines =>
        started.SelectMany(one => one.Process.Printed.Split('\n')[..^1].Select(line => $"{one.Role} {line}"));

    /// <summary>Each assigner calls an estimator of its own, in the place of a load balancer.</summary>
    /// <param name="replicas">Of each service.</param>
    /// <param name="isBrief">For a short run: the services compile their code quickly, and not well.</param>
    /// <param name="storeUrl">A MongoDB in the place of the folder.</param>
    public static Installation OnBroker(int replicas, bool isBrief = false, string? storeUrl = null)
    {
        var made = new Installation(storeUrl);
        made.Broker.Configuration.Add("raft.wal_max_size_bytes = 33554432");
        made.Nodes.Add(new Node("broker", made.StartBrokerAsync));
        for (int replica = 0; replica < replicas; replica++)
        {
            string estimator = $"http://127.0.0.1:{Child.FreePort()}";
            foreach (string service in Cluster.Services)
            {
                Dictionary<string, string> settings = made.SettingsFor(isDoor: service == "intake");
                settings["HHC_ESTIMATOR_URL"] = estimator;
                settings["DOTNET_TC_QuickJit"] = isBrief ? "1" : "0";
                string name = $"Hhc.{char.ToUpperInvariant(service[0])}{service[1..]}";
                made.Add(service, () => Child.Of(name, name, [], settings));
            }
        }

        return made;
    }

    /// <param name="mischief">The seed of a <see cref="BusMeddler"/> in the process; null for none.</param>
    /// <param name="storeUrl">A MongoDB in the place of the folder.</param>
    public static Installation Embedded(int? mischief, string? storeUrl = null)
    {
        var made = new Installation(storeUrl);
        Dictionary<string, string> settings = made.SettingsFor(isDoor: true);
        (settings["HHC_BUS"], settings["HHC_ESTIMATOR_URL"]) = ("", "");
        made.Add("serve", () =>
        {
            if (mischief is not null)
            {
                BusMeddler.AddTo(settings, mischief.Value + made.started.Count);
            }

            return Child.Of("Hhc.Cli", "hhc", ["serve"], settings);
        });
        return made;
    }

    public Node[] Of(string role) => [.. Nodes.Where(node => node.Role == role)];

    /// <summary>Starts the roles in this order, each only when the one before listens.</summary>
    public async Task StartAsync(IEnumerable<string> roles)
    {
        foreach (string role in roles)
        {
            await Task.WhenAll(Of(role).Select(node => node.StartAsync()));
        }

        await Task.WhenAll(Nodes.Where(node => node.Role != "broker").Select(node => Cluster.ReadyAsync(node.Process)));
    }

    public void Dispose()
    {
        Doors.ForEach(door => door.Dispose());
        started.ToList().ForEach(one => one.Process.Dispose());
        cluster.Dispose();
        Broker.Dispose();
    }

    private Dictionary<string, string> SettingsFor(bool isDoor)
    {
        Dictionary<string, string> settings = cluster.Settings;
        if (isDoor)
        {
            settings["ASPNETCORE_URLS"] = $"http://127.0.0.1:{Child.FreePort()}";
            Doors.Add(new ApiClient(settings["ASPNETCORE_URLS"], Cluster.Key));
        }

        return settings;
    }

    private async Task<Child> StartBrokerAsync()
    {
        Broker.Kill();
        await Broker.StartAsync();
        return Broker.Process;
    }

    /// <summary>As a supervisor would, this starts again a service that could not open its store.</summary>
    private void Add(string role, Func<Child> launch) => Nodes.Add(new Node(role, async () =>
    {
        for (int starts = 1; ; starts++)
        {
            Child process = launch();
            started.Enqueue((role, process));
            try
            {
                await Cluster.AddressOf(process);
                return process;
            }
            catch (InvalidOperationException) when (process.ExitCode == StoreOutOfReach && starts < MostStarts)
            {
                // A paused replica can hold the store's lock.
            }
        }
    }));
}
