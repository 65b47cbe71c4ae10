namespace Hhc.Services.Estimator;

/// <summary>Destroys the descriptions, tours and models from before an erasure, and lets none back in.</summary>
internal sealed class EstimatorPurger(Stores stores, Trainer trainer, EventBus bus)
    : Purger("estimator", stores.Open(EstimatorService.Database, durable: false), bus)
{
    protected override string[] Kinds => ["district", "model", "tours"];

    public async Task TakeAsync(TourCompleted completed, CancellationToken cancel)
    {
        if (completed.Epoch >= ((await LastAsync(completed.District, cancel))?.Epoch ?? 0))
        {
            await trainer.TakeAsync(completed, cancel);
        }
    }

    public async Task TakeAsync(DistrictDescribed described, CancellationToken cancel)
    {
        if (described.Revision >= ((await LastAsync(described.District, cancel))?.Revision ?? 0))
        {
            await trainer.TakeAsync(described, cancel);
        }
    }

    protected override async Task DropOlderAsync(PurgeRequested request, CancellationToken cancel)
    {
        (string district, long seal) = (request.District, request.Revision);
        await DropIfAsync<DistrictDescribed>(StoreKey.Of("district", district), one => one.Revision < seal, cancel);
        await DropIfAsync<Learned>(StoreKey.Of("model", district), one => one.Revision < seal, cancel);
        await Store.DeleteAsync(KeyRange.Under("tours", district).Through(request.Epoch - 1), cancel);
    }
}
