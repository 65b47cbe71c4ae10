namespace Hhc.Infra.Districts;

/// <summary>
/// What a process remembers of the districts it used last. The store is the truth and its versions are the guard,
/// so an entry may be dropped at any time.
/// </summary>
/// <param name="capacity">The most districts.</param>
/// <param name="bytesOf">Roughly what an entry takes now; null for entries that are always small.</param>
/// <param name="mostBytes">Their bound, which the entry used last may pass; null for an eighth of the memory.</param>
internal sealed class DistrictCache<T>(int capacity = 200, Func<T, long>? bytesOf = null, long? mostBytes = null)
    where T : class
{
    private readonly Dictionary<string, (T Value, long Used, long Bytes)> entries = [];
    private readonly long budget = mostBytes ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 8;
    private long clock;
    private long bytes;

    public T? Find(string district)
    {
        lock (entries)
        {
            return entries.TryGetValue(district, out var entry) ? Set(district, entry.Value) : null;
        }
    }

    public T GetOrAdd(string district, Func<T> make)
    {
        lock (entries)
        {
            return Find(district) ?? Set(district, make());
        }
    }

    public T Set(string district, T value)
    {
        lock (entries)
        {
            long size = bytesOf?.Invoke(value) ?? 0;
            bytes += size - entries.GetValueOrDefault(district).Bytes;
            entries[district] = (value, ++clock, size);
            while (entries.Count > capacity || (bytes > budget && entries.Count > 1))
            {
                entries.Remove(entries.MinBy(entry => entry.Value.Used).Key, out var oldest);
                bytes -= oldest.Bytes;
            }

            return value;
        }
    }
}
