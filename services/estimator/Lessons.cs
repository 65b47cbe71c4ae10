namespace Hhc.Services.Estimator;

/// <param name="Tours">Oldest batch first, each with the number of its batch.</param>
/// <param name="LastWithdrawal">The newest batch that corrected or withdrew a tour; 0 where none did.</param>
internal sealed record CountedTours(List<(long Batch, CompletedTour Tour)> Tours, long LastWithdrawal);

/// <summary>
/// The estimator's copy of what it learns from: each district's last description, and its batches of tours.
/// </summary>
internal sealed class Lessons(Stores stores)
{
    private const int Page = 32;

    private readonly IDocumentStore documents = stores.Open(EstimatorService.Database, durable: false);

    /// <summary>A withdrawal is stored ahead of the batch's tours, as a tour with no operator.</summary>
    public Task KeepAsync(TourCompleted completed, CancellationToken cancel)
    {
        string key = Batches(completed.District, completed.Epoch).From + StoreKey.Number(completed.Batch);
        if (completed.Withdrawn is null)
        {
            return documents.InsertAsync(key, completed.Tours, cancel);
        }

        CompletedTour[] entries =
        [
            .. completed.Withdrawn.Select(id => new CompletedTour { Id = id, Operator = "", Stops = [] }),
            .. completed.Tours.As<CompletedTour[]>(),
        ];
        return documents.InsertAsync(key, entries, cancel);
    }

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

    /// <summary>How many pieces wait for the rest, as of a batch too large for one message.</summary>
    public async Task<int> PiecesAsync(CancellationToken cancel) =>
        (await documents.KeysAsync(KeyRange.Under("piece"), int.MaxValue, cancel)).Count;

    /// <summary>The tours of a history that count.</summary>
    public async Task<CountedTours> ReadAsync(string district, HistorySpan history, CancellationToken cancel)
    {
        KeyRange all = Batches(district, history.Epoch);
        List<(long Batch, CompletedTour? Tour)> tours = [];
        Dictionary<string, int> places = [];

        // Most stops repeat, and a copy of each would take ten times the memory.
        Dictionary<VisitedStop, VisitedStop> stops = [];
        VisitedStop Shared(VisitedStop stop) => stops.TryAdd(stop, stop) ? stop : stops[stop];

        (long after, long lastWithdrawal) = (history.First - 1, 0);
        while (await documents.ListAsync(
            all.Above(after) with { Before = all.Through(history.Last).Before }, Page, cancel)
            is [_, ..] page)
        {
            foreach (Document batch in page)
            {
                after = StoreKey.NumberAt(batch.Key, ^1);
                foreach (CompletedTour tour in batch.Parse<List<CompletedTour>>())
                {
                    if (places.Remove(tour.Id, out int place))
                    {
                        (tours[place], lastWithdrawal) = (default, after);
                    }

                    if (tour.Operator.Length > 0)
                    {
                        places[tour.Id] = tours.Count;
                        tours.Add((after, tour with { Stops = tour.Stops.Select(Shared).ToArray() }));
                    }
                }
            }
        }

        return new CountedTours(
            [.. tours.Where(one => one.Tour is not null).Select(one => (one.Batch, one.Tour!))], lastWithdrawal);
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
