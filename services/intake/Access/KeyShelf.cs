namespace Hhc.Services.Intake.Access;

/// <summary>
/// Keeps the named keys. Each read checks the store for news, so a change holds on every replica at once.
/// </summary>
internal sealed class KeyShelf(IntakeStore store)
{
    private const string Key = "keys";

    private volatile Stored<KeyRing>? known;

    public async Task<KeyRing> ReadAsync(CancellationToken cancel) =>
        (await StoredAsync(cancel))?.Value ?? KeyRing.Empty;

    /// <param name="change">May be called again, where another replica wrote first.</param>
    /// <param name="cancel">Gives up.</param>
    public async Task<KeyRing> ChangeAsync(Func<KeyRing, KeyRing> change, CancellationToken cancel)
    {
        while (true)
        {
            Stored<KeyRing>? stored = await StoredAsync(cancel);
            KeyRing before = stored?.Value ?? KeyRing.Empty;
            KeyRing after = change(before);
            if (ReferenceEquals(after, before)
                || await store.Documents.WriteAsync(Key, stored?.Version, after, cancel) is not null)
            {
                return after;
            }
        }
    }

    private async Task<Stored<KeyRing>?> StoredAsync(CancellationToken cancel)
    {
        Stored<KeyRing>? last = known;
        return await store.Documents.VersionAsync(Key, cancel) == last?.Version
            ? last
            : known = await store.Documents.ReadAsync<KeyRing>(Key, cancel);
    }
}
