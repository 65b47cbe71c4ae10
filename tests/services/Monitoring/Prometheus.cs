using System.Text.RegularExpressions;

namespace Hhc.Services.Tests.Monitoring;

/// <summary>A real Prometheus with the shipped configuration, but quicker, and with addresses for its DNS.</summary>
internal sealed class Prometheus : IDisposable
{
    private readonly Folder home = new();
    private readonly Child server;
    private readonly ApiClient client;

    private Prometheus(IEnumerable<string> targets)
    {
        string shipped = Path.Combine(Child.Root, "infra/prometheus");
        File.Copy(Path.Combine(shipped, "alerts.yml"), home["alerts.yml"]);
        File.WriteAllText(home["prometheus.yml"], Regex.Replace(
            File.ReadAllText(Path.Combine(shipped, "prometheus.yml")).Replace("15s", "1s"),
            "dns_sd_configs: .*",
            $"static_configs: [{string.Join(", ", targets)}]"));
        string address = $"127.0.0.1:{Child.FreePort()}";
        server = new Child("prometheus",
        [
            $"--config.file={home["prometheus.yml"]}", $"--storage.tsdb.path={home["data"]}",
            $"--web.listen-address={address}",
        ]);
        client = new ApiClient($"http://{address}", null);
    }

    public static async Task<Prometheus> ScrapingAsync(Dictionary<string, Child> services) => new(await Task.WhenAll(
        services.Select(async service =>
            $"{{targets: ['{new Uri(await Cluster.AddressOf(service.Value)).Authority}'], "
            + $"labels: {{__meta_dns_name: {service.Key}}}}}")));

    public async Task<bool> HasDataAsync(string query)
    {
        await server.SaidAsync("Server is ready to receive web requests");
        Answer answer = (await client.GetAsync($"/api/v1/query?query={Uri.EscapeDataString(query)}")).Success();
        return answer.Json["data"]!["result"]!.AsArray().Any(series => (string?)series!["value"]![1] != "NaN");
    }

    public void Dispose()
    {
        client.Dispose();
        server.Dispose();
        home.Dispose();
    }
}
