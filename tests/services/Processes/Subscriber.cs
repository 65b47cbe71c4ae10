using System.Collections.Concurrent;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace Hhc.Services.Tests.Processes;

/// <summary>A platform that subscribes as the page on events says, with a plain AMQP client.</summary>
internal sealed class Subscriber(IConnection connection, IChannel channel) : IAsyncDisposable
{
    private readonly ConcurrentQueue<(string Exchange, JsonNode Envelope)> heard = new();

    public IChannel Channel => channel;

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
            heard.Enqueue((delivery.Exchange, JsonNode.Parse(delivery.Body.Span)!));
            return Task.CompletedTask;
        };
        await channel.BasicConsumeAsync(queue, autoAck: true, consumer);
    }
}
