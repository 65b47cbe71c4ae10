using System.Collections.Concurrent;

namespace Hhc.Exchange.Roads;

/// <summary>Holds back every request to a server that has sent Retry-After, not only the one that it refused.</summary>
internal sealed class ServerPauses(TimeProvider clock)
{
    /// <summary>A mistaken header must not shut a server out for good.</summary>
    private static readonly TimeSpan Longest = TimeSpan.FromHours(1);

    private readonly long origin = clock.GetTimestamp();
    private readonly ConcurrentDictionary<string, TimeSpan> ends = [];

    private TimeSpan Now => clock.GetElapsedTime(origin);

    public void Note(string server, HttpResponseMessage response)
    {
        if ((int)response.StatusCode is (408 or 429 or >= 500) && response.Headers.RetryAfter is { } asked)
        {
            // A date is by the server's clock, which may differ from ours.
            TimeSpan pause = asked.Delta ?? asked.Date!.Value - (response.Headers.Date ?? clock.GetUtcNow());
            TimeSpan end = Now + (pause < Longest ? pause : Longest);
            ends.AddOrUpdate(server, end, (_, known) => known > end ? known : end);
        }
    }

    /// <exception cref="RoadsException">The pause lasts longer than <paramref name="most"/>.</exception>
    public async Task WaitAsync(string server, TimeSpan most, CancellationToken cancel)
    {
        while (ends.GetValueOrDefault(server) - Now is { Ticks: > 0 } left)
        {
            if (left > most)
            {
                long seconds = (long)Math.Ceiling(left.TotalSeconds);
                string message = $"The OSRM server is busy, and asks to wait {Count(seconds, "second")}.";
                throw new RoadsException(message, isPassing: true) { RetryAfter = TimeSpan.FromSeconds(seconds) };
            }

            await Task.Delay(left + TimeSpan.FromMilliseconds(1), clock, cancel);
        }
    }
}
