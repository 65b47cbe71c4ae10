using System.Runtime.CompilerServices;

namespace Hhc.Infra.Storage;

/// <summary>
/// Finds all that a store holds of a district, by the rule that its keys are <c>kind/district</c> or go on from there.
/// Backups and erasures go by this, and so reach a kind of document that they have not been told of.
/// </summary>
internal static class DistrictDocuments
{
    private const int Page = 32;

    /// <summary>
    /// The first segments of the keys that have several, and the keys that have one. It takes a read each.
    /// </summary>
    public static async Task<(List<string> Kinds, List<string> Singles)> OutlineAsync(
        this IDocumentStore store, CancellationToken cancel)
    {
        (List<string> kinds, List<string> singles, KeyRange rest) = ([], [], KeyRange.All);
        while (await store.KeysAsync(rest, 1, cancel) is [var key])
        {
            bool isSingle = !key.Contains('/', StringComparison.Ordinal);
            (isSingle ? singles : kinds).Add(isSingle ? key : StoreKey.Segment(key, 0));
            rest = rest with { From = (isSingle ? KeyRange.Only(key) : KeyRange.Under(kinds[^1])).Before };
        }

        return (kinds, singles);
    }

    /// <summary>The ranges that a district has in a store, but for some kinds.</summary>
    public static async Task<List<KeyRange>> RangesAsync(
        this IDocumentStore store, string district, string[] except, CancellationToken cancel) =>
    [
        .. (await store.OutlineAsync(cancel)).Kinds.Except(except).SelectMany<string, KeyRange>(
            kind => [KeyRange.Only(StoreKey.Of(kind, district)), KeyRange.Under(kind, district)]),
    ];

    /// <summary>Deletes a district's documents, but for some kinds.</summary>
    public static async Task DropAsync(
        this IDocumentStore store, string district, string[] except, CancellationToken cancel)
    {
        foreach (KeyRange range in await store.RangesAsync(district, except, cancel))
        {
            await store.DeleteAsync(range, cancel);
        }
    }

    /// <summary>See <see cref="IDocumentStore.ShredAsync"/>.</summary>
    public static Task<bool> ShredAsync(this IDocumentStore store, string district, CancellationToken cancel) =>
        store.ShredAsync(key => key.Split('/') is [_, var second, ..] && second == StoreKey.Of(district), cancel);

    /// <summary>A range's documents in order, a few in memory at a time.</summary>
    public static async IAsyncEnumerable<Document> EachAsync(
        this IDocumentStore store, KeyRange range, [EnumeratorCancellation] CancellationToken cancel)
    {
        while (await store.ListAsync(range, Page, cancel) is [.., var last] page)
        {
            foreach (Document document in page)
            {
                yield return document;
            }

            range = range with { From = KeyRange.Only(last.Key).Before };
        }
    }
}
