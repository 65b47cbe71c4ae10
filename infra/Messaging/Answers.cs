using System.Collections.Concurrent;
using System.Text.Json;
using Hhc.Infra.Districts;
using MassTransit;

namespace Hhc.Infra.Messaging;

/// <summary>
/// Hands each answer to whoever waits for it. Answers come to the one process that asked, so their pieces are joined
/// in memory.
/// </summary>
internal sealed class Answers(IBus bus)
{
    private readonly ConcurrentDictionary<Guid, Awaited> awaited = new();
    private readonly Dictionary<Type, Task> listening = [];

    /// <summary>Ends when answers of a type can be received, which may be as late as the broker is back.</summary>
    public Task ListenAsync<TAnswer>()
        where TAnswer : DistrictEvent => Task.WhenAll(
        Listen<TAnswer>((one, answer) => one.Answer.TrySetResult(answer)),
        Listen<EventPiece>((one, piece) => one.Add(piece)),
        Listen<Fault>((one, fault) => one.Answer.TrySetException(new InvalidOperationException(
            $"The question failed with {fault.Exceptions.FirstOrDefault()?.ExceptionType}."))));

    public Task<DistrictEvent> Expect(Guid question, Type answer) =>
        (awaited[question] = new Awaited(answer)).Answer.Task;

    public void Forget(Guid question) => awaited.TryRemove(question, out _);

    private Task Listen<T>(Action<Awaited, T> take)
        where T : class
    {
        lock (listening)
        {
            // Connecting a handler blocks its thread until the process has a queue of its own.
            return listening.TryGetValue(typeof(T), out Task? known) && !known.IsFaulted && !known.IsCanceled
                ? known
                : listening[typeof(T)] = Task.Factory.StartNew(
                    () => bus.ConnectHandler<T>(Handle),
                    default,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default);
        }

        Task Handle(ConsumeContext<T> context)
        {
            if (awaited.TryGetValue(context.RequestId ?? Guid.Empty, out Awaited? one))
            {
                take(one, context.Message);
            }

            return Task.CompletedTask;
        }
    }

    private sealed class Awaited(Type type)
    {
        /// <summary>By id, since a question that is delivered twice is answered twice.</summary>
        private readonly Dictionary<string, SortedList<int, byte[]>> events = [];

        public TaskCompletionSource<DistrictEvent> Answer { get; } =
            new(TaskCreationOptions.RunContinuationsAsynchronously);

        public void Add(EventPiece piece)
        {
            lock (events)
            {
                SortedList<int, byte[]> pieces = events.GetValueOrDefault(piece.Id) ?? (events[piece.Id] = []);
                if (pieces.TryAdd(piece.Piece, piece.Bytes) && pieces.Count == piece.Pieces)
                {
                    byte[] json = EventPieces.Join(pieces.Values);
                    Answer.TrySetResult((DistrictEvent)JsonSerializer.Deserialize(json, type, Payload.Options)!);
                }
            }
        }
    }
}
