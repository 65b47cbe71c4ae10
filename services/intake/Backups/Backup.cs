using System.Runtime.CompilerServices;
using Hhc.Services.Intake.Audit;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Backups;

/// <summary>
/// Reads intake's record while it is being written, with no lock and no transaction. Each district comes out as it
/// was at one revision, with every write that had been acknowledged when the backup began.
/// </summary>
internal sealed class Backup(IDocumentStore documents, TimeProvider clock)
{
    private const int Attempts = 20;

    /// <summary>Each has its own moment to be read at. Dashboard sessions are left out.</summary>
    private static readonly string[] ReadApart = ["district", "snapshot", "change", AuditTrail.Kind, "sessions"];

    public async IAsyncEnumerable<Document> ReadAsync([EnumeratorCancellation] CancellationToken cancel)
    {
        foreach (string key in (await documents.OutlineAsync(cancel)).Singles)
        {
            if (await documents.GetAsync(key, cancel) is { } single)
            {
                yield return single;
            }
        }

        foreach (string id in await new ChangeLog(documents, clock).IdsAsync(cancel))
        {
            List<Document>? copy = null;
            for (int attempt = 0; attempt < Attempts && copy is null; attempt++)
            {
                await Task.Delay(TimeSpan.FromMilliseconds(attempt * 50), clock, cancel);
                copy = await TryCopyAsync(id, cancel);
            }

            foreach (Document document in copy ?? throw new StoreException(
                $"District {id} could not be read whole in {Attempts} tries: it is damaged, or erasures keep coming."))
            {
                yield return document;
            }
        }
    }

    private static long NumberOf(Document document) => StoreKey.NumberAt(document.Key, ^1);

    /// <summary>
    /// The order makes the copy fit together: the snapshot is no newer than the newest plan, and no plan is newer than
    /// the log. Null where a compaction or an erasure came in between.
    /// </summary>
    private async Task<List<Document>?> TryCopyAsync(string id, CancellationToken cancel)
    {
        Task<List<Document>> AllAsync(KeyRange range) =>
            documents.EachAsync(range, cancel).ToListAsync(cancel).AsTask();

        if (await new ChangeLog(documents, clock).CurrentAsync(id, cancel) is not { } atFirst)
        {
            return [];
        }

        List<Document> copy = await AllAsync(KeyRange.Only(StoreKey.Of("snapshot", id)));
        District district = copy is [var snapshot] ? snapshot.Parse<District>() : District.None;
        foreach (KeyRange range in await documents.RangesAsync(id, ReadApart, cancel))
        {
            copy.AddRange(await AllAsync(range));
        }

        List<Document> changes = await AllAsync(KeyRange.Under("change", id));
        Document head = (await documents.GetAsync(StoreKey.Of("district", id), cancel))!;
        long floor = ChangeLog.FloorIn(head);
        changes.RemoveAll(change => NumberOf(change) <= floor);
        if (floor > district.State.Revision || changes.Where((one, index) => NumberOf(one) != floor + index + 1).Any())
        {
            return null;
        }

        long covered = district.State.Revision;
        district = changes.Where(change => NumberOf(change) > covered)
            .Aggregate(district, (before, change) => before.Apply(change.Parse<Change>()));
        copy.AddRange(await AllAsync(KeyRange.Under(AuditTrail.Kind, id).Through(floor)));

        // The log may tell of batches of tours that came after the others were read.
        (KeyRange tours, HistorySpan history) = (KeyRange.Under("tours", id), district.State.History);
        IEnumerable<long> batches =
            copy.Where(one => one.Key.StartsWith(tours.From, StringComparison.Ordinal)).Select(NumberOf);
        copy.AddRange(await AllAsync(tours.Above(batches.LastOrDefault())));
        bool isWhole = batches.Count(batch => batch >= history.First && batch <= history.Last)
            == history.Last - history.First + 1;

        // The head goes last: in a restore, it is what makes the district appear.
        return isWhole && district.Erasures.Seal == atFirst.Erasures.Seal ? [.. copy, .. changes, head] : null;
    }
}
