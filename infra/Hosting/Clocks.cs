namespace Hhc.Infra.Hosting;

internal static class Clocks
{
    /// <summary>Milliseconds from an arbitrary start. Unlike the time of day, they never go back.</summary>
    public static long Milliseconds(this TimeProvider clock) =>
        (long)clock.GetElapsedTime(startingTimestamp: 0).TotalMilliseconds;
}

/// <summary>A cancellation that comes when a clock has run for so long, or sooner with either of two others.</summary>
internal sealed class TimeLimit : IDisposable
{
    private readonly CancellationTokenSource timed;
    private readonly CancellationTokenSource linked;

    public TimeLimit(TimeProvider clock, TimeSpan length, CancellationToken first, CancellationToken second = default)
    {
        timed = new CancellationTokenSource(length, clock);
        linked = CancellationTokenSource.CreateLinkedTokenSource(timed.Token, first, second);
    }

    public CancellationToken Token => linked.Token;

    public bool IsCancellationRequested => linked.IsCancellationRequested;

    public void Dispose()
    {
        linked.Dispose();
        timed.Dispose();
    }
}
