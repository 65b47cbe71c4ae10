namespace Hhc.Services.Assigner.Assignments;

/// <summary>An edit, and the trace that it came in.</summary>
internal sealed record Received(Edit Edit, string? Trace);

/// <summary>The whole revisions that can be applied next, and whether a gap holds back others.</summary>
internal sealed record Backlog(IReadOnlyList<Received[]> Revisions, bool HasGap);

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
        List<Received> all = await documents.ReadAllAsync<Received>(Edits(district), int.MaxValue, cancel);
        if (all.Count > 0 && all[0].Edit.Revision <= applied)
        {
            await DropAsync(district, applied, cancel);
        }

        List<Received[]> waiting =
        [
            .. all.Where(one => one.Edit.Revision > applied).GroupBy(one => one.Edit.Revision, (_, of) => of.ToArray()),
        ];
        List<Received[]> ready =
        [
            .. waiting.TakeWhile((parts, index) =>
                parts[0].Edit.Revision == applied + index + 1 && parts.Length == parts[0].Edit.Parts),
        ];
        return new Backlog(ready, ready.Count < waiting.Count);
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
