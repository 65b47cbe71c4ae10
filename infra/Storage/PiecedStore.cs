using System.Text;

namespace Hhc.Infra.Storage;

/// <summary>
/// Keeps a large document in pieces, since MongoDB stops at 16 MiB. The pieces are written first, under a new name;
/// the document itself then only names them, so writing it is still the one atomic step.
/// </summary>
internal sealed class PiecedStore(IDocumentStore inner, TimeProvider clock, int pieceBytes = 4 << 20)
    : IDocumentStore
{
    // No key holds a tilde, and it sorts after all that they do hold.
    private const string Pieces = "~";

    /// <summary>A write gives up after this long, so that pieces twice as old will never get a document.</summary>
    private const long LongestWriteSeconds = 120;

    private long Now => clock.GetUtcNow().ToUnixTimeSeconds();

    private static ReadOnlySpan<byte> Pointer => "\0pieces "u8;

    public async Task<Document?> GetAsync(string key, CancellationToken cancel) =>
        await inner.GetAsync(key, cancel) is { } head ? await JoinAsync(head, cancel) : null;

    public Task<long?> VersionAsync(string key, CancellationToken cancel) => inner.VersionAsync(key, cancel);

    public Task<long?> InsertAsync(string key, byte[] body, CancellationToken cancel) =>
        WriteAsync(key, body, head => inner.InsertAsync(key, head, cancel), cancel);

    public async Task<long?> ReplaceAsync(string key, long version, byte[] body, CancellationToken cancel)
    {
        bool mayHavePieces = (await inner.KeysAsync(PiecesOf(KeyRange.Only(key)), 1, cancel)).Count > 0;
        Document? old = mayHavePieces ? await inner.GetAsync(key, cancel) : null;
        long? written = await WriteAsync(key, body, head => inner.ReplaceAsync(key, version, head, cancel), cancel);
        if (written is not null && old is not null && PointerIn(old.Body) is var (name, _))
        {
            await inner.DeleteAsync(PiecesOf(key, name), cancel);
        }

        return written;
    }

    public async Task<IReadOnlyList<Document>> ListAsync(KeyRange range, int most, CancellationToken cancel)
    {
        List<Document> found = [];
        foreach (Document head in await inner.ListAsync(WithoutPieces(range), most, cancel))
        {
            if (await JoinAsync(head, cancel) is { } whole)
            {
                found.Add(whole);
            }
        }

        return found;
    }

    public Task<IReadOnlyList<string>> KeysAsync(KeyRange range, int most, CancellationToken cancel) =>
        inner.KeysAsync(WithoutPieces(range), most, cancel);

    public async Task DeleteAsync(KeyRange range, CancellationToken cancel)
    {
        await inner.DeleteAsync(WithoutPieces(range), cancel);
        if ((await inner.KeysAsync(PiecesOf(range), 1, cancel)).Count > 0)
        {
            await inner.DeleteAsync(PiecesOf(range), cancel);
        }
    }

    /// <summary>A crash can leave pieces that no document names. Young ones may belong to a write under way.</summary>
    public async Task<bool> ShredAsync(Func<string, bool> isWanted, CancellationToken cancel)
    {
        IReadOnlyList<string> pieces = await inner.KeysAsync(PiecesOf(KeyRange.All), int.MaxValue, cancel);
        foreach (string set in pieces.Select(piece => piece[Pieces.Length..piece.LastIndexOf('/')]).Distinct())
        {
            (string key, string name) = (set.Split(' ')[0], set.Split(' ')[1]);
            if (!isWanted(key) || (await inner.GetAsync(key, cancel) is { } head && PointerIn(head.Body)?.Name == name))
            {
                continue;
            }

            if (name.Split('-') is [var made, _] && StoreKey.NumberAt(made, 0) > Now - (2 * LongestWriteSeconds))
            {
                return false;
            }

            await inner.DeleteAsync(PiecesOf(key, name), cancel);
        }

        return await inner.ShredAsync(isWanted, cancel);
    }

    public void Dispose() => inner.Dispose();

    private static KeyRange WithoutPieces(KeyRange range) =>
        string.CompareOrdinal(range.Before, Pieces) > 0 ? range with { Before = Pieces } : range;

    /// <summary>A space follows the key, and sorts before the end of <see cref="KeyRange.Only"/>.</summary>
    private static KeyRange PiecesOf(KeyRange range) => new(Pieces + range.From, Pieces + range.Before);

    private static KeyRange PiecesOf(string key, string name) =>
        new($"{Pieces}{key} {name}/", $"{Pieces}{key} {name}0");

    private static (string Name, int Length)? PointerIn(byte[] body) =>
        body.AsSpan().StartsWith(Pointer) && Encoding.ASCII.GetString(body).Split(' ') is [_, var name, var length]
            ? (name, int.Parse(length, System.Globalization.CultureInfo.InvariantCulture))
            : null;

    private async Task<long?> WriteAsync(
        string key, byte[] body, Func<byte[], Task<long?>> writeHead, CancellationToken cancel)
    {
        if (body.Length <= pieceBytes && !body.AsSpan().StartsWith(Pointer))
        {
            return await writeHead(body);
        }

        long began = Now;
        string name = $"{StoreKey.Number(began)}-{Guid.NewGuid():N}";
        KeyRange pieces = PiecesOf(key, name);
        foreach ((int index, byte[] piece) in body.Chunk(pieceBytes).Index())
        {
            await inner.InsertAsync(pieces.From + StoreKey.Number(index), piece, cancel);
        }

        if (Now - began > LongestWriteSeconds)
        {
            await inner.DeleteAsync(pieces, cancel);
            throw new StoreException($"The pieces of the document {key} took too long to write.");
        }

        long? version = await writeHead([.. Pointer, .. Encoding.ASCII.GetBytes($"{name} {body.Length}")]);
        if (version is null)
        {
            await inner.DeleteAsync(pieces, cancel);
        }

        return version;
    }

    private async Task<Document?> JoinAsync(Document head, CancellationToken cancel)
    {
        if (PointerIn(head.Body) is not var (name, length))
        {
            return head;
        }

        byte[] body = new byte[length];
        int filled = 0;
        foreach (Document piece in await inner.ListAsync(PiecesOf(head.Key, name), int.MaxValue, cancel))
        {
            piece.Body.CopyTo(body, filled);
            filled += piece.Body.Length;
        }

        if (filled == length)
        {
            return head with { Body = body };
        }

        // The pieces go when the document is replaced or deleted, which may have happened since it was read.
        return await inner.VersionAsync(head.Key, cancel) != head.Version
            ? await GetAsync(head.Key, cancel)
            : throw new StoreException($"Pieces of the document {head.Key} are missing.");
    }
}
