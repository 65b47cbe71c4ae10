namespace Hhc.Services.Assigner.Deciding;

/// <summary>
/// Spaces out a busy district's decisions. Each one costs the router, the broker and intake several times what it costs
/// here, so a plan for every change would starve the very writes that cause them. A district that changes now and
/// then, or is the only one at work and keeps up, never rests.
/// </summary>
internal sealed class Rests(int cores)
{
    /// <summary>All that follows from a decision, over the time of the decision itself, with room to spare.</summary>
    private const double Aftermath = 12;
    private const long LongestMilliseconds = 3000;

    /// <summary>A decision that took longer was held up by something other than load, such as a timeout.</summary>
    private const long LongestCounted = 50;
    private const int FewChanges = 3;

    private readonly Dictionary<string, (long At, long Took, long Until)> recent = [];

    /// <summary>How long until the district may decide again.</summary>
    public TimeSpan Left(string district, long now)
    {
        lock (recent)
        {
            return TimeSpan.FromMilliseconds(Math.Max(0, recent.GetValueOrDefault(district).Until - now));
        }
    }

    /// <summary>Notes a decision, and how many changes it folded. Times are in milliseconds.</summary>
    public void Decided(string district, long now, long took, long changes)
    {
        took = Math.Min(took, LongestCounted);
        bool fellBehind = changes > FewChanges;
        lock (recent)
        {
            foreach ((string idle, _) in recent.Where(one => one.Value.At < now - LongestMilliseconds).ToList())
            {
                recent.Remove(idle);
            }

            long round = recent.Where(one => one.Key != district).Sum(one => one.Value.Took) + (fellBehind ? took : 0);
            recent[district] = (now, took, now + Math.Min(LongestMilliseconds, (long)(round * Aftermath / cores)));
        }
    }
}
