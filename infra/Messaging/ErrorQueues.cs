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
    public static Task VisitAsync(
        Settings settings, IEnumerable<string> queues, Func<FailedMessage, Disposal> decide, CancellationToken cancel)
    {
        return OnBrokerAsync(settings, VisitAllAsync, cancel);

        async Task VisitAllAsync(IConnection connection)
        {
            foreach ((string queue, string suffix) in queues.SelectMany(_ => Suffixes, (name, end) => (name, end)))
            {
                await VisitAsync(connection, queue, queue + suffix, decide, cancel);
            }
        }
    }

    /// <summary>The last report of each process on each district. They stay in their queue until they expire.</summary>
    /// <exception cref="BusException">The broker cannot be reached, or refuses.</exception>
    public static async Task<IEnumerable<DistrictTroubled>> TroublesAsync(Settings settings, CancellationToken cancel)
    {
        Dictionary<(string, string), DistrictTroubled> last = [];
        await OnBrokerAsync(settings, ReadAsync, cancel);
        return last.Values;

        async Task ReadAsync(IConnection connection)
        {
            await using IChannel channel = await connection.CreateChannelAsync(null, cancel);
            for (uint left = await CountAsync(channel, Queues.Troubles, cancel);
                left > 0 && await channel.BasicGetAsync(Queues.Troubles, autoAck: false, cancel) is { } message;
                left--)
            {
                if (Open<DistrictTroubled>(message)?.Message is { Troubles: not null } report)
                {
                    last[(report.District, report.Process)] = report;
                }
            }
        }
    }

    private static async Task OnBrokerAsync(Settings settings, Func<IConnection, Task> work, CancellationToken cancel)
    {
        try
        {
            await using IConnection connection = await BrokerConnection.OpenAsync(settings, cancel);
            await work(connection);
        }
        catch (Exception error) when (error is RabbitMQClientException or IOException or TimeoutException)
        {
            RabbitMqHostSettings broker = BrokerConnection.Of(settings);
            string cause = RefusedLogins.CauseOf(error) ?? "is out of reach, or refuses.";
            throw new BusException($"The broker at {broker.Host}:{broker.Port} {cause}", error);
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
        Envelope<Heading>? read = Open<Heading>(message);
        string? kind = read?.MessageType?.FirstOrDefault()?.Split(':')[^1];
        return new FailedMessage(
            queue, read?.Message?.District, kind == nameof(EventPiece) ? read!.Message?.Kind ?? kind : kind, cause);
    }

    private static Envelope<T>? Open<T>(BasicGetResult message)
    {
        try
        {
            return JsonSerializer.Deserialize<Envelope<T>>(message.Body.Span, JsonSerializerOptions.Web);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private sealed record Envelope<T>(string?[]? MessageType, T? Message);

    private sealed record Heading(string? District, string? Kind);
}
