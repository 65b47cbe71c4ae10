using System.Collections.Concurrent;
using System.Net;
using System.Text;
using Google.Protobuf;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace Hhc.Services.Tests.Monitoring;

/// <summary>A span, a metric or a log record; of the last, the name is its text.</summary>
internal sealed record Exported(string Service, string Name, string Trace = "", string Id = "", string Parent = "");

/// <summary>Takes OTLP over HTTP and gRPC, and keeps every byte. The numbers are those of OTLP's fields.</summary>
internal sealed class Collector : IAsyncDisposable
{
    private readonly ConcurrentQueue<(string Path, byte[] Body)> received = new();
    private readonly WebApplication app;

    public Collector()
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(server =>
        {
            server.Listen(IPAddress.Loopback, 0);
            server.Listen(IPAddress.Loopback, 0, grpc => grpc.Protocols = HttpProtocols.Http2);
        });
        app = builder.Build();
        app.Run(ReceiveAsync);
    }

    public string HttpUrl => app.Urls.First();

    public string GrpcUrl => app.Urls.Last();

    /// <summary>All that was sent, a character for each byte.</summary>
    public string Bytes => string.Concat(received.Select(one => Encoding.Latin1.GetString(one.Body)));

    public Exported[] Spans => Read("trace", (service, span) =>
        new Exported(service, Text(span, 5), Hex(span, 1), Hex(span, 2), Hex(span, 4)));

    public Exported[] Metrics => Read("metrics", (service, metric) => new Exported(service, Text(metric, 1)));

    public Exported[] Logs => Read("logs", (service, log) => new Exported(service, Text(log, 5, 1), Hex(log, 9)));

    public Task StartAsync() => app.StartAsync();

    public ValueTask DisposeAsync() => app.DisposeAsync();

    private static string Text(byte[] message, params int[] path) =>
        Encoding.UTF8.GetString(At(message, path).FirstOrDefault() ?? []);

    private static string Hex(byte[] message, int field) =>
        Convert.ToHexStringLower(At(message, field).FirstOrDefault() ?? []);

    private static List<byte[]> At(byte[] message, params int[] path)
    {
        List<byte[]> found = [];
        using var input = new CodedInputStream(message);
        while (input.ReadTag() is > 0 and uint tag)
        {
            if (tag != WireFormat.MakeTag(path[0], WireFormat.WireType.LengthDelimited))
            {
                input.SkipLastField();
                continue;
            }

            byte[] value = input.ReadBytes().ToByteArray();
            found.AddRange(path.Length == 1 ? [value] : At(value, path[1..]));
        }

        return found;
    }

    private Exported[] Read(string signal, Func<string, byte[], Exported> read) =>
    [
        .. from request in received
           where request.Path.Contains(signal, StringComparison.Ordinal)
           from resource in At(request.Body, 1)
           let name = At(resource, 1, 1).Single(attribute => Text(attribute, 1) == "service.name")
           from item in At(resource, 2, 2)
           select read(Text(name, 2, 1), item),
    ];

    private async Task ReceiveAsync(HttpContext context)
    {
        using var body = new MemoryStream();
        await context.Request.Body.CopyToAsync(body);
        bool isGrpc = HttpProtocol.IsHttp2(context.Request.Protocol);
        received.Enqueue((context.Request.Path, body.ToArray()[(isGrpc ? 5 : 0)..]));
        if (isGrpc)
        {
            context.Response.ContentType = "application/grpc";
            context.Response.AppendTrailer("grpc-status", "0");
            await context.Response.Body.WriteAsync(new byte[5]);
        }
    }
}
