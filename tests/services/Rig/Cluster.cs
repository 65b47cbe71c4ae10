namespace Hhc.Services.Tests.Rig;

/// <summary>The services as processes of their own executables, on one broker and one folder of stores.</summary>
/// <param name="report">Is given all that they printed, at the end.</param>
internal sealed class Cluster(Broker broker, Action<string> report) : IDisposable
{
    public const string Key = "cluster-key";

    public static readonly string[] Services = ["intake", "estimator", "assigner", "router"];

    private readonly List<(string Service, Child Process)> started = [];

    public Folder Store { get; } = new();

    /// <summary>The address of a server that takes the folder's place.</summary>
    public string? StoreUrl { get; init; }

    /// <summary>Another built checkout, whose executables take the place of this one's.</summary>
    public string? Checkout { get; init; }

    public string EstimatorUrl { get; } = $"http://127.0.0.1:{Child.FreePort()}";

    /// <summary>Those of a process that is given none.</summary>
    public Dictionary<string, string> Settings => new()
    {
        ["ASPNETCORE_URLS"] = "http://127.0.0.1:0",
        ["HHC_BUS"] = broker.Url,
        ["HHC_STORE"] = StoreUrl ?? Store.Path,
        ["HHC_ESTIMATOR_URL"] = EstimatorUrl,
        ["HHC_API_KEY"] = Key,
    };

    /// <summary>What every process has printed, to show when something fails.</summary>
    public string Printed => string.Concat(started.Select(one => $"== {one.Service}\n{one.Process.Printed}"));

    public static Task<string> AddressOf(Child service) => service.SaidAsync("Listening on ");

    /// <summary>Waits until a service's health says that its store and its queues are ready.</summary>
    public static async Task ReadyAsync(Child service)
    {
        using var client = new ApiClient(await AddressOf(service), null);
        await Eventually.TrueAsync(async () => (await client.GetAsync("/health")).Status == 200, () => service.Printed);
    }

    /// <summary>Starts one more replica of a service.</summary>
    public Child Start(string service, IReadOnlyDictionary<string, string>? settings = null)
    {
        string name = $"Hhc.{char.ToUpperInvariant(service[0])}{service[1..]}";
        Child process = Child.Of(name, name, [], settings ?? Settings, Checkout);
        started.Add((service, process));
        return process;
    }

    public async Task<Child[]> StartAsync(params string[] services)
    {
        Child[] processes = [.. services.Select(service => Start(service))];
        await Task.WhenAll(processes.Select(ReadyAsync));
        return processes;
    }

    public void Dispose()
    {
        started.ForEach(one => one.Process.Dispose());
        report(Printed);
        Store.Dispose();
    }
}
