namespace Hhc.Services.Intake.History;

/// <summary>The estimator's last word on each district.</summary>
internal sealed class LearningShelf(IntakeStore store)
{
    private readonly DistrictCache<Stored<ModelUpdated>> cache = new();

    public async Task<ModelUpdated?> FindAsync(string id, CancellationToken cancel)
    {
        if (await store.Documents.VersionAsync(Key(id), cancel) is not { } version)
        {
            return null;
        }

        return cache.Find(id) is { } known && known.Version == version ? known.Value
            : await store.Documents.ReadAsync<ModelUpdated>(Key(id), cancel) is { } read ? cache.Set(id, read).Value
            : null;
    }

    /// <summary>Neither figure ever falls, so their sum orders the estimator's reports.</summary>
    public Task KeepAsync(ModelUpdated updated, CancellationToken cancel) =>
        store.Documents.AdvanceAsync(Key(updated.District), updated, one => one.Revision + one.Model, cancel);

    private static string Key(string id) => StoreKey.Of("learning", id);
}
