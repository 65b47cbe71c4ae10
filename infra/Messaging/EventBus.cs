using System.Diagnostics;
using Hhc.Infra.Hosting;
using MassTransit;
using RabbitMQ.Client.Exceptions;

namespace Hhc.Infra.Messaging;

/// <summary>The bus did not take a message, or nobody answered a question, in time.</summary>
internal sealed class BusException(string message, Exception cause) : Exception(message, cause);

/// <summary>Publishes events and asks questions, and never waits long for a broker that is down.</summary>
internal sealed class EventBus(IBus bus, TimeProvider clock)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    /// <summary>Returns when the broker has confirmed the event, whole or in pieces.</summary>
    /// <param name="message">The event.</param>
    /// <param name="cancel">Gives up.</param>
    /// <param name="life">After which the broker drops it from a queue; null for never.</param>
    public async Task PublishAsync(DistrictEvent message, CancellationToken cancel, TimeSpan? life = null)
    {
        using Activity? span = Traces.Source.StartActivity($"publish {message.GetType().Name}", ActivityKind.Producer);
        IPipe<PublishContext> traced = Pipe.Execute<PublishContext>(send =>
        {
            Carry(span, send);
            send.TimeToLive = life;
        });
        foreach (DistrictEvent part in EventPieces.Split(message, clock))
        {
            using var limit = new TimeLimit(clock, Patience, cancel);
            try
            {
                await bus.Publish(part, part.GetType(), traced, limit.Token).WaitAsync(limit.Token);
            }
            catch (Exception error) when (IsOutage(error, cancel))
            {
                span.Failed(error);
                throw new BusException($"The broker did not take an event {message.GetType().Name}.", error);
            }
        }
    }

    public Task PublishAsync(IEnumerable<DistrictEvent> messages, CancellationToken cancel, TimeSpan? life = null) =>
        Task.WhenAll(messages.Select(message => PublishAsync(message, cancel, life)));

    /// <summary>A question that nobody takes up in time is dropped by the broker.</summary>
    public async Task<TAnswer> AskAsync<TQuestion, TAnswer>(
        TQuestion question, TimeSpan patience, CancellationToken cancel)
        where TQuestion : DistrictEvent
        where TAnswer : DistrictEvent
    {
        using Activity? span = Traces.Source.StartActivity($"ask {typeof(TQuestion).Name}", ActivityKind.Client);
        try
        {
            Task<Response<TAnswer>> asking = bus.CreateRequestClient<TQuestion>(patience)
                .GetResponse<TAnswer>(question, request => request.UseExecute(send => Carry(span, send)), cancel);
            return (await asking.WaitAsync(patience, clock, cancel)).Message;
        }
        catch (Exception error) when (error is not RequestFaultException && IsOutage(error, cancel))
        {
            span.Failed(error);
            throw new BusException("The assigner did not answer in time.", error);
        }
    }

    private static void Carry(Activity? span, SendContext send) => send.Headers.Set(Traces.Header, span?.Id);

    private static bool IsOutage(Exception error, CancellationToken cancel) =>
        !cancel.IsCancellationRequested
        && error is OperationCanceledException or TimeoutException or MassTransitException
            or RabbitMQClientException or IOException;
}
