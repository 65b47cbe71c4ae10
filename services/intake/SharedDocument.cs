namespace Hhc.Services.Intake;

/// <summary>
/// A small document that belongs to no district, such as the named keys. Each read checks the store for news, so a
/// change holds on every replica at once.
/// </summary>
internal sealed class SharedDocument<T>(IntakeStore store, string key, T empty)
    where T : class
{
    private volatile Stored<T>? known;

    /// <summary>As it was at this replica's last read.</summary>
    public T LastRead => known?.Value ?? empty;

    public async Task<T> ReadAsync(CancellationToken cancel) => (await StoredAsync(cancel))?.Value ?? empty;

    /// <param name="change">May be called again, where another replica wrote first.</param>
    /// <param name="cancel">Gives up.</param>
    public async Task<T> ChangeAsync(Func<T, T> change, CancellationToken cancel)
    {
        while (true)
        {
            Stored<T>? stored = await StoredAsync(cancel);
            T before = stored?.Value ?? empty;
            T after = change(before);
            if (ReferenceEquals(after, before))
            {
                return after;
            }

            if (await store.Documents.WriteAsync(key, stored?.Version, after, cancel) is { } version)
            {
                known = new Stored<T>(after, version);
                return after;
            }
        }
    }

    private async Task<Stored<T>?> StoredAsync(CancellationToken cancel)
    {
        Stored<T>? last = known;
        return await store.Documents.VersionAsync(key, cancel) == last?.Version
            ? last
            : known = await store.Documents.ReadAsync<T>(key, cancel);
    }
}
