using System.Text;
using System.Text.Json;
using Hhc.Infra.Hosting;
using MassTransit;
using MassTransit.RabbitMqTransport;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Hhc.Infra.Messaging;

/// <summary>A message that a service gave up on, without what it says of people.</summary>
/// <param name="Queue">Where it failed.</param>
/// <param name="District">Null, like the kind, where the message is not readable.</param>
/// <param name="Cause">The type of the exception.</param>
internal sealed record FailedMessage(string Queue, string? District, string? Kind, string Cause);

internal enum Disposal
{
    Keep,
    Replay,
    Drop,
}

/// <summary>The queues in which RabbitMQ holds the messages that failed, or that were of no known type.</summary>
internal static class ErrorQueues
{
    private static readonly string[] Suffixes = ["_error", "_skipped"];

    /// <summary>
    /// Goes once through the messages that are there now. Each is removed only when the broker has confirmed its copy,
    /// so an interruption may repeat one and never loses one.
    /// </summary>
    /// <exception cref="BusException">The broker cannot be reached, or refuses.</exception>
    public static async Task VisitAsync(
        Settings settings, IEnumerable<string> queues, Func<FailedMessage, Disposal> decide, CancellationToken cancel)
    {
        RabbitMqHostSettings broker = BrokerConnection.Of(settings);
        try
        {
            await using IConnection connection =
                await broker.GetConnectionFactory().CreateConnectionAsync([broker.Host], cancel);
            foreach ((string queue, string suffix) in queues.SelectMany(_ => Suffixes, (name, end) => (name, end)))
            {
                await VisitAsync(connection, queue, queue + suffix, decide, cancel);
            }
        }
        catch (Exception error) when (error is RabbitMQClientException or IOException or TimeoutException)
        {
            throw new BusException($"The broker at {broker.Host}:{broker.Port} is out of reach, or refuses.", error);
        }
    }

    private static async Task VisitAsync(
        IConnection connection,
        string queue,
        string aside,
        Func<FailedMessage, Disposal> decide,
        CancellationToken cancel)
    {
        await using IChannel channel = await connection.CreateChannelAsync(
            new(publisherConfirmationsEnabled: true, publisherConfirmationTrackingEnabled: true), cancel);
        for (uint left = await CountAsync(channel, aside, cancel);
            left > 0 && await channel.BasicGetAsync(aside, autoAck: false, cancel) is { } message;
            left--)
        {
            Disposal disposal = decide(Describe(queue, message));
            if (disposal != Disposal.Drop)
            {
                // One that stays is also copied, since RabbitMQ 4 drops a message that was put back 20 times.
                string to = disposal == Disposal.Replay ? queue : aside;
                var properties = new BasicProperties(message.BasicProperties);
                await channel.BasicPublishAsync("", to, mandatory: true, properties, message.Body, cancel);
            }

            await channel.BasicAckAsync(message.DeliveryTag, multiple: false, cancel);
        }
    }

    private static async Task<uint> CountAsync(IChannel channel, string queue, CancellationToken cancel)
    {
        try
        {
            return await channel.MessageCountAsync(queue, cancel);
        }
        catch (OperationInterruptedException error) when (error.ShutdownReason?.ReplyCode == Constants.NotFound)
        {
            // An error queue is made for its first message.
            return 0;
        }
    }

    private static FailedMessage Describe(string queue, BasicGetResult message)
    {
        string cause = message.BasicProperties.Headers is { } headers
            && headers.TryGetValue(MessageHeaders.FaultExceptionType, out object? type) && type is byte[] name
            ? Encoding.UTF8.GetString(name).Split('.')[^1]
            : "unknown type";
        try
        {
            Envelope? read = JsonSerializer.Deserialize<Envelope>(message.Body.Span, JsonSerializerOptions.Web);
            string? kind = read?.MessageType?.FirstOrDefault()?.Split(':')[^1];
            return new FailedMessage(queue, read?.Message?.District, kind, cause);
        }
        catch (JsonException)
        {
            return new FailedMessage(queue, null, null, cause);
        }
    }

    private sealed record Envelope(string?[]? MessageType, Heading? Message);

    private sealed record Heading(string? District);
}
