using Hhc.Services.Assigner.Assignments;
using Hhc.Services.Assigner.Deciding;
using Hhc.Services.Assigner.Estimation;

namespace Hhc.Services.Assigner;

/// <summary>Destroys the edits, matrices and models from before an erasure, and lets no such edit back in.</summary>
internal sealed class AssignerPurger(Stores stores, AssignmentStore assignments, Decider decider, EventBus bus)
    : Purger("assigner", stores.Open(AssignerService.Database, durable: false), bus)
{
    protected override string[] Kinds =>
        ["assignment", "matrix", PageStore.Kind, "edit", "returned", "model", "lease"];

    public async Task TakeAsync(Edit edit, CancellationToken cancel)
    {
        if (edit.Revision > ((await LastAsync(edit.District, cancel))?.Revision ?? 0))
        {
            await decider.TakeAsync(edit, cancel);
        }
    }

    protected override async Task DropOlderAsync(PurgeRequested request, CancellationToken cancel)
    {
        (string district, long seal) = (request.District, request.Revision);
        await Store.DeleteAsync(KeyRange.Under("edit", district).Through(seal), cancel);
        await DropIfAsync<ModelSnapshot>(StoreKey.Of("model", district), model => model.Version < seal, cancel);

        // A plan covers the seal, so the assignment is older only in a store that lost its last writes.
        Loaded loaded = await assignments.StoreWholeAsync(district, cancel);
        bool isOld = loaded.Assignment.District.Revision < seal;
        if (isOld)
        {
            await Store.DeleteAsync(KeyRange.Only(StoreKey.Of("assignment", district)), cancel);
        }

        foreach (string kind in (string[])["matrix", PageStore.Kind])
        {
            foreach (string key in await Store.KeysAsync(
                KeyRange.Under(kind, district).Through(seal), int.MaxValue, cancel))
            {
                if (isOld || !loaded.Matrix.Names.Concat(loaded.Pages.Names).Contains(StoreKey.Segment(key, ^1)))
                {
                    await Store.DeleteAsync(KeyRange.Only(key), cancel);
                }
            }
        }
    }
}
