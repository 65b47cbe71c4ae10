namespace Hhc.Infra.Storage;

/// <summary>
/// Moves a file's documents to new pages and has the old ones overwritten, in steps so short that other writes go on
/// between them. A round copies the table to "fresh", which triggers keep up to date, swaps the two, and empties the
/// old one, now "spent". Each step is a transaction that finds its task in the file, so several processes can share a
/// round, and any of them can finish one that a crash has cut off.
/// </summary>
internal sealed class SqliteRewrite(SqliteLine writer, string path)
{
    private const string Begin = $"""
        CREATE TABLE fresh ({SqliteStore.Columns});
        CREATE TRIGGER fresh_insert AFTER INSERT ON documents BEGIN
            INSERT INTO fresh VALUES (new.key, new.version, new.body);
        END;
        CREATE TRIGGER fresh_update AFTER UPDATE ON documents BEGIN
            UPDATE fresh SET version = new.version, body = new.body WHERE key = new.key;
        END;
        CREATE TRIGGER fresh_delete AFTER DELETE ON documents BEGIN
            DELETE FROM fresh WHERE key = old.key;
        END;
        UPDATE rewrite SET begun = begun + 1, copied = '';
        """;

    /// <summary>A round that is under way may have copied what has been deleted since, so it does not count.</summary>
    public async Task RunAsync(CancellationToken cancel)
    {
        long round = await writer.TransactAsync(NextRound, cancel);
        while (true)
        {
            long began = TimeProvider.System.GetTimestamp();
            if (await writer.TransactAsync(() => Step(round), cancel))
            {
                return;
            }

            // Other processes poll for the file's lock, so it is left free for as long as it was held.
            await Task.Delay(TimeProvider.System.GetElapsedTime(began), TimeProvider.System, cancel);
        }
    }

    private long NextRound()
    {
        writer.Script("""
            CREATE TABLE IF NOT EXISTS rewrite (begun INTEGER NOT NULL, ended INTEGER NOT NULL, copied TEXT NOT NULL);
            INSERT INTO rewrite SELECT 0, 0, '' WHERE NOT EXISTS (SELECT 1 FROM rewrite);
            """);
        return Value<long>("SELECT begun + 1 FROM rewrite");
    }

    /// <summary>True once the round has ended.</summary>
    private bool Step(long round)
    {
        if (Value<long>("SELECT ended FROM rewrite") >= round)
        {
            return true;
        }

        if (HasTable("spent"))
        {
            EmptySome();
        }
        else if (HasTable("fresh"))
        {
            CopySome();
        }
        else
        {
            RequireRoom();
            writer.Script(Begin);
        }

        return false;
    }

    private void CopySome()
    {
        KeyRange rest = KeyRange.All with { From = Value<string>("SELECT copied FROM rewrite") };
        KeyRange some = writer.FirstBatch("documents", rest);
        writer.Execute(
            $"INSERT OR IGNORE INTO fresh SELECT * FROM documents WHERE {SqliteStore.InRange}",
            [some.From, some.Before]);
        writer.Execute("UPDATE rewrite SET copied = $1", [some.Before]);
        if (some == rest)
        {
            Swap();
        }
    }

    /// <summary>Triggers that an administrator has added would go with the old table, so they are made again.</summary>
    private void Swap()
    {
        writer.Script("DROP TRIGGER fresh_insert; DROP TRIGGER fresh_update; DROP TRIGGER fresh_delete;");
        const string triggers = "FROM sqlite_schema WHERE type = 'trigger' AND tbl_name = 'documents'";
        writer.Script($"""
            {Value<string>($"SELECT coalesce(group_concat(format('DROP TRIGGER \"%w\";', name), ''), '') {triggers}")}
            ALTER TABLE documents RENAME TO spent;
            ALTER TABLE fresh RENAME TO documents;
            {Value<string>($"SELECT coalesce(group_concat(sql, ';'), '') {triggers}")}
            """);
    }

    private void EmptySome()
    {
        KeyRange some = writer.FirstBatch("spent", KeyRange.All);
        writer.Execute($"DELETE FROM spent WHERE {SqliteStore.InRange}", [some.From, some.Before]);
        if (some == KeyRange.All)
        {
            writer.Script("DROP TABLE spent; UPDATE rewrite SET ended = begun, copied = '';");
        }
    }

    /// <summary>A copy that filled the disk would stop every other write.</summary>
    private void RequireRoom()
    {
        long growth = Value<long>("""
            SELECT (page_count - 2 * freelist_count) * page_size
            FROM pragma_page_count, pragma_freelist_count, pragma_page_size
            """);
        if (growth > new DriveInfo(Path.GetDirectoryName(Path.GetFullPath(path))!).AvailableFreeSpace)
        {
            throw new StoreException($"{path}: an erasure needs {(growth >> 20) + 1} MiB of free space on its disk.");
        }
    }

    private bool HasTable(string name) =>
        Value<long>("SELECT count(*) FROM sqlite_schema WHERE type = 'table' AND name = $1", name) > 0;

    private T Value<T>(string sql, params object[] values) =>
        writer.Run(sql, values, command => (T)command.ExecuteScalar()!);
}
