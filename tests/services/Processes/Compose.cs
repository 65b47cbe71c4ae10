namespace Hhc.Services.Tests.Processes;

/// <summary>The Compose file as <c>docker-compose config</c> resolves it, flattened to paths and values.</summary>
internal sealed class Compose(List<(string Path, string Value)> entries)
{
    public static Dictionary<string, string> Secrets => new()
    {
        ["HHC_API_KEY"] = Cluster.Key,
        ["HHC_BUS_PASSWORD"] = Broker.Password,
        ["HHC_STORE_PASSWORD"] = "store-password",
        ["HHC_GRAFANA_PASSWORD"] = "grafana-password",
    };

    public static Child Run(IReadOnlyDictionary<string, string> secrets) => new("docker-compose", ["config"], secrets);

    public static async Task<Compose> ReadAsync()
    {
        using Child config = Run(Secrets);
        Assert.True(await config.ExitAsync() == 0, config.Printed);

        // Its output is plain block YAML: two spaces a level, and a list's items level with its key.
        List<(string, string)> entries = [];
        List<string> path = [];
        foreach (string line in config.Printed.Split('\n', StringSplitOptions.RemoveEmptyEntries))
        {
            string text = line.TrimStart();
            int depth = (line.Length - text.Length) / 2;
            string[] pair = text.StartsWith("- ", StringComparison.Ordinal)
                ? ["", text[2..]]
                : (text + " ").Split(": ", 2);
            path = pair[0].Length == 0 ? path[..(depth + 1)] : [.. path.Take(depth), pair[0]];
            entries.Add((string.Join('/', path), pair[^1].Trim().Trim('\'')));
        }

        return new Compose(entries);
    }

    public string[] this[string path] =>
        [.. entries.Where(entry => entry.Path == path && entry.Value.Length > 0).Select(entry => entry.Value)];

    public Dictionary<string, string> EnvironmentOf(string service) => entries
        .Where(entry => entry.Path.StartsWith($"services/{service}/environment/", StringComparison.Ordinal))
        .ToDictionary(entry => entry.Path.Split('/')[^1], entry => entry.Value);
}
