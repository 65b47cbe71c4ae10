using System.Collections.Concurrent;

namespace Hhc.Services.Intake.Districts;

/// <summary>
/// What a process remembers of one district's log: the last revisions, which share all that did not change between
/// them, and the size of each change.
/// </summary>
internal sealed class LogMemory
{
    private const int MostRevisions = 128;

    /// <summary>Each change of a matrix makes a copy of it.</summary>
    private const long MostBytes = 64 << 20;

    private readonly Queue<(District District, long Bytes)> recent = new();
    private long bytes;

    /// <summary>The last revision that a plan asked for. The next plan's is a few changes on.</summary>
    private District? planned;

    public SemaphoreSlim Turn { get; } = new(1);

    public District? Latest { get; private set; }

    /// <summary>The stored bytes of the changes that have been read, by revision.</summary>
    public ConcurrentDictionary<long, int> Sizes { get; } = new();

    public long Bytes => bytes + (planned is { } one ? Footprint.Of(one.State.Problem) : 0);

    public District Keep(District district)
    {
        Problem problem = district.State.Problem;
        lock (recent)
        {
            // From before the seal of an erasure, nothing may be recalled.
            if (!HasLatestSeal(district))
            {
                recent.Clear();
                planned = null;
            }

            // What is shared counts once, with the revision that brought it.
            bool isShared = ReferenceEquals(Latest?.State.Problem.Travel, problem.Travel);
            recent.Enqueue((district, isShared ? 0 : Footprint.Of(problem)));
            while (recent.Count > MostRevisions || (recent.Count > 1 && Held() > MostBytes))
            {
                recent.Dequeue();
            }

            bytes = Held();
            return Latest = district;
        }
    }

    public District KeepPlanned(District district)
    {
        lock (recent)
        {
            planned = HasLatestSeal(district) ? district : null;
            return district;
        }
    }

    /// <summary>The newest revision held that is no later than this one.</summary>
    public District? Nearest(long revision)
    {
        lock (recent)
        {
            return recent.Select(one => one.District).Append(planned)
                .Where(one => one?.State.Revision <= revision).MaxBy(one => one!.State.Revision);
        }
    }

    private bool HasLatestSeal(District district) => Latest?.Erasures.Seal == district.Erasures.Seal;

    private long Held() => Footprint.Of(recent.Peek().District.State.Problem) + recent.Skip(1).Sum(one => one.Bytes);
}
