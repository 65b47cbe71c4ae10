using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.History;
using Hhc.Services.Intake.Plans;
using Hhc.Services.Intake.Visits;
using Hhc.Services.Intake.Webhooks;

namespace Hhc.Services.Intake.Erasure;

/// <summary>What an erasure does to intake's two databases. Each step can be taken again after a crash.</summary>
internal sealed class Redaction(
    IntakeStore store,
    ChangeLog log,
    TourLog tours,
    VisitLog checkIns,
    VisitRecord visits,
    Whereabouts whereabouts,
    WebhookCollector webhooks)
{
    /// <summary>Compaction sees to these, and <see cref="TourLog"/> to its own.</summary>
    private static readonly string[] NotRewritten = ["change", "snapshot", "tours"];

    /// <summary>Dropped in the ordinary way, by the number of their decision.</summary>
    private static readonly string[] PartsOfPlans = ["decided", "routed"];

    /// <summary>
    /// Takes the patients out of all that is kept from before the plan, which must cover their erasures.
    /// False where it has to be tried again.
    /// </summary>
    public async Task<bool> RewriteAsync(
        string id, IReadOnlyList<OpenErasure> erasures, PublishedPlan plan, CancellationToken cancel)
    {
        bool isOfAll = (await log.CurrentAsync(id, cancel))!.IsDeleted;
        List<Location> homes = [];
        foreach (OpenErasure erasure in isOfAll ? [] : erasures)
        {
            homes.AddRange(await whereabouts.OfAsync(id, erasure.Patient, cancel));
        }

        // Stops that name nobody go first, while those that do can still tell the address after a crash.
        HashSet<string?> patients = [.. erasures.Select(erasure => erasure.Patient)];
        await tours.FenceAsync(id, cancel);
        await tours.BlankAsync(
            id,
            tour => !tour.Stops.Any(stop => patients.Contains(stop.Patient))
                && tour.Stops.Any(stop => Whereabouts.IsUnnamedAt(stop, homes)),
            cancel);
        await tours.BlankAsync(id, tour => isOfAll || tour.Stops.Any(stop => patients.Contains(stop.Patient)), cancel);
        await checkIns.EraseAsync(id, patient => isOfAll || patients.Contains(patient), cancel);
        await visits.EraseAsync(id, patient => isOfAll || patients.Contains(patient), cancel);

        // This also moves the changes' entries into the audit trail's documents, where the ids can be replaced.
        if (!await log.CompactAsync(id, plan.Revision, keep: 0, cancel))
        {
            return false;
        }

        // Otherwise a message could be made from a plan that was read before it was rewritten.
        await webhooks.WakeAsync(id).WaitAsync(cancel);
        var mentions = new Mentions(erasures, isOfAll);
        foreach (KeyRange range in await store.Documents.RangesAsync(id, NotRewritten, cancel))
        {
            await mentions.ReplaceAsync(store.Documents, range, cancel);
        }

        await store.Pending.DropAsync(id, except: PartsOfPlans, cancel);
        return true;
    }

    /// <summary>Destroys what is left from before the plan, which must cover the seal.</summary>
    public async Task<bool> PurgeAsync(string id, PublishedPlan plan, CancellationToken cancel)
    {
        if (!await log.CompactAsync(id, plan.Revision, keep: 0, cancel))
        {
            return false;
        }

        await EventPieces.DropAsync(store.Pending, id, cancel);
        await store.Pending.DropAsync(id, except: PartsOfPlans, cancel);
        foreach (string kind in PartsOfPlans)
        {
            await store.Pending.DeleteAsync(KeyRange.Under(kind, id).Through(plan.Decision - 1), cancel);
        }

        return await store.Pending.ShredAsync(id, cancel) && await store.Documents.ShredAsync(id, cancel);
    }
}
