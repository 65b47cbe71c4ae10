using System.Runtime.CompilerServices;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.History;

/// <summary>Where an entry stands in a district's log of tours.</summary>
internal readonly record struct TourPlace(long Batch, int Index);

/// <summary>
/// Each district's completed tours, in numbered batches. A correction or a withdrawal is a further entry, so only an
/// erasure rewrites a batch. Inserting batch N+1 is the commit; the change log then records that the history has grown.
/// </summary>
internal sealed class TourLog(IntakeStore store, ChangeLog changes)
{
    /// <summary>A batch ends with the tour that reaches this, so that it travels as one small message.</summary>
    public const int BatchBytes = 512 << 10;

    private const int BatchesAtOnce = 8;

    private readonly IDocumentStore documents = store.Documents;
    private readonly DistrictCache<Ledger> ledgers = new(capacity: 10);

    /// <summary>Says which entry a request makes for one of its tours; null for none.</summary>
    /// <param name="wanted">The tour of the request, with its stops placed.</param>
    /// <param name="last">The last entry with its id; null where there is none.</param>
    public delegate LoggedTour? Decide(LoggedTour wanted, LoggedTour? last);

    /// <summary>Stores a request's entries. Gives their number, and the batches that are now the history.</summary>
    /// <param name="id">The district.</param>
    /// <param name="tours">The request's tours, each id once.</param>
    /// <param name="skipsKnown">Passes over a known id without asking, unless its tour was withdrawn.</param>
    /// <param name="decide">It may be called again, and may throw.</param>
    /// <param name="cancel">Stops the wait for a turn. What has begun to be stored is seen through.</param>
    public Task<(int Entries, HistorySpan History)> AppendAsync(
        string id, IReadOnlyList<LoggedTour> tours, bool skipsKnown, Decide decide, CancellationToken cancel) =>
        InTurnAsync(id, async ledger =>
    {
        (int done, int entries, long kept) = (0, 0, long.MaxValue);
        while (true)
        {
            District district = await CatchUpAsync(id, ledger, default);
            if (done == tours.Count)
            {
                ledger.Trim(0, entries > 0 ? kept : 0);
                HistorySpan logged = district.State.History;
                return (entries, logged with { First = Math.Max(logged.First, ledger.First), Last = ledger.Last });
            }

            var homes = new Homes(district);
            (List<LoggedTour> batch, int bytes, int next) = ([], 0, done);
            for (; next < tours.Count && bytes < BatchBytes; next++)
            {
                if (!(skipsKnown && ledger.Find(tours[next].Id) is { IsWithdrawn: false })
                    && decide(homes.Placed(tours[next]), await LastAsync(id, ledger, tours[next].Id, default))
                        is { } entry)
                {
                    batch.Add(Homes.NamesErased(district, entry) ? entry.Erased() : entry);
                    bytes += Payload.BytesOf(entry).Length;
                }
            }

            if (batch.Count == 0 || await InsertAsync(id, ledger, batch, bytes))
            {
                kept = batch.Count > 0 ? Math.Min(kept, ledger.Last) : kept;
                (done, entries) = (next, entries + batch.Count);
            }
        }
    }, cancel);

    /// <summary>
    /// Takes the next number with an empty batch. A writer that read the district before an erasure has either stored
    /// its batch by now, or will find its number taken and read again.
    /// </summary>
    public Task FenceAsync(string id, CancellationToken cancel) => InTurnAsync(id, async ledger =>
    {
        do
        {
            await CatchUpAsync(id, ledger, cancel);
        }
        while (!await InsertAsync(id, ledger, [], 0));
        return true;
    }, cancel);

    /// <summary>Every entry that is stored, the replaced and the withdrawn too.</summary>
    public IAsyncEnumerable<CompletedTour> AllAsync(string id, CancellationToken cancel) =>
        documents.EachAsync(Batches(id), cancel).SelectMany(batch => batch.Parse<List<CompletedTour>>());

    /// <summary>The tours that count, the last reported first.</summary>
    /// <param name="id">The district.</param>
    /// <param name="before">Null to begin with the newest.</param>
    /// <param name="only">The ids wanted; null for all.</param>
    /// <param name="cancel">Gives up.</param>
    public async IAsyncEnumerable<(TourPlace Place, CompletedTour Tour)> CurrentAsync(
        string id, TourPlace? before, IReadOnlySet<string>? only, [EnumeratorCancellation] CancellationToken cancel)
    {
        (District district, long first, long last, long[]? holding) = await InTurnAsync(id, async ledger => (
            await CatchUpAsync(id, ledger, cancel),
            ledger.First,
            Math.Min(ledger.Last, before?.Batch ?? long.MaxValue),
            only?.Select(tour => ledger.Find(tour)?.Batch).OfType<long>().ToArray()), cancel);
        IEnumerable<long> numbers = holding?.Where(batch => batch <= last).Distinct().OrderDescending()
            ?? Enumerable.Range(0, (int)Math.Max(0, last - first + 1)).Select(back => last - back);
        foreach (long[] some in numbers.Chunk(BatchesAtOnce))
        {
            Document?[] found = await Task.WhenAll(some.Select(batch => documents.GetAsync(Key(id, batch), cancel)));
            foreach ((long number, Document? batch) in some.Zip(found))
            {
                IEnumerable<(int Index, LoggedTour Item)> wanted = (batch?.Parse<List<LoggedTour>>() ?? []).Index()
                    .Take(number == before?.Batch ? before.Value.Index : int.MaxValue)
                    .Where(entry => entry.Item.Counts() && only?.Contains(entry.Item.Id) != false
                        && !Homes.NamesErased(district, entry.Item));
                foreach ((int index, LoggedTour entry) in await HoldingAsync(id, number, wanted.Reverse(), cancel))
                {
                    yield return (new TourPlace(number, index), entry.ToTour());
                }
            }
        }
    }

