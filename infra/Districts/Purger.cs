using Hhc.Infra.Messaging;
using Hhc.Infra.Storage;

namespace Hhc.Infra.Districts;

/// <summary>
/// A service's part in an erasure. It is not told whom: it destroys whatever is older than the seal, all of which can
/// be made again from intake. The request stays in the store, to turn away old messages that are delivered late.
/// </summary>
/// <param name="service">The service's name.</param>
/// <param name="store">Its database.</param>
/// <param name="bus">For the answer.</param>
internal abstract class Purger(string service, IDocumentStore store, EventBus bus) : IDisposable
{
    private const string Kind = "purge";

    private readonly SemaphoreSlim turn = new(1);

    protected IDocumentStore Store => store;

    /// <summary>The kinds of document that <see cref="DropOlderAsync"/> sees to. Every other kind is deleted.</summary>
    protected abstract string[] Kinds { get; }

    public async Task TakeAsync(PurgeRequested request, CancellationToken cancel)
    {
        // The request is repeated, so one that finds another under way need not hold a place in the queue.
        if (request.Service != service || !await turn.WaitAsync(TimeSpan.FromSeconds(1), cancel))
        {
            return;
        }

        try
        {
            if (await PurgeAsync(request, cancel))
            {
                await bus.PublishAsync(
                    new PurgeCompleted(service, request.Through) { District = request.District }, cancel);
            }
        }
        finally
        {
            turn.Release();
        }
    }

    public void Dispose() => turn.Dispose();

    /// <summary>The district's last request; null where nobody in it has been erased.</summary>
    protected async Task<PurgeRequested?> LastAsync(string district, CancellationToken cancel) =>
        (await store.ReadAsync<Purge>(StoreKey.Of(Kind, district), cancel))?.Value.Request;

    protected abstract Task DropOlderAsync(PurgeRequested request, CancellationToken cancel);

    protected async Task DropIfAsync<T>(string key, Func<T, bool> isOld, CancellationToken cancel)
    {
        if (await store.ReadAsync<T>(key, cancel) is { } stored && isOld(stored.Value))
        {
            await store.DeleteAsync(KeyRange.Only(key), cancel);
        }
    }

    private static long Progress(Purge purge) => (2 * purge.Request.Revision) + (purge.IsDone ? 1 : 0);

    private async Task<bool> PurgeAsync(PurgeRequested request, CancellationToken cancel)
    {
        (string district, string key) = (request.District, StoreKey.Of(Kind, request.District));
        if (await store.ReadAsync<Purge>(key, cancel) is { Value: { IsDone: true } last }
            && last.Request.Revision >= request.Revision)
        {
            return true;
        }

        await store.AdvanceAsync(key, new Purge(request, IsDone: false), Progress, cancel);
        await EventPieces.DropAsync(store, district, cancel);
        await store.DropAsync(district, except: [Kind, .. Kinds], cancel);
        await DropOlderAsync(request, cancel);
        if (!await store.ShredAsync(district, cancel))
        {
            return false;
        }

        await store.AdvanceAsync(key, new Purge(request, IsDone: true), Progress, cancel);
        return true;
    }

    private sealed record Purge(PurgeRequested Request, bool IsDone);
}
