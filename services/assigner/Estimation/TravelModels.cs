using Hhc.Contracts.Estimation;
using Hhc.Planning.Estimation;
using Hhc.Planning.Travel;

namespace Hhc.Services.Assigner.Estimation;

/// <summary>What history says of a district's travel.</summary>
/// <param name="Version">0 where nothing has been learned.</param>
/// <param name="Fallback">The estimator did not answer, so a newer model may exist.</param>
internal sealed record TravelModel(long Version, HybridModel Model, bool Fallback = false)
{
    public static TravelModel None { get; } = new(0, HybridModel.Empty);

    public TravelCorrection? CorrectionFor(Problem problem) => Version == 0 ? null : Model.CorrectionFor(problem);
}

/// <summary>
/// The last model that the estimator gave for each district. It is stored, to plan on while the estimator is down.
/// </summary>
internal sealed class TravelModels(Stores stores, EstimatorClient estimator, IHostApplicationLifetime host)
{
    private readonly IDocumentStore documents = stores.Open(AssignerService.Database, durable: false);
    private readonly DistrictCache<TravelModel> cache = new();

    /// <summary>Within one process, the estimator's port is known only once the host has started.</summary>
    public async Task ReadyAsync(CancellationToken cancel)
    {
        Meters.Fallbacks.Add(0);
        var started = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        await using (host.ApplicationStarted.Register(started.SetResult))
        {
            await started.Task.WaitAsync(cancel);
        }

        await estimator.ConnectAsync(cancel);
    }

    /// <summary>A model of at least that version, without a call where one is held.</summary>
    public async Task<TravelModel> CurrentAsync(string district, long version, CancellationToken cancel) =>
        await HeldAsync(district, version, cancel) is var held && held.Version >= version
            ? held
            : await FreshAsync(district, version, cancel);

    /// <summary>Asks the estimator for a newer model than the one held.</summary>
    public async Task<TravelModel> FreshAsync(string district, long expected, CancellationToken cancel)
    {
        TravelModel held = await HeldAsync(district, expected, cancel);
        var request = new ModelRequest { District = district, Held = held.Version, Expected = expected };
        ModelSnapshot? given = await estimator.ModelAsync(request, cancel);
        if (given is null || given.Version <= held.Version)
        {
            // An estimator that is still learning again from intake is as good as down.
            bool fallsBack = given is null || held.Version < expected;
            Meters.Fallbacks.Add(fallsBack ? 1 : 0);
            return held with { Fallback = fallsBack };
        }

        TravelModel model = Read(given);
        await documents.AdvanceAsync(Key(district), given, snapshot => snapshot.Version, cancel);
        return cache.Set(district, model);
    }

    private static string Key(string district) => StoreKey.Of("model", district);

    private static TravelModel Read(ModelSnapshot snapshot) =>
        new(snapshot.Version, HybridModel.FromBytes(snapshot.Bytes));

    private async Task<TravelModel> HeldAsync(string district, long wanted, CancellationToken cancel)
    {
        if (cache.Find(district) is { } known && known.Version >= wanted)
        {
            return known;
        }

        Stored<ModelSnapshot>? stored = await documents.ReadAsync<ModelSnapshot>(Key(district), cancel);
        return cache.Set(district, stored is null ? TravelModel.None : Read(stored.Value));
    }
}
