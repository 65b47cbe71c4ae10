using Microsoft.Data.Sqlite;

namespace Hhc.Infra.Storage;

/// <summary>One SQLite file, which several processes of one machine may share.</summary>
internal sealed class SqliteStore : IDocumentStore
{
    private const int Schema = 1;
    private const string InRange = "key >= $1 AND key < $2";

    // Readers have their own connection, so that they never wait for a writer's flush.
    private readonly SqliteLine reader;
    private readonly SqliteLine writer;

    /// <param name="path">The file, which is made if it is missing.</param>
    /// <param name="durable">Whether a write must outlive a power cut, and not only the process.</param>
    public SqliteStore(string path, bool durable)
    {
        writer = new SqliteLine(path);
        reader = new SqliteLine(path);
        try
        {
            long schema = writer.Run("PRAGMA user_version", [], command => (long)command.ExecuteScalar()!);
            if (schema > Schema)
            {
                throw new NewerFormatException(path, (int)schema);
            }

            // Deleted rows are overwritten, so that erased data leaves the file.
            string setUp = $"""
                PRAGMA journal_mode = WAL;
                PRAGMA synchronous = {(durable ? "FULL" : "NORMAL")};
                PRAGMA secure_delete = ON;
                PRAGMA journal_size_limit = 16777216;
                """;
            string create = $"""
                CREATE TABLE IF NOT EXISTS documents (
                    key TEXT PRIMARY KEY, version INTEGER NOT NULL, body BLOB NOT NULL);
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

    public Task DeleteAsync(KeyRange range, CancellationToken cancel) =>
        writer.WriteAsync($"DELETE FROM documents WHERE {InRange}", [range.From, range.Before], cancel);

    /// <summary>
    /// Overwriting deleted rows is not enough: a page that was split keeps copies of the rows that moved, and the log
    /// keeps old pages. So the file is written anew, and the log is emptied once no reader needs it.
    /// </summary>
    public async Task<bool> ShredAsync(Func<string, bool> isWanted, CancellationToken cancel)
    {
        // Another program's long read would hold up every write below, and each try would lengthen the log.
        for (int look = 1; !await writer.RunAsync("PRAGMA wal_checkpoint(PASSIVE)", [], IsCaughtUp, cancel); look++)
        {
            if (look == 10)
            {
                return false;
            }

            await Task.Delay(TimeSpan.FromMilliseconds(20), TimeProvider.System, cancel);
        }

        await writer.RunAsync("VACUUM", [], command => command.ExecuteNonQuery(), cancel);
        return await writer.RunAsync("PRAGMA wal_checkpoint(TRUNCATE)", [], IsCaughtUp, cancel);

        // A checkpoint tells whether it was blocked, the pages in the log, and how many of those are in the file.
        static bool IsCaughtUp(SqliteCommand checkpoint)
        {
            using SqliteDataReader row = checkpoint.ExecuteReader();
            return row.Read() && row.GetInt64(0) == 0 && row.GetInt64(1) == row.GetInt64(2);
        }
    }

    public void Dispose()
    {
        reader.Dispose();
        writer.Dispose();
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
