using System.Collections.Concurrent;
using Hhc.Infra.Hosting;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Hhc.Infra.Messaging;

/// <summary>
/// Tells whether anybody reads a queue. A time to live does not bound a queue that nobody reads: RabbitMQ drops an
/// expired message only from the head, so one lasting event keeps all the repeats behind it.
/// </summary>
internal sealed class Consumers(Settings settings, TimeProvider clock) : IAsyncDisposable
{
    private const int FreshMilliseconds = 1000;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private readonly ConcurrentDictionary<string, (bool IsRead, long Until)> seen = new();
    private readonly SemaphoreSlim turn = new(1);
    private IConnection? connection;

    /// <summary>Also true where the broker does not say: the event that follows finds out what is wrong.</summary>
    public async Task<bool> AnyAsync(string queue, CancellationToken cancel)
    {
        if (settings.Bus is null)
        {
            return true;
        }

        await turn.WaitAsync(cancel);
        try
        {
            if (!seen.TryGetValue(queue, out var last) || clock.Milliseconds() >= last.Until)
            {
                seen[queue] = last = (await AskAsync(queue, cancel), clock.Milliseconds() + FreshMilliseconds);
            }

            return last.IsRead;
        }
        finally
        {
            turn.Release();
        }
    }

    public async ValueTask DisposeAsync()
    {
        await CloseAsync();
        turn.Dispose();
    }

    private async Task<bool> AskAsync(string queue, CancellationToken cancel)
    {
        using var limit = new TimeLimit(clock, Patience, cancel);
        try
        {
            if (connection?.IsOpen != true)
            {
                await CloseAsync();
                connection = await BrokerConnection.OpenAsync(settings, limit.Token);
            }

            await using IChannel channel = await connection.CreateChannelAsync(null, limit.Token);
            return await channel.ConsumerCountAsync(queue, limit.Token) > 0;
        }
        catch (OperationInterruptedException error) when (error.ShutdownReason?.ReplyCode == Constants.NotFound)
        {
            return false;
        }
        catch (Exception error) when (EventBus.IsOutage(error, cancel))
        {
            await CloseAsync();
            return true;
        }
    }

    private async Task CloseAsync()
    {
        if (Interlocked.Exchange(ref connection, null) is { } old)
        {
            await old.AbortAsync(TimeSpan.FromSeconds(1)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await old.DisposeAsync();
        }
    }
}
