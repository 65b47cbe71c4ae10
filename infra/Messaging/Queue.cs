using System.Diagnostics;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;
using Hhc.Infra.Districts;
using Hhc.Infra.Hosting;
using Hhc.Infra.Storage;
using MassTransit;

namespace Hhc.Infra.Messaging;

/// <summary>A service's queue, on which its replicas compete, and what it does with each type of event.</summary>
/// <param name="name">The queue's name on the broker.</param>
/// <param name="concurrency">How many messages one process handles at once.</param>
internal sealed class Queue(string name, int concurrency = 16)
{
    private readonly List<Action<IReceiveEndpointConfigurator, IServiceProvider>> handlers = [];
    private readonly Dictionary<string, Func<IServiceProvider, byte[], CancellationToken, Task>> byKind = [];
    private readonly Retries retries = new();

    public string Name => name;

    /// <summary>Hands each event of a type to a singleton. The message is acknowledged when that returns.</summary>
    public Queue On<TEvent, THandler>(Func<THandler, TEvent, CancellationToken, Task> handle)
        where TEvent : DistrictEvent
        where THandler : notnull
    {
        byKind[typeof(TEvent).Name] = (services, json, cancel) => handle(
            services.GetRequiredService<THandler>(),
            Readable(JsonSerializer.Deserialize<TEvent>(json, Payload.Options)!),
            cancel);
        return Handle<TEvent>((services, context) =>
            handle(services.GetRequiredService<THandler>(), context.Message, context.CancellationToken));
    }

    /// <summary>Hands every type of edit that the contracts list to a singleton.</summary>
    public Queue OnEdits<THandler>(Func<THandler, Edit, CancellationToken, Task> handle)
        where THandler : notnull
    {
        foreach (JsonDerivedTypeAttribute kind in typeof(Edit).GetCustomAttributes<JsonDerivedTypeAttribute>())
        {
            typeof(Queue).GetMethod(nameof(On))!.MakeGenericMethod(kind.DerivedType, typeof(THandler))
                .Invoke(this, [handle]);
        }

        return this;
    }

    /// <summary>Sends a singleton's answer back to whoever asked.</summary>
    public Queue Answer<TQuestion, THandler, TAnswer>(
        Func<THandler, TQuestion, CancellationToken, Task<TAnswer>> answer)
        where TQuestion : DistrictEvent
        where THandler : notnull
        where TAnswer : DistrictEvent => Handle<TQuestion>(async (services, context) =>
    {
        TAnswer given =
            await answer(services.GetRequiredService<THandler>(), context.Message, context.CancellationToken);
        await context.RespondAsync((TAnswer)(given with { District = context.Message.District }));
    });

    /// <summary>Also takes this queue's events when they come in pieces, which wait in the service's store.</summary>
    public Queue JoinPiecesIn(string database) => Handle<EventPiece>((services, context) =>
        byKind.TryGetValue(context.Message.Kind, out var handle)
            ? EventPieces.JoinAsync(
                services.GetRequiredService<Stores>().Open(database, durable: false),
                context.Message,
                json => handle(services, json, context.CancellationToken),
                services.GetRequiredService<TimeProvider>(),
                context.CancellationToken)
            : Task.CompletedTask);

    public void Configure(IReceiveEndpointConfigurator endpoint, IServiceProvider services)
    {
        endpoint.PrefetchCount = 2 * concurrency;
        endpoint.ConcurrentMessageLimit = concurrency;
        endpoint.PublishFaults = false;
        handlers.ForEach(add => add(endpoint, services));
    }

    private static T Readable<T>(T message)
        where T : DistrictEvent => message.Format <= DistrictEvent.CurrentFormat
        ? message
        : throw new NewerFormatException($"An event {typeof(T).Name}", message.Format);

    private Queue Handle<T>(Func<IServiceProvider, ConsumeContext<T>, Task> handle)
        where T : DistrictEvent
    {
        handlers.Add((endpoint, services) => endpoint.Handler<T>(async context =>
        {
            using Activity? span = Traces.Continue(
                $"process {typeof(T).Name}", ActivityKind.Consumer, context.Headers.Get<string>(Traces.Header));
            span?.SetTag("messaging.destination.name", name);
            try
            {
                Readable(context.Message);
                await retries.RunAsync(
                    context.Message.District,
                    () => handle(services, context),
                    services.GetRequiredService<TimeProvider>(),
                    context.CancellationToken);
            }
            catch (Exception error)
            {
                span.Failed(error);
                throw;
            }
        }));
        return this;
    }
}
