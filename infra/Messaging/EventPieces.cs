using System.Text.Json;
using Hhc.Infra.Districts;
using Hhc.Infra.Storage;

namespace Hhc.Infra.Messaging;

/// <summary>Cuts the JSON of an event that is too large for one message into pieces, and joins them again.</summary>
internal static class EventPieces
{
    private const string Waiting = "piece";
    private const int TimeDigits = 12;
    private const int AbandonedAfterSeconds = 3600;

    /// <summary>Of at most 1 MiB each.</summary>
    private const int MostWaiting = 1024;

    public static byte[] JsonOf(DistrictEvent message) =>
        JsonSerializer.SerializeToUtf8Bytes(message, message.GetType(), Payload.Options);

    /// <summary>The event itself, or its pieces.</summary>
    public static IEnumerable<DistrictEvent> Split(
        DistrictEvent message, byte[] json, MessageLimit limit, TimeProvider clock)
    {
        if (json.Length <= limit.Whole)
        {
            return [message];
        }

        int size = limit.Piece;
        string id = $"{StoreKey.Number(clock.GetUtcNow().ToUnixTimeSeconds())}-{Guid.NewGuid():N}";
        return json.Chunk(size).Select((bytes, index) => new EventPiece
        {
            District = message.District,
            Id = id,
            Kind = message.GetType().Name,
            Piece = index,
            Pieces = (json.Length + size - 1) / size,
            Bytes = bytes,
        });
    }

    public static byte[] Join(ICollection<byte[]> pieces)
    {
        (byte[] json, int filled) = (new byte[pieces.Sum(piece => piece.Length)], 0);
        foreach (byte[] piece in pieces)
        {
            piece.CopyTo(json, filled);
            filled += piece.Length;
        }

        return json;
    }

    /// <summary>Keeps a piece, and hands on the event's JSON if that was the last one missing.</summary>
    public static async Task JoinAsync(
        IDocumentStore store, EventPiece piece, Func<byte[], Task> handle, CancellationToken cancel)
    {
        KeyRange all = KeyRange.Under(Waiting, piece.Id);
        if (piece.Piece == 0)
        {
            await DropAbandonedAsync(store, piece.Id, cancel);
        }

        await store.InsertAsync(all.From + StoreKey.Number(piece.Piece), piece, cancel);
        if ((await store.KeysAsync(all, piece.Pieces, cancel)).Count < piece.Pieces)
        {
            return;
        }

        List<byte[]> pieces = [];
        for (int index = 0; index < piece.Pieces; index++)
        {
            if (await store.ReadAsync<EventPiece>(all.From + StoreKey.Number(index), cancel) is not { } stored)
            {
                // Whoever took another piece at the same moment has joined them already.
                return;
            }

            pieces.Add(stored.Value.Bytes);
        }

        await handle(Join(pieces));
        await store.DeleteAsync(all, cancel);
    }

    /// <summary>Drops the pieces of a district that wait. An event that was still needed is asked for again.</summary>
    public static async Task DropAsync(IDocumentStore store, string district, CancellationToken cancel)
    {
        await foreach (Document piece in store.EachAsync(KeyRange.Under(Waiting), cancel))
        {
            if (piece.Parse<EventPiece>().District == district)
            {
                await store.DeleteAsync(KeyRange.Only(piece.Key), cancel);
            }
        }
    }

    /// <summary>
    /// An event that lost a piece, or failed, is sent again under another id. Age counts from the event that is
    /// arriving and not from now, since all of a queue may have waited for days.
    /// </summary>
    private static async Task DropAbandonedAsync(IDocumentStore store, string arriving, CancellationToken cancel)
    {
        KeyRange earlier = KeyRange.Under(Waiting) with { Before = StoreKey.Of(Waiting, arriving) };
        if (arriving.Length > TimeDigits && long.TryParse(arriving.AsSpan(0, TimeDigits), out long sent))
        {
            await store.DeleteAsync(earlier.Through(Math.Max(0, sent - AbandonedAfterSeconds)), cancel);
        }

        if (await store.KeysAsync(earlier, int.MaxValue, cancel) is { Count: > MostWaiting } keys)
        {
            await store.DeleteAsync(earlier with { Before = keys[^MostWaiting] }, cancel);
        }
    }
}
