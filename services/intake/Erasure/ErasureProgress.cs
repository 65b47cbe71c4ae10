namespace Hhc.Services.Intake.Erasure;

/// <summary>
/// For each service, the last erasure of a district that it has finished. The document is made before a district's
/// first erasure and never deleted, so it also tells a replica that starts where to look for unfinished ones.
/// </summary>
internal sealed class ErasureProgress(IntakeStore store)
{
    public const string Intake = "intake";

    private const string Kind = "erasure";

    private static readonly string[] Services = [Intake, "estimator", "assigner"];

    public Task BeginAsync(string id, CancellationToken cancel) =>
        store.Documents.InsertAsync(StoreKey.Of(Kind, id), new Dictionary<string, long>(), cancel);

    public async Task<IEnumerable<string>> DistrictsAsync(CancellationToken cancel) =>
        (await store.Documents.KeysAsync(KeyRange.Under(Kind), int.MaxValue, cancel))
            .Select(key => StoreKey.Segment(key, 1));

    /// <summary>The services that have yet to finish the erasure of a revision.</summary>
    public async Task<string[]> WaitingForAsync(string id, long revision, CancellationToken cancel)
    {
        Dictionary<string, long> done = (await ReadAsync(id, cancel))?.Value ?? [];
        return [.. Services.Where(service => done.GetValueOrDefault(service) < revision)];
    }

    public async Task NoteAsync(string id, string service, long through, CancellationToken cancel)
    {
        while (await ReadAsync(id, cancel) is { Value: var done } stored && done.GetValueOrDefault(service) < through)
        {
            done[service] = through;
            await store.Documents.WriteAsync(StoreKey.Of(Kind, id), stored.Version, done, cancel);
        }
    }

    private Task<Stored<Dictionary<string, long>>?> ReadAsync(string id, CancellationToken cancel) =>
        store.Documents.ReadAsync<Dictionary<string, long>>(StoreKey.Of(Kind, id), cancel);
}
