using System.Collections.Concurrent;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace Hhc.Services.Tests.Processes;

/// <summary>A platform that subscribes as the page on events says, with a plain AMQP client.</summary>
internal sealed class Subscriber(IConnection connection, IChannel channel) : IAsyncDisposable
{
    private readonly ConcurrentQueue<(string Exchange, JsonNode Envelope)> heard = new();

    public IChannel Channel => channel;

    public int LargestMessage { get; private set; }

    public IEnumerable<JsonNode> All => heard.Select(one => one.Envelope);

    public static async Task<Subscriber> OpenAsync(Broker broker, params string[] exchanges)
    {
        IConnection connection = await new ConnectionFactory { Uri = new Uri(broker.Url) }.CreateConnectionAsync();
        var subscriber = new Subscriber(connection, await connection.CreateChannelAsync());
        await subscriber.SubscribeAsync(exchanges);
        return subscriber;
    }

    public JsonNode[] Of(string exchange) =>
        [.. heard.Where(one => one.Exchange == exchange).Select(one => one.Envelope)];

    /// <summary>The first envelope from an exchange whose message will do.</summary>
    public async Task<JsonNode> HearAsync(string exchange, Func<JsonNode, bool> willDo) => (await Eventually.SeenAsync(
        () => Task.FromResult(Of(exchange).FirstOrDefault(envelope => willDo(envelope["message"]!))),
        found => found is not null))!;

    /// <summary>The first event of a type that has come whole in pieces.</summary>
    public async Task<JsonNode> JoinAsync(string kind)
    {
        JsonNode[]? Whole() => Of("hhc.event-piece").Select(envelope => envelope["message"]!)
            .Where(piece => (string?)piece["kind"] == kind)
            .GroupBy(piece => (string?)piece["id"], (_, pieces) => pieces.DistinctBy(Number).OrderBy(Number).ToArray())
            .FirstOrDefault(pieces => pieces.Length == (int)pieces[0]["pieces"]!);
        JsonNode[] found = (await Eventually.SeenAsync(() => Task.FromResult(Whole()), pieces => pieces is not null))!;
        return JsonNode.Parse(found.SelectMany(piece => Convert.FromBase64String((string)piece["bytes"]!)).ToArray())!;

        static int Number(JsonNode piece) => (int)piece["piece"]!;
    }

    public async ValueTask DisposeAsync()
    {
        await channel.DisposeAsync();
        await connection.DisposeAsync();
    }

    private async Task SubscribeAsync(string[] exchanges)
    {
        string queue = (await channel.QueueDeclareAsync()).QueueName;
        foreach (string exchange in exchanges)
        {
            await channel.ExchangeDeclareAsync(exchange, ExchangeType.Fanout, durable: true);
            await channel.QueueBindAsync(queue, exchange, "");
        }

        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += (_, delivery) =>
        {
            LargestMessage = Math.Max(LargestMessage, delivery.Body.Length);
            heard.Enqueue((delivery.Exchange, JsonNode.Parse(delivery.Body.Span)!));
            return Task.CompletedTask;
        };
        await channel.BasicConsumeAsync(queue, autoAck: true, consumer);
    }
}
