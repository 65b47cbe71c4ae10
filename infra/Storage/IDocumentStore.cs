namespace Hhc.Infra.Storage;

/// <summary>
/// Versioned documents under ASCII keys. Each write of one is atomic, also among processes, and there is no transaction
/// over several. A store that cannot do what is asked throws <see cref="StoreException"/>.
/// </summary>
internal interface IDocumentStore : IDisposable
{
    Task<Document?> GetAsync(string key, CancellationToken cancel);

    /// <summary>The version alone; null where there is no such document.</summary>
    Task<long?> VersionAsync(string key, CancellationToken cancel);

    /// <summary>The new version; null, with nothing changed, where the key is taken.</summary>
    Task<long?> InsertAsync(string key, byte[] body, CancellationToken cancel);

    /// <summary>The new version; null, with nothing changed, where the stored one is not that given.</summary>
    Task<long?> ReplaceAsync(string key, long version, byte[] body, CancellationToken cancel);

    /// <summary>The first documents of a range, in ordinal order of their keys.</summary>
    Task<IReadOnlyList<Document>> ListAsync(KeyRange range, int most, CancellationToken cancel);

    Task<IReadOnlyList<string>> KeysAsync(KeyRange range, int most, CancellationToken cancel);

    /// <summary>The documents of a range need not all go at the same instant.</summary>
    Task DeleteAsync(KeyRange range, CancellationToken cancel);

    /// <summary>
    /// Removes what is left of the deleted and replaced documents with some keys, as far as this kind of store lets a
    /// client. False where that has to be tried again later.
    /// </summary>
    Task<bool> ShredAsync(Func<string, bool> isWanted, CancellationToken cancel) => Task.FromResult(true);
}

/// <summary>Versions are random, so that one never comes back after a delete and a new insert.</summary>
internal sealed record Document(string Key, long Version, byte[] Body)
{
    public static long NewVersion() => Random.Shared.NextInt64(1, long.MaxValue);
}

/// <summary>
/// The store is full, failing or out of reach. Whether a write that threw this took place is unknown.
/// </summary>
internal sealed class StoreException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>A document or event was written by a later release. It is left as it is.</summary>
internal sealed class NewerFormatException(string what, int format)
    : Exception($"{what} has format {format}, which only a later release of Hhc can read.");
