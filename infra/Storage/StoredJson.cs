using System.Buffers.Text;
using System.Text.Json;
using Hhc.Formats;
using Hhc.Infra.Districts;

namespace Hhc.Infra.Storage;

/// <summary>A value read from a store, with the version to replace it by.</summary>
internal sealed record Stored<T>(T Value, long Version);

/// <summary>Records as documents. Each is stored as <c>{"format": 1, "value": ...}</c>.</summary>
internal static class StoredJson
{
    private const int Format = 1;

    public static T Parse<T>(this Document document)
    {
        document.RequireFormat();
        try
        {
            return JsonSerializer.Deserialize<Envelope<T>>(document.Body, Payload.Options)!.Value;
        }
        catch (Exception error) when (error is JsonException or InvalidInputException)
        {
            throw new StoreException(
                $"The document {document.Key} is damaged, or holds what only a later release can read.", error);
        }
    }

    /// <summary>The format comes first, so that nothing of a newer document is interpreted.</summary>
    public static void RequireFormat(this Document document)
    {
        ReadOnlySpan<byte> opening = "{\"format\":"u8;
        if (!document.Body.AsSpan().StartsWith(opening)
            || !Utf8Parser.TryParse(document.Body.AsSpan(opening.Length), out int format, out _))
        {
            throw new StoreException($"The document {document.Key} states no format.");
        }

        if (format > Format)
        {
            throw new NewerFormatException($"The document {document.Key}", format);
        }
    }

    public static async Task<Stored<T>?> ReadAsync<T>(
        this IDocumentStore store, string key, CancellationToken cancel) =>
        await store.GetAsync(key, cancel) is { } found ? new Stored<T>(found.Parse<T>(), found.Version) : null;

    public static async Task<List<T>> ReadAllAsync<T>(
        this IDocumentStore store, KeyRange range, int most, CancellationToken cancel) =>
        [.. (await store.ListAsync(range, most, cancel)).Select(Parse<T>)];

    public static Task<long?> InsertAsync<T>(
        this IDocumentStore store, string key, T value, CancellationToken cancel) =>
        store.InsertAsync(key, Bytes(value), cancel);

    /// <summary>Replaces that version, or inserts where there was none. Null where someone else wrote first.</summary>
    public static Task<long?> WriteAsync<T>(
        this IDocumentStore store, string key, long? version, T value, CancellationToken cancel) => version is { } known
        ? store.ReplaceAsync(key, known, Bytes(value), cancel)
        : store.InsertAsync(key, Bytes(value), cancel);

    /// <summary>Stores a value that only moves forward. False where what is stored is as far along.</summary>
    public static async Task<bool> AdvanceAsync<T>(
        this IDocumentStore store, string key, T value, Func<T, long> progress, CancellationToken cancel)
    {
        while (true)
        {
            Stored<T>? stored = await store.ReadAsync<T>(key, cancel);
            if (stored is not null && progress(stored.Value) >= progress(value))
            {
                return false;
            }

            if (await store.WriteAsync(key, stored?.Version, value, cancel) is not null)
            {
                return true;
            }
        }
    }

    private static byte[] Bytes<T>(T value) =>
        JsonSerializer.SerializeToUtf8Bytes(new Envelope<T>(Format, value), Payload.Options);

    private sealed record Envelope<T>(int Format, T Value);
}
