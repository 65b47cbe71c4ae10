using System.Runtime.CompilerServices;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Audit;

/// <summary>
/// A district's audit trail. Its newest entries are the changes themselves, so there is never one without the other.
/// Before changes are dropped from the log, their entries are stored together under the last one's revision.
/// </summary>
internal sealed class AuditTrail(ChangeLog log, IDocumentStore documents)
{
    public const string Kind = "audit";
    public const int RevisionsKept = 50_000;

    /// <summary>Stores the entries of the changes that are about to be dropped, and drops the oldest entries.</summary>
    public async Task KeepAsync(string id, long after, long through, CancellationToken cancel)
    {
        List<AuditEntry> entries = [];
        await foreach (Change change in log.ChangesAsync(id, after, through, cancel))
        {
            entries.Add(AuditEntry.Of(change));
        }

        if (entries.Count > 0)
        {
            KeyRange all = KeyRange.Under(Kind, id);
            await documents.InsertAsync(all.From + StoreKey.Number(entries[^1].Revision), entries, cancel);
            await documents.DeleteAsync(all.Through(Math.Max(0, through - RevisionsKept)), cancel);
        }
    }

    /// <summary>The entries up to a revision, newest first.</summary>
    public async IAsyncEnumerable<AuditEntry> ReadAsync(
        string id, long newest, [EnumeratorCancellation] CancellationToken cancel)
    {
        while (await log.FloorAsync(id, cancel) is var floor && floor < newest
            && await log.ChangesAsync(id, Math.Max(floor, newest - ChangeLog.Page), newest, cancel)
                .Select(AuditEntry.Of).ToListAsync(cancel) is [.., var last] page
            && last.Revision == newest)
        {
            foreach (AuditEntry entry in Enumerable.Reverse(page))
            {
                newest--;
                yield return entry;
            }
        }

        // Two replicas that trim the log at once may store the same entries twice.
        foreach (string key in (await documents.KeysAsync(KeyRange.Under(Kind, id), int.MaxValue, cancel)).Reverse())
        {
            List<AuditEntry> stored = (await documents.ReadAsync<List<AuditEntry>>(key, cancel))?.Value ?? [];
            foreach (AuditEntry entry in Enumerable.Reverse(stored).Where(entry => entry.Revision <= newest))
            {
                newest = entry.Revision - 1;
                yield return entry;
            }
        }
    }
}
