namespace Hhc.Services.Intake.History;

/// <summary>
/// Each district's completed tours, one batch for each request. Inserting batch N+1 is what makes its ids taken;
/// the change log then records that the history has grown.
/// </summary>
internal sealed class TourLog(IntakeStore store)
{
    /// <summary>A batch is dropped when this many newer tours are kept.</summary>
    public const int ToursKept = 50_000;

    private const int Page = 256;

    private readonly IDocumentStore documents = store.Documents;
    private readonly DistrictCache<Ledger> ledgers = new(capacity: 20);

    /// <summary>
    /// Stores the tours whose ids are new. Gives how many those are, and the batches that are now the history.
    /// </summary>
    public async Task<(int Added, HistorySpan History)> AddAsync(
        string id, DistrictState district, IReadOnlyList<CompletedTour> tours, CancellationToken cancel)
    {
        Ledger ledger = ledgers.GetOrAdd(id, () => new Ledger());
        await ledger.Turn.WaitAsync(cancel);
        try
        {
            while (true)
            {
                await CatchUpAsync(id, ledger, district.History, cancel);
                List<CompletedTour> fresh =
                    Placed(district.Problem, tours.DistinctBy(tour => tour.Id).Where(ledger.Lacks));
                long number = ledger.Last + 1;
                if (fresh.Count > 0 && await documents.InsertAsync(Key(id, number), fresh, cancel) is null)
                {
                    continue;
                }

                if (fresh.Count > 0)
                {
                    ledger.Add(number, [.. fresh.Select(tour => tour.Id)]);
                }

                return (fresh.Count, district.History with { First = ledger.First, Last = ledger.Last });
            }
        }
        finally
        {
            ledger.Turn.Release();
        }
    }

    /// <summary>Drops the batches that the change log no longer counts.</summary>
    public Task TrimAsync(string id, HistorySpan history, CancellationToken cancel) => history.First > 1
        ? documents.DeleteAsync(Batches(id).Through(history.First - 1), cancel)
        : Task.CompletedTask;

    /// <summary>A batch as its event; null where it has been dropped.</summary>
    public async Task<TourCompleted?> EventAsync(string id, int epoch, long batch, CancellationToken cancel) =>
        await documents.ReadAsync<System.Text.Json.JsonElement>(Key(id, batch), cancel) is { } tours
            ? new TourCompleted(epoch, batch, tours.Value) { District = id }
            : null;

    private static KeyRange Batches(string id) => KeyRange.Under("tours", id);

    private static string Key(string id, long batch) => Batches(id).From + StoreKey.Number(batch);

    /// <summary>A stop that gives only a patient gets their location now, while the district still has them.</summary>
    private static List<CompletedTour> Placed(Problem problem, IEnumerable<CompletedTour> tours)
    {
        Dictionary<string, Location> homes = problem.Patients.ToDictionary(one => one.Id, one => one.Location);
        return [.. tours.Select(tour => tour with { Stops = [.. tour.Stops.Select(Place)] })];

        VisitedStop Place(VisitedStop stop) =>
            stop is { Location: null, Patient: { } id } && homes.TryGetValue(id, out Location? home)
                ? stop with { Location = home }
                : stop;
    }

    private async Task CatchUpAsync(string id, Ledger ledger, HistorySpan history, CancellationToken cancel)
    {
        while (await documents.ListAsync(Batches(id).Above(Math.Max(ledger.Last, history.First - 1)), Page, cancel)
            is [_, ..] page)
        {
            foreach (Document batch in page)
            {
                ledger.Add(StoreKey.NumberAt(batch.Key, ^1), [.. batch.Parse<List<Named>>().Select(tour => tour.Id)]);
            }
        }
    }

    private sealed record Named(string Id);

    /// <summary>The ids in each batch that is kept.</summary>
    private sealed class Ledger
    {
        private readonly Queue<(long Number, string[] Ids)> batches = [];
        private readonly HashSet<string> ids = [];

        public SemaphoreSlim Turn { get; } = new(1);

        public long First => batches.Count > 0 ? batches.Peek().Number : 1;

        public long Last { get; private set; }

        public bool Lacks(CompletedTour tour) => !ids.Contains(tour.Id);

        public void Add(long number, string[] added)
        {
            Last = number;
            batches.Enqueue((number, added));
            ids.UnionWith(added);
            while (ids.Count - batches.Peek().Ids.Length >= ToursKept)
            {
                ids.ExceptWith(batches.Dequeue().Ids);
            }
        }
    }
}
