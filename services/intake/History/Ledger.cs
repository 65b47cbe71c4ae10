namespace Hhc.Services.Intake.History;

/// <summary>Which of a district's batches are kept, and in which of them each tour has its last entry.</summary>
internal sealed class Ledger
{
    /// <summary>A batch is dropped when this many newer entries are kept, or this many bytes of them.</summary>
    private const int ToursKept = 100_000;
    private const long BytesKept = 256 << 20;

    private readonly Queue<(long Number, string[] Ids, int Bytes)> batches = [];
    private readonly Dictionary<string, (long Batch, bool IsWithdrawn)> lastEntries = [];
    private long entries;
    private long bytes;

    public SemaphoreSlim Turn { get; } = new(1);

    public long First => batches.Count > 0 ? batches.Peek().Number : 1;

    public long Last { get; private set; }

    /// <summary>Null for an id that is not known.</summary>
    public (long Batch, bool IsWithdrawn)? Find(string id) =>
        lastEntries.TryGetValue(id, out (long, bool) found) ? found : null;

    public void Add(long number, IReadOnlyList<(string Id, string? Change)> added, int size)
    {
        Last = number;
        batches.Enqueue((number, [.. added.Select(entry => entry.Id)], size));
        (entries, bytes) = (entries + added.Count, bytes + size);
        foreach ((string id, string? change) in added)
        {
            lastEntries[id] = (number, change == LoggedTour.Withdrawn);
        }
    }

    /// <summary>Forgets the oldest batches, as far as the bounds ask.</summary>
    /// <param name="gone">Those before this one go in any case.</param>
    /// <param name="kept">This one and those after it stay in any case.</param>
    public void Trim(long gone, long kept)
    {
        while (batches.TryPeek(out (long Number, string[] Ids, int Bytes) oldest) && oldest.Number < kept
            && (oldest.Number < gone || entries - oldest.Ids.Length >= ToursKept || bytes - oldest.Bytes >= BytesKept))
        {
            batches.Dequeue();
            (entries, bytes) = (entries - oldest.Ids.Length, bytes - oldest.Bytes);
            foreach (string id in oldest.Ids.Where(id => Find(id)?.Batch == oldest.Number))
            {
                lastEntries.Remove(id);
            }
        }
    }
}