    /// <summary>
    /// Empties some stored tours. Their ids stay taken, so that sending them again brings nothing back.
    /// </summary>
    public async Task BlankAsync(string id, Func<CompletedTour, bool> isErased, CancellationToken cancel)
    {
        await foreach (Document first in documents.EachAsync(Batches(id), cancel))
        {
            Document? batch = first;
            while (batch?.Parse<List<LoggedTour>>() is { } tours && tours.Exists(Goes)
                && await documents.WriteAsync(
                    batch.Key, batch.Version, tours.ConvertAll(one => Goes(one) ? one.Erased() : one), cancel) is null)
            {
                batch = await documents.GetAsync(batch.Key, cancel);
            }
        }

        bool Goes(LoggedTour entry) => isErased(entry.ToTour());
    }

    /// <summary>Drops the batches that the change log no longer counts.</summary>
    public Task TrimAsync(string id, HistorySpan history, CancellationToken cancel) => history.First > 1
        ? documents.DeleteAsync(Batches(id).Through(history.First - 1), cancel)
        : Task.CompletedTask;

    /// <summary>A batch as its event; null where it has been dropped.</summary>
    public async Task<TourCompleted?> EventAsync(string id, int epoch, long batch, CancellationToken cancel)
    {
        if (await documents.ReadAsync<List<LoggedTour>>(Key(id, batch), cancel) is not { Value: var entries })
        {
            return null;
        }

        string[] replaced = [.. entries.Where(entry => entry.Change is not null).Select(entry => entry.Id)];
        CompletedTour[] tours = [.. entries.Where(entry => entry.Counts()).Select(entry => entry.ToTour())];
        return new TourCompleted(epoch, batch, Payload.Of(tours))
        {
            District = id,
            Withdrawn = replaced.Length > 0 ? replaced : null,
        };
    }

    private static KeyRange Batches(string id) => KeyRange.Under("tours", id);

    private static string Key(string id, long batch) => Batches(id).From + StoreKey.Number(batch);

    /// <summary>Those of a batch's entries that no later one has replaced.</summary>
    private Task<(int Index, LoggedTour Item)[]> HoldingAsync(
        string id, long batch, IEnumerable<(int Index, LoggedTour Item)> entries, CancellationToken cancel) =>
        InTurnAsync(id, async ledger =>
    {
        if (ledger.Last < batch)
        {
            await CatchUpAsync(id, ledger, cancel);
        }

        return entries.Where(entry => ledger.Find(entry.Item.Id)?.Batch == batch).ToArray();
    }, cancel);

    private async Task<LoggedTour?> LastAsync(string id, Ledger ledger, string tour, CancellationToken cancel) =>
        ledger.Find(tour) is { Batch: var batch }
            ? (await documents.ReadAsync<List<LoggedTour>>(Key(id, batch), cancel))?.Value.Find(one => one.Id == tour)
            : null;

    private async Task<bool> InsertAsync(string id, Ledger ledger, List<LoggedTour> batch, int bytes)
    {
        if (await documents.InsertAsync(Key(id, ledger.Last + 1), batch, default) is null)
        {
            return false;
        }

        ledger.Add(ledger.Last + 1, [.. batch.Select(entry => (entry.Id, entry.Change))], bytes);
        return true;
    }

    /// <summary>Reads what other replicas have stored and then, for the sake of the fence, the district.</summary>
    private async Task<District> CatchUpAsync(string id, Ledger ledger, CancellationToken cancel)
    {
        await foreach (Document batch in documents.EachAsync(Batches(id).Above(ledger.Last), cancel))
        {
            ledger.Add(
                StoreKey.NumberAt(batch.Key, ^1),
                [.. batch.Parse<List<Named>>().Select(one => (one.Id, one.Change))],
                batch.Body.Length);
        }

        District district = await changes.CurrentAsync(id, cancel) ?? throw Refusal.NoDistrict(id);
        ledger.Trim(district.State.History.First, district.State.History.First);
        return district;
    }

    private async Task<T> InTurnAsync<T>(string id, Func<Ledger, Task<T>> work, CancellationToken cancel)
    {
        Ledger ledger = ledgers.GetOrAdd(id, () => new Ledger());
        await ledger.Turn.WaitAsync(cancel);
        try
        {
            return await work(ledger);
        }
        finally
        {
            ledger.Turn.Release();
        }
    }

    private sealed record Named(string Id, string? Change = null);
}
