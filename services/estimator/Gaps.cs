using System.Collections.Concurrent;

namespace Hhc.Services.Estimator;

/// <summary>
/// Says when to ask for a district's missing batches: not while they are arriving, and less and less often while none
/// does. Only a district's own pass may ask about it.
/// </summary>
internal sealed class Gaps(TimeProvider clock)
{
    /// <summary>A request names no more than this many batches.</summary>
    private const int MostAsked = 2000;

    /// <summary>More than this are an upload or a whole history, which comes in bursts on a busy machine.</summary>
    private const int Few = 8;

    private readonly ConcurrentDictionary<string, Gap> open = new();

    public bool IsOpen(string district) => open.ContainsKey(district);

    public void Close(string district) => open.TryRemove(district, out _);

    /// <summary>The batches to ask for now, if any, and when to look again.</summary>
    /// <param name="district">The district.</param>
    /// <param name="missing">In rising order; at least one.</param>
    /// <param name="pieces">How many pieces of events wait to be joined.</param>
    public (long[] Ask, TimeSpan Wait) Look(string district, IReadOnlyList<long> missing, int pieces)
    {
        // Batches that were reported after the gap opened come and go, and are no sign that it is closing.
        if (!open.TryGetValue(district, out Gap? gap) || gap.Last < missing[0])
        {
            TimeSpan first = TimeSpan.FromSeconds(missing.Count > Few || pieces > 0 ? 3 : 0.5);
            open[district] = gap = new Gap(missing[^1], new Backoff(clock, first, TimeSpan.FromSeconds(15)));
        }

        bool isStuck = gap.Backoff.IsDue((missing.Count(batch => batch <= gap.Last), pieces));
        return (isStuck ? [.. missing.Take(MostAsked)] : [], gap.Backoff.Wait);
    }

    private sealed record Gap(long Last, Backoff Backoff);
}
