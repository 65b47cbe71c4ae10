using Microsoft.Data.Sqlite;

namespace Hhc.Infra.Storage;

/// <summary>One SQLite file, which several processes of one machine may share.</summary>
internal sealed class SqliteStore : IDocumentStore
{
    public const string Columns = "key TEXT PRIMARY KEY, version INTEGER NOT NULL, body BLOB NOT NULL";
    public const string InRange = "key >= $1 AND key < $2";

    private const int Schema = 1;

    // Readers have their own connection, so that they never wait for a writer's flush.
    private readonly SqliteLine reader;
    private readonly SqliteLine writer;
    private readonly SqliteRewrite rewrite;

    /// <param name="path">The file, which is made if it is missing.</param>
    /// <param name="durable">Whether a write must outlive a power cut, and not only the process.</param>
    public SqliteStore(string path, bool durable)
    {
        writer = new SqliteLine(path);
        reader = new SqliteLine(path);
        rewrite = new SqliteRewrite(writer, path);
        try
        {
            long schema = writer.Run("PRAGMA user_version", [], command => (long)command.ExecuteScalar()!);
            if (schema > Schema)
            {
                throw new NewerFormatException(path, (int)schema);
            }

            // Deleted rows are overwritten, so that erased data leaves the file. A statement's undo log stays in
            // memory, or SQLite would write it to the system's temporary folder.
            string setUp = $"""
                PRAGMA journal_mode = WAL;
                PRAGMA synchronous = {(durable ? "FULL" : "NORMAL")};
                PRAGMA secure_delete = ON;
                PRAGMA temp_store = MEMORY;
                PRAGMA journal_size_limit = 16777216;
                """;
            string create = $"""
                CREATE TABLE IF NOT EXISTS documents ({Columns});
                PRAGMA user_version = {Schema};
                """;
            writer.Run(schema == Schema ? setUp : setUp + create, [], command => command.ExecuteNonQuery());
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public async Task<Document?> GetAsync(string key, CancellationToken cancel) =>
        (await ListAsync(KeyRange.Only(key), 1, cancel)).SingleOrDefault();

    public Task<long?> VersionAsync(string key, CancellationToken cancel) => reader.RunAsync(
        "SELECT version FROM documents WHERE key = $1", [key], command => (long?)command.ExecuteScalar(), cancel);

    public Task<long?> InsertAsync(string key, byte[] body, CancellationToken cancel) =>
        WriteAsync("INSERT INTO documents VALUES ($2, $1, $3) ON CONFLICT DO NOTHING", [key, body], cancel);

    public Task<long?> ReplaceAsync(string key, long version, byte[] body, CancellationToken cancel) => WriteAsync(
        "UPDATE documents SET version = $1, body = $3 WHERE key = $2 AND version = $4", [key, body, version], cancel);

    public Task<IReadOnlyList<Document>> ListAsync(KeyRange range, int most, CancellationToken cancel) => SelectAsync(
        "key, version, body",
        range,
        most,
        row => new Document(row.GetString(0), row.GetInt64(1), (byte[])row[2]),
        cancel);

    public Task<IReadOnlyList<string>> KeysAsync(KeyRange range, int most, CancellationToken cancel) =>
        SelectAsync("key", range, most, row => row.GetString(0), cancel);

    /// <summary>Every deleted byte is overwritten, so a large range goes in batches between other writes.</summary>
    public async Task DeleteAsync(KeyRange range, CancellationToken cancel)
    {
        while (true)
        {
            KeyRange batch = await reader.InTurnAsync(() => reader.FirstBatch("documents", range), cancel);
            await writer.WriteAsync($"DELETE FROM documents WHERE {InRange}", [batch.From, batch.Before], cancel);
            if (batch == range)
            {
                return;
            }

            range = range with { From = batch.Before };
        }
    }

    /// <summary>
    /// Overwriting deleted rows is not enough: a page that was split keeps copies of the rows that moved, and the log
    /// keeps old pages. So the table is written anew, and the log is emptied once no reader needs it.
    /// </summary>
    public async Task<bool> ShredAsync(Func<string, bool> isWanted, CancellationToken cancel)
    {
        // During another program's long read, each try would lengthen the log, and emptying it would hold up writes.
        if (!await CheckpointAsync("PASSIVE", cancel))
        {
            return false;
        }

        await rewrite.RunAsync(cancel);
        return await CheckpointAsync("PASSIVE", cancel) && await CheckpointAsync("TRUNCATE", cancel);
    }

    public void Dispose()
    {
        reader.Dispose();
        writer.Dispose();
    }

    /// <summary>A checkpoint tells if it was blocked, the log's pages, and how many of them the file has.</summary>
    private static bool IsCaughtUp(SqliteCommand checkpoint)
    {
        using SqliteDataReader row = checkpoint.ExecuteReader();
        return row.Read() && row.GetInt64(0) == 0 && row.GetInt64(1) == row.GetInt64(2);
    }

    /// <summary>Copies the log into the file. False where readers have stood in the way of ten tries.</summary>
    private async Task<bool> CheckpointAsync(string mode, CancellationToken cancel)
    {
        for (int look = 1; !await writer.RunAsync($"PRAGMA wal_checkpoint({mode})", [], IsCaughtUp, cancel); look++)
        {
            if (look == 10)
            {
                return false;
            }

            await Task.Delay(TimeSpan.FromMilliseconds(20), TimeProvider.System, cancel);
        }

        return true;
    }

    private async Task<long?> WriteAsync(string sql, object[] values, CancellationToken cancel)
    {
        long version = Document.NewVersion();
        return await writer.WriteAsync(sql, [version, .. values], cancel) == 1 ? version : null;
    }

    private Task<IReadOnlyList<T>> SelectAsync<T>(
        string columns, KeyRange range, int most, Func<SqliteDataReader, T> read, CancellationToken cancel)
    {
        string sql = $"SELECT {columns} FROM documents WHERE {InRange} ORDER BY key";
        return reader.RunAsync<IReadOnlyList<T>>(sql, [range.From, range.Before], Rows, cancel);

        List<T> Rows(SqliteCommand command)
        {
            using SqliteDataReader rows = command.ExecuteReader();
            List<T> found = [];
            while (found.Count < most && rows.Read())
            {
                found.Add(read(rows));
            }

            return found;
        }
    }
}
