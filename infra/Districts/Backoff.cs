using Hhc.Infra.Hosting;

namespace Hhc.Infra.Districts;

/// <summary>Says when something that has made no progress should be asked for again, less and less often.</summary>
internal sealed class Backoff(TimeProvider clock, TimeSpan first, TimeSpan longest)
{
    private object? progress;
    private TimeSpan pause;
    private long due;

    /// <summary>How long until <see cref="IsDue"/> will be true, if there is no progress.</summary>
    public TimeSpan Wait => TimeSpan.FromMilliseconds(Math.Max(0, due - clock.Milliseconds()));

    /// <summary>A mark that differs from the last one counts as progress, and starts the wait anew.</summary>
    public bool IsDue(object mark)
    {
        bool stuck = mark.Equals(progress);
        if (stuck && Wait > TimeSpan.Zero)
        {
            return false;
        }

        progress = mark;
        pause = !stuck ? first : 2 * pause < longest ? 2 * pause : longest;
        due = clock.Milliseconds() + (long)pause.TotalMilliseconds;
        return stuck;
    }

    /// <summary>The same, but the first time at each mark is due at once.</summary>
    public bool IsNewOrDue(object mark) => !mark.Equals(progress) | IsDue(mark);
}
