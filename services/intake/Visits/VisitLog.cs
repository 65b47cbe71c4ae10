using Hhc.Exchange.Exports;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Visits;

/// <summary>
/// Each dated district's check-ins and what follows from them, in numbered entries. Inserting entry N+1 is the commit.
/// It is apart from the change log because it changes no plan: a check-in makes no revision, and spoils no preview.
/// </summary>
internal sealed class VisitLog(IntakeStore store, ChangeLog changes, Signals signals, TimeProvider clock)
{
    /// <summary>After so many days an entry's check-in goes into the record, and the entry is dropped.</summary>
    public const int DaysKept = 3;

    private const string Kind = "visit-log";

    private readonly IDocumentStore documents = store.Documents;
    private readonly DistrictCache<Memory> cache = new(bytesOf: one => 400L * one.Progress.Visits.Count);

    public Task<Progress> ProgressAsync(DistrictView view, CancellationToken cancel) =>
        InTurnAsync(view.Id, memory => CatchUpAsync(view.Id, view.District, memory, cancel), cancel);

    /// <summary>Where the check-ins differ from the published plan's clock; null for nowhere.</summary>
    public async Task<ProgressNoted?> NotedAsync(DistrictView view, CancellationToken cancel) =>
        view is { Plan.Plan: { Horizon: not null } plan, Problem.TimeZone: var zone }
            ? (await ProgressAsync(view, cancel)).Against(plan, clock.NowIn(zone), at => clock.LocalIn(zone, at))
            : null;

    /// <summary>The number of the last entry; 0 for none.</summary>
    public async Task<long> LastAsync(string id, CancellationToken cancel)
    {
        District district = await changes.CurrentAsync(id, cancel) ?? District.None;
        return (await InTurnAsync(id, memory => CatchUpAsync(id, district, memory, cancel), cancel)).Last;
    }

    /// <summary>The next entries that have news, as far as they are kept.</summary>
    public async Task<List<VisitsChanged>> AfterAsync(string id, long after, int most, CancellationToken cancel) =>
        await EntriesAsync(Entries(id).Above(after), cancel).Where(entry => entry.Visits.Count > 0).Take(most)
            .Select(entry => new VisitsChanged(entry.Number, entry.At, entry.Visits) { District = id })
            .ToListAsync(cancel);

    /// <summary>Commits one entry, and gives whether there was one.</summary>
    /// <param name="view">Its plan is what the entry rests on.</param>
    /// <param name="decide">Gives the entry for the log as it is, or null. It may be called again.</param>
    /// <param name="cancel">Stops the wait for a turn.</param>
    public async Task<bool> AppendAsync(DistrictView view, Func<Progress, VisitEntry?> decide, CancellationToken cancel)
    {
        VisitEntry? added = await InTurnAsync(view.Id, async memory =>
        {
            while (decide(await CatchUpAsync(view.Id, view.District, memory, cancel)) is { } decided)
            {
                VisitEntry entry = decided with { Number = memory.Progress.Last + 1, At = clock.GetUtcNow() };
                if (await documents.InsertAsync(Key(view.Id, entry.Number), entry, default) is not null)
                {
                    memory.Progress = memory.Progress.Apply(entry);
                    return entry;
                }
            }

            return null;
        }, cancel);
        if (added is null)
        {
            return false;
        }

        // An erasure that overtook this entry has not seen it.
        if (await changes.CurrentAsync(view.Id, default) is { Erasures.Revisions: [.., var last] } district
            && last > view.Plan?.Revision)
        {
            await EraseAsync(
                KeyRange.Only(Key(view.Id, added.Number)), id => district.FindPatient(id) is null, default);
        }

        signals.Raise(view.Id);
        return true;
    }

    /// <summary>
    /// Hands the oldest entries to whoever keeps their check-ins, and drops them. The last always stays.
    /// </summary>
    public async Task TrimAsync(DistrictView view, Func<Progress, Task> keep, CancellationToken cancel)
    {
        (DateTimeOffset oldest, long last) = (clock.GetUtcNow().AddDays(-DaysKept), await LastAsync(view.Id, cancel));
        Progress old = await EntriesAsync(Entries(view.Id), cancel)
            .TakeWhile(entry => entry.At < oldest && entry.Number < last)
            .AggregateAsync(Progress.None, (progress, entry) => progress.Apply(entry), cancel);
        if (old.Last > 0)
        {
            await keep(old);
            await documents.DeleteAsync(Entries(view.Id).Through(old.Last), cancel);
        }
    }

    public Task EraseAsync(string id, Func<string, bool> isErased, CancellationToken cancel) =>
        EraseAsync(Entries(id), isErased, cancel);

    private static KeyRange Entries(string id) => KeyRange.Under(Kind, id);

    private static string Key(string id, long number) => Entries(id).From + StoreKey.Number(number);

    private IAsyncEnumerable<VisitEntry> EntriesAsync(KeyRange range, CancellationToken cancel) =>
        documents.EachAsync(range, cancel).Select(document => document.Parse<VisitEntry>());

    private async Task EraseAsync(KeyRange range, Func<string, bool> isErased, CancellationToken cancel)
    {
        await foreach (Document first in documents.EachAsync(range, cancel))
        {
            Document? document = first;
            while (document?.Parse<VisitEntry>() is { } entry && entry.Without(isErased) is var rest && rest != entry
                && await documents.WriteAsync(document.Key, document.Version, rest, cancel) is null)
            {
                document = await documents.GetAsync(document.Key, cancel);
            }
        }
    }

    /// <summary>It is read anew each day, to forget what was dropped, and after an erasure.</summary>
    private async Task<Progress> CatchUpAsync(string id, District district, Memory memory, CancellationToken cancel)
    {
        (long seal, DateOnly? today) = (district.Erasures.Seal?.Revision ?? 0, district.Today);
        if (seal > memory.Seal || today > memory.Today)
        {
            (memory.Progress, memory.Seal, memory.Today) = (Progress.None, seal, today ?? default);
        }

        await foreach (VisitEntry entry in EntriesAsync(Entries(id).Above(memory.Progress.Last), cancel))
        {
            memory.Progress = memory.Progress.Apply(entry);
        }

        return memory.Progress;
    }

    private async Task<T> InTurnAsync<T>(string id, Func<Memory, Task<T>> work, CancellationToken cancel)
    {
        Memory memory = cache.GetOrAdd(id, () => new Memory());
        await memory.Turn.WaitAsync(cancel);
        try
        {
            return await work(memory);
        }
        finally
        {
            memory.Turn.Release();
        }
    }

    private sealed class Memory
    {
        public SemaphoreSlim Turn { get; } = new(1);

        public Progress Progress { get; set; } = Progress.None;

        public long Seal { get; set; }

        public DateOnly Today { get; set; }
    }
}
