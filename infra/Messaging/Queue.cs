using System.Diagnostics;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;
using Hhc.Infra.Districts;
using Hhc.Infra.Hosting;
using Hhc.Infra.Monitoring;
using Hhc.Infra.Storage;
using MassTransit;

namespace Hhc.Infra.Messaging;

/// <summary>A service's queue, on which its replicas compete, and what it does with each type of event.</summary>
/// <param name="name">The queue's name on the broker.</param>
/// <param name="concurrency">How many messages one process handles at once.</param>
internal sealed class Queue(string name, int concurrency = 16)
{
    private readonly List<Action<IReceiveEndpointConfigurator, IServiceProvider>> handlers = [];
    private readonly Dictionary<string, Func<IServiceProvider, byte[], ConsumeContext, Task>> byKind = [];
    private readonly Retries retries = new();

    public string Name => name;

    /// <summary>The events that were given up on lately, where none of the same type has passed since.</summary>
    public TroubleList Troubles { get; } = new(name.Split('-').ElementAtOrDefault(1) ?? name);

    /// <summary>Hands each event of a type to a singleton. The message is acknowledged when that returns.</summary>
    public Queue On<TEvent, THandler>(Func<THandler, TEvent, CancellationToken, Task> handle)
        where TEvent : DistrictEvent
        where THandler : notnull => Take<TEvent>((services, message, context) =>
        handle(services.GetRequiredService<THandler>(), message, context.CancellationToken));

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
        where TAnswer : DistrictEvent => Take<TQuestion>(async (services, question, context) =>
    {
        TAnswer given = await answer(services.GetRequiredService<THandler>(), question, context.CancellationToken);
        await services.GetRequiredService<EventBus>().AnswerAsync(context, given with { District = question.District });
    });

    /// <summary>Also takes this queue's events when they come in pieces, which wait in the service's store.</summary>
    public Queue JoinPiecesIn(string database) =>
        Handle<EventPiece>((services, context) => JoinAsync(services, database, context.Message, context));

    /// <summary>The same for its questions.</summary>
    public Queue JoinQuestionsIn(string database) =>
        Handle<QuestionPiece>((services, context) => JoinAsync(services, database, context.Message.Piece, context));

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

    private Queue Take<T>(Func<IServiceProvider, T, ConsumeContext, Task> handle)
        where T : DistrictEvent
    {
        byKind[typeof(T).Name] = (services, json, context) =>
            handle(services, Readable(JsonSerializer.Deserialize<T>(json, Payload.Options)!), context);
        return Handle<T>((services, context) => handle(services, context.Message, context));
    }

    private Task JoinAsync(IServiceProvider services, string database, EventPiece piece, ConsumeContext context) =>
        byKind.TryGetValue(piece.Kind, out var handle)
            ? EventPieces.JoinAsync(
                services.GetRequiredService<Stores>().Open(database, durable: false),
                piece,
                async json =>
                {
                    await handle(services, json, context);
                    Troubles.Clear(piece.District, piece.Kind);
                },
                context.CancellationToken)
            : Task.CompletedTask;

    private Queue Handle<T>(Func<IServiceProvider, ConsumeContext<T>, Task> handle)
        where T : DistrictEvent
    {
        handlers.Add((endpoint, services) => endpoint.Handler<T>(async context =>
        {
            using Activity? span = Traces.Continue(
                $"process {typeof(T).Name}", ActivityKind.Consumer, context.Headers.Get<string>(Traces.Header));
            span?.SetTag("messaging.destination.name", name);
            TimeProvider clock = services.GetRequiredService<TimeProvider>();
            string district = context.Message.District;
            try
            {
                Readable(context.Message);
                await retries.RunAsync(district, () => handle(services, context), clock, context.CancellationToken);
                Troubles.Clear(district, typeof(T).Name);
            }
            catch (Exception error) when (!context.CancellationToken.IsCancellationRequested)
            {
                span.Failed(error);
                string kind = (context.Message as EventPiece)?.Kind ?? typeof(T).Name;
                string cause = $"An event {kind} was given up on. {TroubleList.CauseOf(error)}";
                Troubles.Note(district, kind, cause, clock.GetUtcNow(), lapsesAfter: TimeSpan.FromMinutes(1));
                throw;
            }
        }));
        return this;
    }
}
