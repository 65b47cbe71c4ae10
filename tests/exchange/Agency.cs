using Hhc.Cli.Serve;
using Hhc.Infra.Hosting;
using Microsoft.AspNetCore.Builder;

namespace Hhc.Exchange.Tests;

/// <summary>The four services in this process, and an OSRM server that they may call.</summary>
public sealed class Agency : IAsyncLifetime
{
    private readonly Desk store = new();
    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false });
    private WebApplication app = null!;

    internal LocalOsrm Osrm { get; private set; } = null!;

    internal string Store => store.Folder;

    public async ValueTask InitializeAsync()
    {
        const string key = "a-key-for-the-tests-of-files";
        Osrm = await LocalOsrm.StartAsync();
        app = ServiceHost.Build(Server.All,
        [
            "--urls=http://127.0.0.1:0", $"--HHC_STORE={store.Folder}", "--HHC_BUS=", "--HHC_ESTIMATOR_URL=",
            "--Logging:LogLevel:Hhc=Warning",
            $"--HHC_API_KEY={key}", $"--HHC_OSRM_URLS={Osrm.Url}/",
        ]);
        await app.StartAsync();
        http.BaseAddress = new Uri($"{ServiceHost.AddressOf(app)}/v1/districts/");
        http.DefaultRequestHeaders.Authorization = new("Bearer", key);
        http.DefaultRequestHeaders.ExpectContinue = true;
    }

    public async ValueTask DisposeAsync()
    {
        await app.StopAsync();
        await app.DisposeAsync();
        await Osrm.DisposeAsync();
        http.Dispose();
        store.Dispose();
    }

    /// <summary>Asserts the status, and gives the body. The request is a method and a path.</summary>
    internal async Task<string> SendAsync(int status, string request, object? body = null)
    {
        using var message = new HttpRequestMessage(HttpMethod.Parse(request.Split(' ')[0]), request.Split(' ')[1]);
        message.Content = body is string text ? new StringContent(text) : (HttpContent?)body;
        using HttpResponseMessage response = await http.SendAsync(message);
        string answer = await response.Content.ReadAsStringAsync();
        Assert.True((int)response.StatusCode == status, $"{request}: {response.StatusCode} {answer}");
        return answer;
    }

    internal async Task<JsonNode> JsonAsync(int status, string request, object? body = null) =>
        JsonNode.Parse(await SendAsync(status, request, body))!;

    /// <summary>Makes a write, and waits for the plan that covers it.</summary>
    internal async Task<JsonNode> PlanAfterAsync(string request, object? body = null)
    {
        JsonNode accepted = await JsonAsync(202, request, body);
        return await JsonAsync(
            200, $"GET {request.Split(' ', '/', '?')[1]}/plan?revision={accepted["revision"]}&wait=90");
    }
}
