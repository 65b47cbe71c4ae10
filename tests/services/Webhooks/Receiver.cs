using System.Collections.Concurrent;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using StandardWebhooks;

namespace Hhc.Services.Tests.Webhooks;

/// <summary>One request that a receiver got.</summary>
internal sealed record Received(string Path, HeaderDictionary Headers, string Body)
{
    public string Id => Headers["webhook-id"]!;

    public string Type => (string)JsonNode.Parse(Body)!["type"]!;

    public JsonNode Data => JsonNode.Parse(Body)!["data"]!;

    /// <summary>By a library that others wrote. It throws where no signature fits.</summary>
    public void Verify(string secret) =>
        new StandardWebhook(secret, WebhookConfigurationOptions.StandardWebhooks).Verify(Body, Headers);
}

/// <summary>A platform's endpoint on loopback.</summary>
internal sealed class Receiver : IAsyncDisposable
{
    public const string Allowed = "--HHC_WEBHOOK_NETWORKS=127.0.0.1/32";
    public const string Quiet = "--Logging:LogLevel:Hhc.Services.Intake.Webhooks=Error";

    private WebApplication app = null!;

    public ConcurrentQueue<Received> Got { get; } = new();

    public Func<Received, HttpContext, Task> Answer { get; set; } = (_, _) => Task.CompletedTask;

    public string Url => $"{app.Urls.Single()}/hook?token=SECRET-token";

    public static async Task<Receiver> StartAsync()
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        var receiver = new Receiver { app = builder.Build() };
        receiver.app.Run(async http =>
        {
            using var body = new StreamReader(http.Request.Body);
            var headers = new HeaderDictionary(http.Request.Headers.ToDictionary(StringComparer.OrdinalIgnoreCase));
            var received = new Received(http.Request.Path, headers, await body.ReadToEndAsync());
            Func<Received, HttpContext, Task> answer = receiver.Answer;
            receiver.Got.Enqueue(received);
            await answer(received, http);
        });
        await receiver.app.StartAsync();
        return receiver;
    }

    public void Answers(int status, params (string Name, string Value)[] headers) => Answer = (_, http) =>
    {
        http.Response.StatusCode = status;
        Array.ForEach(headers, header => http.Response.Headers[header.Name] = header.Value);
        return Task.CompletedTask;
    };

    /// <summary>Makes or changes a webhook that points here.</summary>
    public Task<Answer> HookAsync(Embedded host, string more = "", string name = "platform") =>
        host.Api.PutAsync($"/v1/webhooks/{name}", $$"""{"url": "{{Url}}"{{more}} }""");

    public Task<Received[]> GotAsync(int count) =>
        Eventually.SeenAsync(() => Task.FromResult(Got.ToArray()), got => got.Length >= count);

    public ValueTask DisposeAsync() => app.DisposeAsync();
}
