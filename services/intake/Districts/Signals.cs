using System.Collections.Concurrent;

namespace Hhc.Services.Intake.Districts;

/// <summary>
/// Wakes those who wait for news of a district. What another replica does is found by looking again soon.
/// </summary>
internal sealed class Signals(TimeProvider clock)
{
    private static readonly TimeSpan LookAgain = TimeSpan.FromMilliseconds(200);

    private readonly ConcurrentDictionary<string, TaskCompletionSource> waiting = new();

    public event Action<string>? Raised;

    public void Raise(string district)
    {
        Raised?.Invoke(district);
        if (waiting.TryRemove(district, out TaskCompletionSource? signal))
        {
            signal.SetResult();
        }
    }

    /// <summary>Take this before looking, and wait on it after, so that nothing in between is missed.</summary>
    public Task Next(string district) =>
        waiting.GetOrAdd(district, _ => new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously))
            .Task;

    /// <summary>Ends on the signal, when it is time to look again, or on cancellation. It never throws.</summary>
    public async Task WaitAsync(Task next, CancellationToken cancel) =>
        await next.WaitAsync(LookAgain, clock, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
}
