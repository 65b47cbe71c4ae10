using System.Collections.Concurrent;

namespace Hhc.Services.Intake.Outbox;

/// <summary>
/// Spaces out the sending of what is large. A service that is still joining and reading an event cannot tell that from
/// having lost it, and asks again; answering each time would bury it.
/// </summary>
internal sealed class Resends(TimeProvider clock)
{
    private const long Large = 1 << 20;
    private const double LeastSeconds = 4;
    private const double SecondsForEachMebibyte = 0.75;

    private static readonly TimeSpan Longest = TimeSpan.FromMinutes(5);

    private readonly ConcurrentDictionary<(string District, object What), Sent> sent = new();

    /// <summary>Whether it was sent so lately that it may still be on its way.</summary>
    public bool IsUnderWay(string district, object what) =>
        sent.TryGetValue((district, what), out Sent? last) && clock.GetElapsedTime(last.At) < last.Pause;

    /// <summary>Sends unless it is under way. Of several requests at once, one sends.</summary>
    /// <param name="district">The district.</param>
    /// <param name="what">Names the event.</param>
    /// <param name="send">Gives the bytes sent.</param>
    public async Task SendAsync(string district, object what, Func<Task<long>> send)
    {
        Sent? last;
        lock (sent)
        {
            if (IsUnderWay(district, what))
            {
                return;
            }

            last = sent.GetValueOrDefault((district, what));
            sent[(district, what)] = new Sent(clock.GetTimestamp(), Longest);
        }

        long bytes = 0;
        try
        {
            bytes = await send();
        }
        finally
        {
            Note(district, what, bytes, last);
        }
    }

    /// <summary>The pause doubles while the same thing keeps being sent.</summary>
    public void Note(string district, object what, long bytes) =>
        Note(district, what, bytes, sent.GetValueOrDefault((district, what)));

    private void Note(string district, object what, long bytes, Sent? last)
    {
        if (bytes < Large)
        {
            sent.TryRemove((district, what), out _);
            return;
        }

        double seconds = Math.Max(LeastSeconds, SecondsForEachMebibyte * bytes / Large);
        seconds = last is null || IsPast(last) ? seconds : Math.Max(seconds, 2 * last.Pause.TotalSeconds);
        sent[(district, what)] =
            new Sent(clock.GetTimestamp(), TimeSpan.FromSeconds(Math.Min(seconds, Longest.TotalSeconds)));
        sent.Where(one => IsPast(one.Value)).ToList().ForEach(one => sent.TryRemove(one));
    }

    /// <summary>Nobody asked for it again when they could have.</summary>
    private bool IsPast(Sent last) => clock.GetElapsedTime(last.At) > (2 * last.Pause) + TimeSpan.FromSeconds(15);

    private sealed record Sent(long At, TimeSpan Pause);
}
