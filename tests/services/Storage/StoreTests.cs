using Hhc.Infra.Storage;
using Hhc.Services.Tests.Data;
using Microsoft.Data.Sqlite;

namespace Hhc.Services.Tests.Storage;

public sealed class SqliteStoreTests : StoreContract
{
    [Fact]
    public void File_of_a_newer_release_is_refused_untouched()
    {
        using (var connection = new SqliteConnection($"Data Source={Folder["test.db"]};Pooling=False"))
        {
            connection.Open();
            using var command = new SqliteCommand("PRAGMA user_version = 2", connection);
            command.ExecuteNonQuery();
        }

        byte[] before = File.ReadAllBytes(Folder["test.db"]);

        Assert.Throws<NewerFormatException>(Open);
        Assert.Equal(before, File.ReadAllBytes(Folder["test.db"]));
    }

    [Fact]
    public async Task Shredding_waits_for_another_programs_read_and_then_leaves_no_deleted_byte()
    {
        using IDocumentStore store = Open();
        await store.InsertAsync("gone/d", Bytes("a secret"), default);
        using (var connection = new SqliteConnection($"Data Source={Folder["test.db"]};Pooling=False"))
        {
            connection.Open();
            using var command = new SqliteCommand("SELECT key FROM documents", connection);
            using SqliteDataReader reading = command.ExecuteReader();
            await store.DeleteAsync(KeyRange.Under("gone"), default);

            Assert.False(await store.ShredAsync("d", default));
            Assert.Equal(["test"], StoreBytes.Of(Folder).Holding("a secret"));
        }

        Assert.True(await store.ShredAsync("d", default));
        Assert.Empty(StoreBytes.Of(Folder).Holding("a secret"));
    }

    private protected override IDocumentStore Open() => Stores.Open(Folder.Path, "test", durable: true);
}

/// <summary>The contract again, with pieces so small that every document is in several.</summary>
public sealed class PiecedStoreTests : StoreContract
{
    private protected override int LargeBytes => 1000;

    [Fact]
    public async Task No_piece_outlives_its_document()
    {
        using IDocumentStore store = Open();
        using SqliteStore file = OpenFile();
        long version = (await store.InsertAsync("a", Bytes("1234567890"), default))!.Value;
        await store.InsertAsync("a", Bytes("a loser of the race"), default);
        await store.ReplaceAsync("a", version, Bytes("12345"), default);

        // The document itself, and 5 bytes in pieces of 4.
        Assert.Equal(3, (await file.KeysAsync(KeyRange.All, 100, default)).Count);
        await store.DeleteAsync(KeyRange.Only("a"), default);
        Assert.Empty(await file.KeysAsync(KeyRange.All, 100, default));
    }

    [Fact]
    public async Task Shredding_leaves_the_pieces_of_a_write_that_may_be_under_way()
    {
        using IDocumentStore store = Open();
        using SqliteStore file = OpenFile();
        string piece = $"~plan/d {StoreKey.Number(DateTimeOffset.UtcNow.ToUnixTimeSeconds())}-new/000000000000";
        await file.InsertAsync(piece, Bytes("1234"), default);

        Assert.False(await store.ShredAsync("d", default));
        Assert.True(await store.ShredAsync("other", default));
        Assert.NotNull(await file.VersionAsync(piece, default));
    }

    private protected override IDocumentStore Open() => new PiecedStore(OpenFile(), TimeProvider.System, pieceBytes: 4);

    private SqliteStore OpenFile() => new(Folder["test.db"], durable: false);
}
