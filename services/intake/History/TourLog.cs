using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.History;

/// <summary>
/// Each district's completed tours, one batch for each request. Inserting batch N+1 is what makes its ids taken;
/// the change log then records that the history has grown.
/// </summary>
internal sealed class TourLog(IntakeStore store, ChangeLog changes)
{
    /// <summary>A batch is dropped when this many newer tours are kept.</summary>
    public const int ToursKept = 50_000;

    private readonly IDocumentStore documents = store.Documents;
    private readonly DistrictCache<Ledger> ledgers = new(capacity: 20);

    /// <summary>
    /// Stores the tours whose ids are new. Gives how many those are, and the batches that are now the history.
    /// </summary>
    public Task<(int Added, HistorySpan History)> AddAsync(
        string id, IReadOnlyList<CompletedTour> tours, CancellationToken cancel) =>
        AppendAsync(id, tours, evenIfEmpty: false, cancel);

    /// <summary>
    /// Takes the next number with an empty batch. A writer that read the district before an erasure has either stored
    /// its batch by now, or will find its number taken and read again.
    /// </summary>
    public Task FenceAsync(string id, CancellationToken cancel) => AppendAsync(id, [], evenIfEmpty: true, cancel);

    public IAsyncEnumerable<CompletedTour> AllAsync(string id, CancellationToken cancel) =>
        documents.EachAsync(Batches(id), cancel).SelectMany(batch => batch.Parse<List<CompletedTour>>());

    /// <summary>
    /// Empties some stored tours. Their ids stay taken, so that sending them again brings nothing back.
    /// </summary>
    public async Task BlankAsync(string id, Func<CompletedTour, bool> isErased, CancellationToken cancel)
    {
        await foreach (Document first in documents.EachAsync(Batches(id), cancel))
        {
            Document? batch = first;
            while (batch?.Parse<List<CompletedTour>>() is { } tours && tours.Any(isErased)
                && await documents.WriteAsync(
                    batch.Key, batch.Version, tours.ConvertAll(one => isErased(one) ? Blank(one) : one), cancel)
                        is null)
            {
                batch = await documents.GetAsync(batch.Key, cancel);
            }
        }
    }

    /// <summary>Drops the batches that the change log no longer counts.</summary>
    public Task TrimAsync(string id, HistorySpan history, CancellationToken cancel) => history.First > 1
        ? documents.DeleteAsync(Batches(id).Through(history.First - 1), cancel)
        : Task.CompletedTask;

    /// <summary>A batch as its event; null where it has been dropped.</summary>
    public async Task<TourCompleted?> EventAsync(string id, int epoch, long batch, CancellationToken cancel) =>
        await documents.ReadAsync<List<CompletedTour>>(Key(id, batch), cancel) is { Value: var tours }
            ? new TourCompleted(epoch, batch, Payload.Of(tours.FindAll(tour => !IsBlank(tour)))) { District = id }
            : null;

    private static KeyRange Batches(string id) => KeyRange.Under("tours", id);

    private static string Key(string id, long batch) => Batches(id).From + StoreKey.Number(batch);

    private static CompletedTour Blank(CompletedTour tour) => new() { Id = tour.Id, Operator = "", Stops = [] };

    private static bool IsBlank(CompletedTour tour) => tour is { Operator: "", Stops: [], TravelMinutes: null };

    /// <summary>A stop that gives only a patient gets their location now, while the district still has them.</summary>
    private static List<CompletedTour> Placed(District district, IEnumerable<CompletedTour> tours)
    {
        Dictionary<string, Location> homes =
            district.State.Problem.Patients.ToDictionary(one => one.Id, one => one.Location);
        return
        [
            .. tours.Select(tour =>
                tour.Stops.Any(IsErased) ? Blank(tour) : tour with { Stops = [.. tour.Stops.Select(Place)] }),
        ];

        bool IsErased(VisitedStop stop) => stop.Patient is { } id && district.Erasures.OpenFor(id) is not null;

        VisitedStop Place(VisitedStop stop) =>
            stop is { Location: null, Patient: { } id } && homes.TryGetValue(id, out Location? home)
                ? stop with { Location = home }
                : stop;
    }

    private async Task<(int Added, HistorySpan History)> AppendAsync(
        string id, IReadOnlyList<CompletedTour> tours, bool evenIfEmpty, CancellationToken cancel)
    {
        Ledger ledger = ledgers.GetOrAdd(id, () => new Ledger());
        await ledger.Turn.WaitAsync(cancel);
        try
        {
            while (true)
            {
                await foreach (Document batch in documents.EachAsync(Batches(id).Above(ledger.Last), cancel))
                {
                    ledger.Add(StoreKey.NumberAt(batch.Key, ^1), [.. batch.Parse<List<Named>>().Select(one => one.Id)]);
                }

                // After the ledger, for the sake of the fence.
                District district = await changes.CurrentAsync(id, cancel) ?? throw Refusal.NoDistrict(id);
                List<CompletedTour> fresh = Placed(district, tours.DistinctBy(tour => tour.Id).Where(ledger.Lacks));
                if (fresh.Count > 0 || evenIfEmpty)
                {
                    if (await documents.InsertAsync(Key(id, ledger.Last + 1), fresh, cancel) is null)
                    {
                        continue;
                    }

                    ledger.Add(ledger.Last + 1, [.. fresh.Select(tour => tour.Id)]);
                }

                return (fresh.Count, district.State.History with { First = ledger.First, Last = ledger.Last });
            }
        }
        finally
        {
            ledger.Turn.Release();
        }
    }

    private sealed record Named(string Id);
}
