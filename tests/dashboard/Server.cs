using System.Diagnostics;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Microsoft.Data.Sqlite;

[assembly: AssemblyFixture(typeof(Hhc.Dashboard.Tests.Server))]

namespace Hhc.Dashboard.Tests;

/// <summary>A real <c>hhc serve</c> process on a free loopback port, with a store of its own.</summary>
public sealed class Server : IAsyncLifetime
{
    public const string Key = "full-key-for-the-dashboard-tests";
    public const string ReadKey = "read-key-for-the-dashboard-tests";

    private const string Greeting = "Listening on ";

    private readonly DirectoryInfo store = Directory.CreateTempSubdirectory("hhc-dashboard-");
    private readonly HttpClient client = new()
    {
        DefaultRequestHeaders = { Authorization = new AuthenticationHeaderValue("Bearer", Key) },
    };

    private Process? process;

    /// <summary>After the first start it stays the same, so that an open page can find the server again.</summary>
    public string Address { get; private set; } = "http://127.0.0.1:0";

    /// <summary>The store's, which goes with the server.</summary>
    public string Folder => store.FullName;

    public Dictionary<string, string> Settings { get; } = new() { ["HHC_API_KEY"] = Key, ["HHC_READ_KEY"] = ReadKey };

    public async ValueTask InitializeAsync()
    {
        var start = new ProcessStartInfo(
            "dotnet", [Path.Combine(AppContext.BaseDirectory, "hhc.dll"), "serve", "--urls", Address])
        {
            RedirectStandardOutput = true,
        };
        start.Environment.Keys.Where(name => name.Split('_')[0] is "HHC" or "OTEL").ToList()
            .ForEach(name => start.Environment.Remove(name));
        start.Environment["Logging__LogLevel__Hhc"] = "Warning";
        start.Environment["HHC_STORE"] = store.FullName;
        Settings.ToList().ForEach(setting => start.Environment[setting.Key] = setting.Value);
        process = Process.Start(start)!;

        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        string line;
        do
        {
            line = await process.StandardOutput.ReadLineAsync(patience.Token)
                ?? throw new InvalidOperationException("hhc serve stopped before it listened.");
        }
        while (!line.StartsWith(Greeting, StringComparison.Ordinal));
        Address = line[Greeting.Length..].TrimEnd('/');
    }

    /// <summary>Makes every read of intake's record fail, as a damaged disk would.</summary>
    public void BreakStore() => Execute("intake", "DROP TABLE documents");

    /// <summary>Runs SQL on the database of one service.</summary>
    public void Execute(string service, string sql)
    {
        using var database = new SqliteConnection($"Data Source={store.FullName}/{service}.db;Pooling=false");
        database.Open();
        using SqliteCommand command = database.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }

    public async Task KillAsync()
    {
        if (process is not null)
        {
            process.Kill();
            await process.WaitForExitAsync();
            process.Dispose();
            process = null;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        client.Dispose();
        store.Delete(recursive: true);
    }

    /// <summary>Calls a route under /v1/districts, as a platform would, and expects success.</summary>
    public async Task<JsonNode> CallAsync(HttpMethod method, string path, object? body = null)
    {
        using var request = new HttpRequestMessage(method, $"{Address}/v1/districts/{path}");
        request.Content = body is null ? null : JsonContent.Create(body);
        using HttpResponseMessage response = await client.SendAsync(request);
        string answer = await response.Content.ReadAsStringAsync();
        Assert.True(response.IsSuccessStatusCode, answer);
        return JsonNode.Parse(answer)!;
    }

    /// <summary>Makes a change and waits for the plan that covers it.</summary>
    public async Task ChangeAsync(HttpMethod method, string path, object? body = null)
    {
        JsonNode accepted = await CallAsync(method, path, body);
        await CallAsync(HttpMethod.Get, $"{path.Split('/')[0]}/plan?revision={accepted["revision"]}&wait=60");
    }
}
