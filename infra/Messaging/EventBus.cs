using System.Diagnostics;
using Hhc.Infra.Hosting;
using MassTransit;
using RabbitMQ.Client.Exceptions;

namespace Hhc.Infra.Messaging;

/// <summary>The bus did not take a message, or nobody answered a question, in time.</summary>
internal sealed class BusException(string message, Exception cause) : Exception(message, cause)
{
    /// <summary>The broker is up, and turned this message down. It may well take others.</summary>
    public bool IsRefusal => BrokerConnection.IsRefusal(InnerException);
}

/// <summary>
/// Publishes events, asks questions and answers them. Whatever is too large for one message goes in pieces, and
/// nothing waits long for a broker that is down.
/// </summary>
internal sealed class EventBus(IBus bus, Consumers consumers, TimeProvider clock)
{
    private const int TriesForSize = 3;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LifeOfReminder = TimeSpan.FromMinutes(1);

    private readonly MessageLimit limit = new();
    private readonly Answers answers = new(bus);

    public static bool IsOutage(Exception error, CancellationToken cancel) =>
        !cancel.IsCancellationRequested
        && error is OperationCanceledException or TimeoutException or MassTransitException
            or RabbitMQClientException or IOException;

    /// <summary>
    /// Returns when the broker has confirmed the event, whole or in pieces, and gives the bytes of its JSON.
    /// A <see cref="Queues.OfReminder">reminder</see> expires, and is not sent at all while its service is away.
    /// </summary>
    /// <param name="message">The event.</param>
    /// <param name="cancel">Gives up.</param>
    /// <param name="life">After which the broker drops it from a queue; null for never.</param>
    public async Task<long> PublishAsync(DistrictEvent message, CancellationToken cancel, TimeSpan? life = null)
    {
        string? reminded = Queues.OfReminder(message);
        if (reminded is not null && !await IsReadAsync(reminded, cancel))
        {
            return 0;
        }

        using Activity? span = Traces.Source.StartActivity($"publish {message.GetType().Name}", ActivityKind.Producer);
        IPipe<PublishContext> traced = Pipe.Execute<PublishContext>(send =>
        {
            Carry(span, send);
            send.TimeToLive = life ?? (reminded is null ? null : LifeOfReminder);
        });
        return await SendAsync(message, span, (part, end) => bus.Publish(part, part.GetType(), traced, end), cancel);
    }

    public async Task<long> PublishAsync(
        IEnumerable<DistrictEvent> messages, CancellationToken cancel, TimeSpan? life = null) =>
        (await Task.WhenAll(messages.Select(message => PublishAsync(message, cancel, life)))).Sum();

    /// <summary>Whether a service is there to read a queue. Repeating anything to one that is not is no use.</summary>
    public Task<bool> IsReadAsync(string queue, CancellationToken cancel) => consumers.AnyAsync(queue, cancel);

    /// <summary>Whether an event goes as one message.</summary>
    public bool Fits(DistrictEvent message) => EventPieces.JsonOf(message).Length <= limit.Whole;

    /// <summary>A question that nobody takes up in time is dropped by the broker.</summary>
    public async Task<TAnswer> AskAsync<TQuestion, TAnswer>(
        TQuestion question, TimeSpan patience, CancellationToken cancel)
        where TQuestion : DistrictEvent
        where TAnswer : DistrictEvent
    {
        using Activity? span = Traces.Source.StartActivity($"ask {typeof(TQuestion).Name}", ActivityKind.Client);
        using var wait = new TimeLimit(clock, patience, cancel);
        Guid id = Guid.NewGuid();
        IPipe<PublishContext> addressed = Pipe.Execute<PublishContext>(send =>
        {
            Carry(span, send);
            (send.RequestId, send.ResponseAddress, send.TimeToLive) = (id, bus.Address, patience);
        });
        try
        {
            Task<DistrictEvent> answer = answers.Expect(id, typeof(TAnswer));
            await answers.ListenAsync<TAnswer>().WaitAsync(wait.Token);
            await SendAsync(question, span, Ask, wait.Token);
            return (TAnswer)await answer.WaitAsync(wait.Token);
        }
        catch (Exception error) when (IsOutage(error, cancel))
        {
            span.Failed(error);
            throw new BusException(
                $"The {(question is RetimingAsked ? "router" : "assigner")} did not answer in time.", error);
        }
        finally
        {
            answers.Forget(id);
        }

        Task Ask(DistrictEvent part, CancellationToken end)
        {
            part = part is EventPiece piece ? new QuestionPiece(piece) { District = piece.District } : part;
            return bus.Publish(part, part.GetType(), addressed, end);
        }
    }

    /// <summary>Sends an answer straight to the process that asked.</summary>
    public Task AnswerAsync(ConsumeContext asked, DistrictEvent answer)
    {
        IPipe<SendContext> addressed = Pipe.Execute<SendContext>(send => send.RequestId = asked.RequestId);
        return asked.ResponseAddress is not { } asker
            ? Task.CompletedTask
            : SendAsync(answer, Activity.Current, Answer, asked.CancellationToken);

        async Task Answer(DistrictEvent part, CancellationToken end) =>
            await (await bus.GetSendEndpoint(asker)).Send(part, part.GetType(), addressed, end);
    }

    private static void Carry(Activity? span, SendContext send) => send.Headers.Set(Traces.Header, span?.Id);

    private async Task<long> SendAsync(
        DistrictEvent message,
        Activity? span,
        Func<DistrictEvent, CancellationToken, Task> deliver,
        CancellationToken cancel)
    {
        byte[] json = EventPieces.JsonOf(message);
        for (int tries = 1; ; tries++)
        {
            try
            {
                foreach (DistrictEvent part in EventPieces.Split(message, json, limit, clock))
                {
                    using var wait = new TimeLimit(clock, Patience, cancel);
                    await deliver(part, wait.Token).WaitAsync(wait.Token);
                }

                return json.Length;
            }
            catch (Exception error) when (tries < TriesForSize && MessageLimit.StatedIn(error) is { } stated)
            {
                // The message at fault may have been another one on the same channel.
                limit.Lower(stated);
            }
            catch (Exception error) when (IsOutage(error, cancel))
            {
                span.Failed(error);
                string what = BrokerConnection.IsRefusal(error) ? "refused" : "did not take";
                throw new BusException($"The broker {what} an event {message.GetType().Name}.", error);
            }
        }
    }
}
