namespace Hhc.Services.Assigner.Assignments;

/// <summary>An edit, and the trace that it came in.</summary>
internal sealed record Received(Edit Edit, string? Trace);

/// <summary>What waits in the inbox.</summary>
/// <param name="Revisions">The whole revisions that can be applied next.</param>
/// <param name="HeldBack">In order, the numbers of those that have arrived, or begun to, beyond a gap.</param>
internal sealed record Backlog(IReadOnlyList<Received[]> Revisions, IReadOnlyList<long> HeldBack)
{
    public bool HasGap => HeldBack.Count > 0;
}

/// <summary>
/// What has arrived and is not applied yet. Replicas share it, so it does not matter which of them took which
/// message, nor in what order or how often.
/// </summary>
internal sealed class Inbox(Stores stores)
{
    private readonly IDocumentStore documents = stores.Open(AssignerService.Database, durable: false);

    public Task AddAsync(Edit edit, CancellationToken cancel) => documents.InsertAsync(
        $"{Edits(edit.District).From}{StoreKey.Number(edit.Revision)}/{StoreKey.Number(edit.Part)}",
        new Received(edit, Traces.Current),
        cancel);

    public Task AddAsync(CaseloadReturned returned, CancellationToken cancel) =>
        documents.InsertAsync(Key(returned), returned, cancel);

    public async Task<IEnumerable<string>> IdsAsync(CancellationToken cancel) =>
        (await documents.KeysAsync(KeyRange.Under("edit"), int.MaxValue, cancel))
            .Select(key => StoreKey.Segment(key, 1));

    /// <summary>Also drops the repeats of edits that have been applied.</summary>
    public async Task<Backlog> BacklogAsync(string district, long applied, CancellationToken cancel)
    {
        IReadOnlyList<string> keys = await documents.KeysAsync(Edits(district), int.MaxValue, cancel);
        if (keys.Count > 0 && StoreKey.NumberAt(keys[0], 2) <= applied)
        {
            await DropAsync(district, applied, cancel);
        }

        // After an outage thousands may wait behind a gap, and every arrival asks again: those are not read.
        long[] waiting = [.. keys.Select(key => StoreKey.NumberAt(key, 2)).Where(one => one > applied).Distinct()];
        int unbroken = waiting.TakeWhile((revision, index) => revision == applied + index + 1).Count();
        KeyRange next = Edits(district).Through(applied + unbroken).Above(applied);
        List<Received> read = unbroken == 0 ? [] : await documents.ReadAllAsync<Received>(next, int.MaxValue, cancel);
        List<Received[]> ready =
        [
            .. read.GroupBy(one => one.Edit.Revision, (_, parts) => parts.ToArray()).TakeWhile((parts, index) =>
                parts[0].Edit.Revision == applied + index + 1 && parts.Length == parts[0].Edit.Parts),
        ];
        return new Backlog(ready, waiting[ready.Count..]);
    }

    public Task DropAsync(string district, long applied, CancellationToken cancel) =>
        documents.DeleteAsync(Edits(district).Through(applied), cancel);

    public Task<List<CaseloadReturned>> ReturnedAsync(string district, CancellationToken cancel) =>
        documents.ReadAllAsync<CaseloadReturned>(KeyRange.Under("returned", district), int.MaxValue, cancel);

    public async Task DropAsync(IEnumerable<CaseloadReturned> handled, CancellationToken cancel)
    {
        foreach (CaseloadReturned returned in handled)
        {
            await documents.DeleteAsync(KeyRange.Only(Key(returned)), cancel);
        }
    }

    private static KeyRange Edits(string district) => KeyRange.Under("edit", district);

    private static string Key(CaseloadReturned returned) => StoreKey.Of("returned", returned.District, returned.Stamp);
}
