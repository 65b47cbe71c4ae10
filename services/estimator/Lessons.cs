namespace Hhc.Services.Estimator;

/// <summary>
/// The estimator's copy of what it learns from: each district's last description, and its batches of tours.
/// </summary>
internal sealed class Lessons(Stores stores)
{
    private const int Page = 256;

    private readonly IDocumentStore documents = stores.Open(EstimatorService.Database, durable: false);

    public Task KeepAsync(TourCompleted completed, CancellationToken cancel) => documents.InsertAsync(
        Batches(completed.District, completed.Epoch).From + StoreKey.Number(completed.Batch), completed.Tours, cancel);

    public Task KeepAsync(DistrictDescribed described, CancellationToken cancel) =>
        documents.AdvanceAsync(StoreKey.Of("district", described.District), described, one => one.Revision, cancel);

    public async Task<DistrictDescribed?> DescriptionAsync(string district, CancellationToken cancel) =>
        (await documents.ReadAsync<DistrictDescribed>(StoreKey.Of("district", district), cancel))?.Value;

    /// <summary>The batches of a history that have not arrived.</summary>
    public async Task<List<long>> MissingAsync(string district, HistorySpan history, CancellationToken cancel)
    {
        IReadOnlyList<string> keys = await documents.KeysAsync(Batches(district, history.Epoch), int.MaxValue, cancel);
        HashSet<long> held = [.. keys.Select(key => StoreKey.NumberAt(key, ^1))];
        int count = (int)(history.Last - history.First + 1);
        return
        [
            .. Enumerable.Range(0, count).Select(index => history.First + index).Where(batch => !held.Contains(batch)),
        ];
    }

    /// <summary>A history's tours, oldest batch first, each with the number of its batch.</summary>
    public async Task<List<(long Batch, CompletedTour Tour)>> ReadAsync(
        string district, HistorySpan history, CancellationToken cancel)
    {
        KeyRange all = Batches(district, history.Epoch);
        List<(long, CompletedTour)> tours = [];
        long after = history.First - 1;
        while (await documents.ListAsync(
            all.Above(after) with { Before = all.Through(history.Last).Before }, Page, cancel)
            is [_, ..] page)
        {
            foreach (Document batch in page)
            {
                after = StoreKey.NumberAt(batch.Key, ^1);
                batch.Parse<List<CompletedTour>>().ForEach(tour => tours.Add((after, tour)));
            }
        }

        return tours;
    }

    /// <summary>Drops earlier epochs, and the batches before a history's first.</summary>
    public Task TrimAsync(string district, HistorySpan history, CancellationToken cancel)
    {
        string first = Batches(district, history.Epoch).From + StoreKey.Number(history.First);
        return documents.DeleteAsync(KeyRange.Under("tours", district) with { Before = first }, cancel);
    }

    private static KeyRange Batches(string district, int epoch) =>
        KeyRange.Under("tours", district, StoreKey.Number(epoch));
}
