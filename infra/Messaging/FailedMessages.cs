using Hhc.Infra.Hosting;
using Hhc.Infra.Monitoring;
using MassTransit;

namespace Hhc.Infra.Messaging;

/// <summary>Counts and logs the messages that were unreadable, of no known type, or failed at every try.</summary>
internal sealed partial class FailedMessages(IEnumerable<Queue> queues, ILogger<FailedMessages> log)
    : IReceiveObserver, IHostedService
{
    private readonly HashSet<string> names = [.. queues.Select(queue => queue.Name)];

    /// <summary>Prometheus sees the first failure as a rise only if it has seen a zero.</summary>
    public Task StartAsync(CancellationToken cancellationToken)
    {
        Meters.Defects.Add(0);
        foreach (string queue in names)
        {
            Meters.FailedMessages.Add(0, Meters.Label("queue", queue));
        }

        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task PostReceive(ReceiveContext context)
    {
        if ((context.IsFaulted || !context.IsDelivered)
            && names.TryGetValue(context.InputAddress.Segments[^1], out string? queue))
        {
            Meters.FailedMessages.Add(1, Meters.Label("queue", queue));
            using (Traces.Continue("give up", context.TransportHeaders.Get<string>(Traces.Header)))
            {
                LogFailure(log, queue);
            }
        }

        return Task.CompletedTask;
    }

    public Task PreReceive(ReceiveContext context) => Task.CompletedTask;

    public Task PostConsume<T>(ConsumeContext<T> context, TimeSpan duration, string consumerType)
        where T : class => Task.CompletedTask;

    public Task ConsumeFault<T>(ConsumeContext<T> context, TimeSpan duration, string consumerType, Exception exception)
        where T : class => Task.CompletedTask;

    public Task ReceiveFault(ReceiveContext context, Exception exception) => Task.CompletedTask;

    [LoggerMessage(LogLevel.Error, "A message on {Queue} could not be handled.")]
    private static partial void LogFailure(ILogger log, string queue);
}
