namespace Hhc.Infra.Districts;

/// <summary>
/// What a process remembers of the districts it used last. The store is the truth and its versions are the guard,
/// so an entry may be dropped at any time.
/// </summary>
internal sealed class DistrictCache<T>(int capacity = 200)
    where T : class
{
    private readonly Dictionary<string, (T Value, long Used)> entries = [];
    private long clock;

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
            entries[district] = (value, ++clock);
            if (entries.Count > capacity)
            {
                entries.Remove(entries.MinBy(entry => entry.Value.Used).Key);
            }

            return value;
        }
    }
}
