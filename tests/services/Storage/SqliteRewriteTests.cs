using System.Text;
using Hhc.Infra.Storage;
using Hhc.Services.Tests.Data;
using Microsoft.Data.Sqlite;

namespace Hhc.Services.Tests.Storage;

public sealed class SqliteRewriteTests : IDisposable
{
    private const string Secret = "!secret!";
    private const int Documents = 3000;

    private readonly Folder folder = new();
    private readonly Random random = new(1);
    private readonly SortedDictionary<string, string> expected = new(StringComparer.Ordinal);

    [Fact]
    public async Task Two_replicas_shred_at_once_and_no_write_made_meanwhile_is_lost()
    {
        using SqliteStore one = Open(), other = Open();
        await FillAsync(one);
        await one.DeleteAsync(KeyRange.Under("gone"), default);
        Sql("PRAGMA wal_checkpoint(TRUNCATE)");
        Assert.Equal(["test"], StoreBytes.Of(folder).Holding(Secret));

        Task shredding = Task.WhenAll(Task.Run(() => ShredAsync(one)), Task.Run(() => ShredAsync(other)));
        for (int write = 0; !shredding.IsCompleted; write++)
        {
            await WriteAsync(write % 2 == 0 ? one : other, $"kept/{random.Next(Documents)}");
            await Task.Delay(1);
        }

        await shredding;
        await AssertWholeAndCleanAsync(other);
    }

    [Theory]
    [InlineData("fresh")]
    [InlineData("spent")]
    public async Task Rewrite_that_was_cut_off_is_finished_and_what_was_deleted_since_goes_too(string table)
    {
        using (SqliteStore crashed = Open())
        {
            await crashed.ShredAsync("d", default);
            await FillAsync(crashed);
            Sql($"""
                CREATE TRIGGER crash BEFORE UPDATE ON rewrite
                WHEN {(table == "fresh" ? "new.copied > 'kept/5'" : "new.ended > old.ended")}
                BEGIN SELECT RAISE(ABORT, 'crash'); END
                """);
            await Assert.ThrowsAsync<StoreException>(() => crashed.ShredAsync("d", default));
            Assert.NotEqual(0L, Sql($"SELECT count(*) FROM {table}"));
            Sql("DROP TRIGGER crash");
        }

        using SqliteStore store = Open();
        for (int number = 0; number < Documents; number += 17)
        {
            await WriteAsync(store, $"kept/{number}");
        }

        await store.DeleteAsync(KeyRange.Under("gone"), default);
        await ShredAsync(store);

        await AssertWholeAndCleanAsync(store);
    }

    public void Dispose() => folder.Dispose();

    private static Task ShredAsync(IDocumentStore store) =>
        Eventually.TrueAsync(() => store.ShredAsync("d", default), () => "the shredding");

    private SqliteStore Open() => new(folder["test.db"], durable: false);

    /// <summary>Documents that grow make their pages split, which leaves copies of their neighbours behind.</summary>
    private async Task FillAsync(SqliteStore store)
    {
        string secret = string.Concat(Enumerable.Repeat(Secret, 20));
        Dictionary<string, long> versions = [];
        for (int number = 0; number < Documents; number++)
        {
            bool isSecret = random.Next(2) == 0;
            string key = $"{(isSecret ? "gone" : "kept")}/{number}";
            byte[] body = Encoding.UTF8.GetBytes(isSecret ? secret : "-");
            versions[key] = (await store.InsertAsync(key, body, default))!.Value;
        }

        string[] kept = [.. versions.Keys.Where(key => key.StartsWith("kept", StringComparison.Ordinal))];
        foreach (string key in kept.Concat(kept).OrderBy(_ => random.Next()))
        {
            expected[key] = new string('-', random.Next(1200));
            byte[] body = Encoding.UTF8.GetBytes(expected[key]);
            versions[key] = (await store.ReplaceAsync(key, versions[key], body, default))!.Value;
        }
    }

    /// <summary>Inserts, replaces or deletes.</summary>
    private async Task WriteAsync(SqliteStore store, string key)
    {
        expected[key] = $"written {random.Next()}";
        byte[] body = Encoding.UTF8.GetBytes(expected[key]);
        if (await store.VersionAsync(key, default) is not { } version)
        {
            Assert.NotNull(await store.InsertAsync(key, body, default));
        }
        else if (random.Next(2) == 0)
        {
            Assert.NotNull(await store.ReplaceAsync(key, version, body, default));
        }
        else
        {
            await store.DeleteAsync(KeyRange.Only(key), default);
            expected.Remove(key);
        }
    }

    private async Task AssertWholeAndCleanAsync(SqliteStore store)
    {
        Assert.Equal(
            expected.Select(pair => (pair.Key, pair.Value)),
            (await store.ListAsync(KeyRange.All, int.MaxValue, default))
                .Select(document => (document.Key, Encoding.UTF8.GetString(document.Body))));
        Assert.Empty(StoreBytes.Of(folder).Holding(Secret, "gone/"));
        Assert.Equal("ok", Sql("PRAGMA integrity_check"));
    }

    private object? Sql(string sql)
    {
        using var connection = new SqliteConnection($"Data Source={folder["test.db"]};Pooling=False");
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        return command.ExecuteScalar();
    }
}
