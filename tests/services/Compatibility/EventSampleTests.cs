using System.Net.Mime;
using System.Reflection;
using System.Text;
using MassTransit;
using MassTransit.Serialization;

namespace Hhc.Services.Tests.Compatibility;

/// <summary>The samples are what the release's services sent through RabbitMQ, less the envelopes' addresses.</summary>
public sealed class EventSampleTests
{
    private static JsonNode[] Samples => [.. Released.Lines("events.jsonl").Select(line => JsonNode.Parse(line)!)];

    [Fact]
    public void Every_released_event_has_a_sample() => Assert.Equal(
        Released.Json("events.json").AsObject().Select(one => one.Key.Split(' ')[1]).Order(),
        Samples.Select(UrnOf).Distinct().Order());

    [Fact]
    public async Task Every_sample_is_read_by_the_bus_and_sent_on_whole()
    {
        await using Embedded host = await Embedded.StartAsync();
        MethodInfo echo = GetType().GetMethod(nameof(EchoAsync), BindingFlags.NonPublic | BindingFlags.Static)!;

        foreach (JsonNode sample in Samples)
        {
            Type type = CodeSurface.Events.Single(one => MessageUrn.ForTypeString(one) == UrnOf(sample));
            JsonNode sent =
                await (Task<JsonNode>)echo.MakeGenericMethod(type).Invoke(null, [host.Get<IBus>(), sample])!;

            Assert.Equal(UrnOf(sample), UrnOf(sent));
            Released.AssertNone(Released.Lost(sample["message"], sent["message"], type.Name));
        }
    }

    private static string UrnOf(JsonNode envelope) => (string)envelope["messageType"]![0]!;

    /// <summary>Delivers an envelope as it is, and gives the one that the bus writes for what it read.</summary>
    private static async Task<JsonNode> EchoAsync<T>(IBus bus, JsonNode envelope)
        where T : class
    {
        var echoed = new TaskCompletionSource<JsonNode>(TaskCreationOptions.RunContinuationsAsynchronously);
        string queue = $"echo-{Guid.NewGuid():N}";
        ISendEndpoint door = await bus.GetSendEndpoint(new Uri($"queue:{queue}"));
        HostReceiveEndpointHandle listening = bus.ConnectReceiveEndpoint(queue, endpoint =>
        {
            endpoint.ConfigureConsumeTopology = false;
            endpoint.Handler<T>(context => context.Headers.Get<string>("echo") is null
                ? door.Send(context.Message, send => send.Headers.Set("echo", "yes"))
                : Task.FromResult(echoed.TrySetResult(JsonNode.Parse(context.ReceiveContext.GetBody())!)));
        });
        await listening.Ready;
        var body = new BytesMessageBody(Encoding.UTF8.GetBytes(envelope.ToJsonString()));
        await door.Send(new PatientErased("stands in for the body"), send =>
            send.Serializer = new CopyBodySerializer(new ContentType("application/vnd.masstransit+json"), body));
        await Eventually.TrueAsync(() => Task.FromResult(echoed.Task.IsCompleted), () => $"{typeof(T).Name} read");
        return await echoed.Task;
    }
}
