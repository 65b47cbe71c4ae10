using Hhc.Planning.Estimation;

namespace Hhc.Services.Estimator;

/// <summary>What has been learned of one district.</summary>
/// <param name="Revision">That of the description learned on.</param>
/// <param name="History">The batches learned from.</param>
/// <param name="Latest">The model fitted to them.</param>
/// <param name="PlannedVersion">The revision at which the model last shifted.</param>
/// <param name="Planned">
/// The model of that time. Plans stay on it, so that one more tour does not move every clock time.
/// </param>
/// <param name="Learning">The figures for people.</param>
internal sealed record Learned(
    long Revision, HistorySpan History, byte[] Latest, long PlannedVersion, byte[] Planned, Learning Learning);

/// <summary>A district's models, ready to use.</summary>
internal sealed class LoadedModel(Stored<Learned> stored)
{
    private readonly Lazy<HybridModel> latest = new(() => HybridModel.FromBytes(stored.Value.Latest));

    public Learned Learned => stored.Value;

    public long Version => stored.Version;

    public HybridModel Latest => latest.Value;

    /// <summary>The district, once an estimate has needed it.</summary>
    public Problem? Problem { get; set; }
}

/// <summary>Keeps the models. Replicas share them, so any of them can answer for what another has learned.</summary>
internal sealed class ModelStore(Stores stores)
{
    private readonly IDocumentStore documents = stores.Open(EstimatorService.Database, durable: false);
    private readonly DistrictCache<LoadedModel> cache = new();

    public async Task<LoadedModel?> FindAsync(string district, CancellationToken cancel)
    {
        if (await documents.VersionAsync(Key(district), cancel) is not { } version)
        {
            return null;
        }

        return cache.Find(district) is { } known && known.Version == version ? known
            : await documents.ReadAsync<Learned>(Key(district), cancel)
            is { } read ? cache.Set(district, new LoadedModel(read))
            : null;
    }

    /// <summary>False where another replica has learned since the last model was read.</summary>
    public async Task<bool> SaveAsync(string district, LoadedModel? last, Learned next, CancellationToken cancel) =>
        await documents.WriteAsync(Key(district), last?.Version, next, cancel) is not null;

    private static string Key(string district) => StoreKey.Of("model", district);
}
