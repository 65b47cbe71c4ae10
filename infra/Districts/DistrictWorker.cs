using System.Diagnostics;
using System.Runtime.CompilerServices;
using Hhc.Infra.Hosting;
using Hhc.Infra.Messaging;
using Hhc.Infra.Monitoring;
using Hhc.Infra.Storage;

namespace Hhc.Infra.Districts;

/// <summary>
/// Does a service's work one district at a time. A pass looks at the store and does whatever is undone, so any number
/// of wakes during a pass make one more pass, and a district that keeps failing holds up no other.
/// </summary>
/// <param name="log">Told of failed passes.</param>
/// <param name="concurrency">How many districts are worked on at once.</param>
internal abstract partial class DistrictWorker(TimeProvider clock, ILogger log, int concurrency) : BackgroundService
{
    /// <summary>Passes may fail for this long before their district is said to be in trouble.</summary>
    private static readonly TimeSpan Tolerated = TimeSpan.FromSeconds(2);

    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    private readonly Dictionary<string, Turn> turns = [];
    private readonly Dictionary<string, (ITimer Timer, long Due)> alarms = [];
    private readonly SemaphoreSlim slots = new(concurrency);
    private readonly CancellationTokenSource stopping = new();
    private readonly TaskCompletionSource started = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private TroubleList? troubles;
    private bool isDraining;

    /// <summary>The districts whose passes keep failing, and whatever else a worker notes.</summary>
    public TroubleList Troubles => LazyInitializer.EnsureInitialized(
        ref troubles, () => new TroubleList(GetType().Assembly.GetName().Name!.Split('.')[^1].ToLowerInvariant()));

    protected CancellationToken Stopping => stopping.Token;

    protected TimeProvider Clock => clock;

    /// <summary>
    /// Asks for a pass. The task ends, and never fails, when a pass that began after the call has ended.
    /// </summary>
    public Task WakeAsync(string district)
    {
        lock (turns)
        {
            if (isDraining)
            {
                return Task.CompletedTask;
            }

            if (!turns.TryGetValue(district, out Turn? turn))
            {
                turns[district] = turn = new Turn();

                // A pass serves many requests, so it belongs to the trace of none.
                using (ExecutionContext.SuppressFlow())
                {
                    turn.Running = Task.Run(() => RunAsync(district, turn));
                }
            }

            return (turn.Next ??= new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        }
    }

    public void Wake(string district) => _ = WakeAsync(district);

    /// <summary>Asks for a pass no later than this. Only the earliest such request is kept.</summary>
    public void WakeIn(string district, TimeSpan delay)
    {
        long wait = (long)Math.Clamp(Math.Ceiling(delay.TotalMilliseconds), 1, TimeSpan.FromDays(1).TotalMilliseconds);
        long due = clock.Milliseconds() + wait;
        lock (turns)
        {
            if (isDraining || (alarms.TryGetValue(district, out var set) && set.Due <= due))
            {
                return;
            }

            set.Timer?.Dispose();
            alarms[district] = (clock.CreateTimer(
                _ => Ring(district), null, TimeSpan.FromMilliseconds(wait), Timeout.InfiniteTimeSpan), due);
        }
    }

    /// <summary>Passes that have been asked for get a moment to end. What they leave is found again later.</summary>
    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        Task running, promising;
        lock (turns)
        {
            isDraining = true;
            running = Task.WhenAll(turns.Values.Select(turn => turn.Running));
            promising = Task.WhenAll(turns.Values.Where(turn => !turn.IsFailing).Select(turn => turn.Running));
            alarms.Values.ToList().ForEach(alarm => alarm.Timer.Dispose());
        }

        await promising.WaitAsync(Grace, clock, cancellationToken)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await stopping.CancelAsync();
        await running.WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await base.StopAsync(cancellationToken);
    }

    /// <summary>Lets passes run, and wakes the districts with work left from before.</summary>
    protected sealed override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await ReadyAsync(stoppingToken);
        started.SetResult();
        while (true)
        {
            try
            {
                (await UnfinishedAsync(stoppingToken)).Distinct().ToList().ForEach(Wake);
                return;
            }
            catch (StoreException error)
            {
                LogOutage(log, "all", error.Message);
                await Task.Delay(TimeSpan.FromSeconds(2), clock, stoppingToken);
            }
        }
    }

    protected abstract Task PassAsync(string district, CancellationToken cancel);

    /// <summary>No pass runs before this ends.</summary>
    protected virtual Task ReadyAsync(CancellationToken cancel) => Task.CompletedTask;

    /// <summary>The districts that may have work left from before this process started.</summary>
    protected virtual Task<IEnumerable<string>> UnfinishedAsync(CancellationToken cancel) =>
        Task.FromResult<IEnumerable<string>>([]);

    [LoggerMessage(LogLevel.Warning, "District {District} waits: {Cause}")]
    private static partial void LogOutage(ILogger log, string district, string cause);

    [LoggerMessage(LogLevel.Error, "Work on district {District} failed, and will be tried again.")]
    private static partial void LogFailure(ILogger log, Exception error, string district);

    private void Ring(string district)
    {
        lock (turns)
        {
            alarms.Remove(district, out var alarm);
            alarm.Timer?.Dispose();
        }

        Wake(district);
    }

    private async Task RunAsync(string district, Turn turn)
    {
        (int failures, DateTimeOffset began) = (0, default);
        while (true)
        {
            TaskCompletionSource? asked;
            lock (turns)
            {
                (asked, turn.Next) = (turn.Next, null);
                if (stopping.IsCancellationRequested || (asked is null && failures == 0))
                {
                    turns.Remove(district);
                    asked?.SetResult();
                    return;
                }
            }

            began = failures == 0 ? clock.GetUtcNow() : began;
            Exception? error = await TryPassAsync(district);
            failures = error is null ? 0 : failures + 1;
            if (error is null)
            {
                Troubles.Clear(district, nameof(PassAsync));
            }
            else if (failures > 1 && clock.GetUtcNow() - began >= Tolerated)
            {
                Troubles.Note(district, nameof(PassAsync), TroubleList.CauseOf(error), began);
            }

            turn.IsFailing = failures > 0;
            asked?.SetResult();
            if (turn.IsFailing)
            {
                TimeSpan pause = TimeSpan.FromMilliseconds(Math.Min(5000, 100 * Math.Pow(2, failures)));
                await Task.Delay(pause, clock, Stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    /// <summary>Gives what the pass failed with.</summary>
    private async Task<Exception?> TryPassAsync(string district)
    {
        StrongBox<string?> trace = Traces.Follow();
        try
        {
            await started.Task.WaitAsync(Stopping);
            await slots.WaitAsync(Stopping);
            try
            {
                await PassAsync(district, Stopping);
                return null;
            }
            finally
            {
                slots.Release();
            }
        }
        catch (Exception) when (stopping.IsCancellationRequested)
        {
            return null;
        }
        catch (Exception error) when (error is StoreException or BusException or NewerFormatException)
        {
            using Activity? span = Traces.Continue("wait", trace.Value).Failed(error);
            LogOutage(log, district, error.Message);
            return error;
        }
        catch (Exception error)
        {
            using Activity? span = Traces.Continue("fail", trace.Value).Failed(error);
            Meters.Defects.Add(1);
            LogFailure(log, error, district);
            return error;
        }
    }

    private sealed class Turn
    {
        public Task Running { get; set; } = Task.CompletedTask;

        public bool IsFailing { get; set; }

        public TaskCompletionSource? Next { get; set; }
    }
}
