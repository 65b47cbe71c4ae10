namespace Hhc.Services.Intake.Outbox;

/// <summary>The revisions of each district that this process has yet to see confirmed by the bus.</summary>
internal sealed class Unsent
{
    private readonly Dictionary<string, SortedSet<long>> districts = [];

    public long Count
    {
        get
        {
            lock (districts)
            {
                return districts.Values.Sum(revisions => revisions.Count);
            }
        }
    }

    /// <summary>Null where there is none.</summary>
    public long? First(string district)
    {
        lock (districts)
        {
            return districts.GetValueOrDefault(district)?.Min;
        }
    }

    public bool Has(string district, long revision)
    {
        lock (districts)
        {
            return districts.GetValueOrDefault(district)?.Contains(revision) == true;
        }
    }

    public void Add(string district, long first, long last)
    {
        lock (districts)
        {
            for (long revision = first; revision <= last; revision++)
            {
                (districts.GetValueOrDefault(district) ?? (districts[district] = [])).Add(revision);
            }
        }
    }

    public void Remove(string district, long revision)
    {
        lock (districts)
        {
            if (districts.TryGetValue(district, out var left) && left.Remove(revision) && left.Count == 0)
            {
                districts.Remove(district);
            }
        }
    }
}
