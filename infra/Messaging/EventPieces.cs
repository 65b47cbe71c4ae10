using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.Json;
using Hhc.Infra.Districts;
using Hhc.Infra.Storage;

namespace Hhc.Infra.Messaging;

/// <summary>Sends an event with a large matrix or history in pieces, since a message stops at 16 MiB.</summary>
internal static class EventPieces
{
    private const int LargestWhole = 4 << 20;
    private const int PieceBytes = 1 << 20;
    private const string Waiting = "piece";

    private static readonly ConcurrentDictionary<Type, PropertyInfo[]> Payloads = new();

    /// <summary>
    /// The event itself, or its pieces. A caseload is never split: the router has no store to join it in.
    /// </summary>
    public static IEnumerable<DistrictEvent> Split(DistrictEvent message, TimeProvider clock)
    {
        if (message is CaseloadAssigned || PayloadBytes(message) <= LargestWhole)
        {
            return [message];
        }

        byte[] json = JsonSerializer.SerializeToUtf8Bytes(message, message.GetType(), Payload.Options);
        string id = $"{StoreKey.Number(clock.GetUtcNow().ToUnixTimeSeconds())}-{Guid.NewGuid():N}";
        return json.Chunk(PieceBytes).Select((bytes, index) => new EventPiece
        {
            District = message.District,
            Id = id,
            Kind = message.GetType().Name,
            Piece = index,
            Pieces = (json.Length + PieceBytes - 1) / PieceBytes,
            Bytes = bytes,
        });
    }

    /// <summary>Keeps a piece, and hands on the event's JSON if that was the last one missing.</summary>
    public static async Task JoinAsync(
        IDocumentStore store, EventPiece piece, Func<byte[], Task> handle, TimeProvider clock, CancellationToken cancel)
    {
        KeyRange all = KeyRange.Under(Waiting, piece.Id);
        await store.InsertAsync(all.From + StoreKey.Number(piece.Piece), piece, cancel);
        if ((await store.KeysAsync(all, piece.Pieces, cancel)).Count < piece.Pieces)
        {
            return;
        }

        using var json = new MemoryStream();
        for (int index = 0; index < piece.Pieces; index++)
        {
            if (await store.ReadAsync<EventPiece>(all.From + StoreKey.Number(index), cancel) is not { } stored)
            {
                // Whoever took another piece at the same moment has joined them already.
                return;
            }

            json.Write(stored.Value.Bytes);
        }

        await handle(json.ToArray());
        await store.DeleteAsync(all, cancel);

        // An event that lost a piece is sent again under another id.
        long abandoned = clock.GetUtcNow().AddHours(-1).ToUnixTimeSeconds();
        await store.DeleteAsync(KeyRange.Under(Waiting).Through(abandoned), cancel);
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

    private static int PayloadBytes(DistrictEvent message) => Payloads
        .GetOrAdd(message.GetType(), type => [.. type.GetProperties().Where(IsPayload)])
        .Sum(property => property.GetValue(message) is JsonElement json ? JsonMarshal.GetRawUtf8Value(json).Length : 0);

    private static bool IsPayload(PropertyInfo property) =>
        property.PropertyType == typeof(JsonElement) || property.PropertyType == typeof(JsonElement?);
}
