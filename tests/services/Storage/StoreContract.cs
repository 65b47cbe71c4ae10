using System.Text;
using Hhc.Infra.Storage;

namespace Hhc.Services.Tests.Storage;

/// <summary>What every store must do. Two are opened on the same database, as two replicas would.</summary>
public abstract class StoreContract : IDisposable
{
    private readonly Lazy<IDocumentStore> one;
    private readonly Lazy<IDocumentStore> other;

    private protected StoreContract() => (one, other) = (new(Open), new(Open));

    private protected Folder Folder { get; } = new();

    private IDocumentStore Store => one.Value;

    private IDocumentStore Replica => other.Value;

    [Fact]
    public async Task Second_insert_of_a_key_changes_nothing()
    {
        long? version = await Store.InsertAsync("a", Bytes("the first body"), default);

        Assert.Null(await Replica.InsertAsync("a", Bytes("the second body"), default));
        Assert.Equal("the first body", await TextAsync("a"));
        Assert.Equal(version, await Replica.VersionAsync("a", default));
    }

    [Fact]
    public async Task Replace_takes_only_the_current_version()
    {
        long first = (await Store.InsertAsync("a", Bytes("the first body"), default))!.Value;
        long? second = await Store.ReplaceAsync("a", first, Bytes("the second body"), default);

        Assert.Null(await Replica.ReplaceAsync("a", first, Bytes("the third body"), default));
        Assert.Null(await Replica.ReplaceAsync("b", first, Bytes("the fourth body"), default));
        Assert.Equal(second, (await Replica.GetAsync("a", default))!.Version);
        Assert.Equal("the second body", await TextAsync("a"));
        Assert.Null(await Store.GetAsync("b", default));
    }

    [Fact]
    public async Task Version_of_a_deleted_document_does_not_fit_its_successor()
    {
        long old = (await Store.InsertAsync("a", Bytes("old"), default))!.Value;
        await Store.DeleteAsync(KeyRange.Only("a"), default);
        await Store.InsertAsync("a", Bytes("new"), default);

        Assert.Null(await Store.ReplaceAsync("a", old, Bytes("stale"), default));
    }

    [Fact]
    public async Task Of_many_racing_inserts_exactly_one_wins()
    {
        IDocumentStore[] stores = [Store, Replica];
        long?[] versions = await Task.WhenAll(Enumerable.Range(0, 16)
            .Select(racer =>
                Task.Run(() => stores[racer % 2].InsertAsync("a", Bytes($"the body of {racer}"), default))));

        int winner = Assert.Single(Enumerable.Range(0, 16), racer => versions[racer] is not null);
        Assert.Equal($"the body of {winner}", await TextAsync("a"));
    }

    [Fact]
    public async Task Numbers_are_listed_in_order_and_deleted_by_range()
    {
        KeyRange log = KeyRange.Under("log");
        foreach (int number in new[] { 10, 9, 100, 2 })
        {
            await Store.InsertAsync(log.From + StoreKey.Number(number), Bytes($"the number {number}"), default);
        }

        Assert.Equal(
            ["the number 9", "the number 10"],
            (await Store.ListAsync(log.Above(2), 2, default))
                .Select(document => Encoding.UTF8.GetString(document.Body)));
        await Store.DeleteAsync(log.Through(10), default);
        Assert.Equal(["log/000000000100"], await Replica.KeysAsync(KeyRange.All, 10, default));
    }

    [Fact]
    public async Task Odd_ids_stay_apart_and_within_their_segment()
    {
        string[] ids = ["a", "A", "a/b", "a%2Fb", "a b", "..", "a_", "~", "'; --", "$ne", "città", "a\0", "😀"];
        foreach (string id in ids)
        {
            Assert.NotNull(await Store.InsertAsync(StoreKey.Of("of", id, "x"), Bytes(id), default));
        }

        foreach (string id in ids)
        {
            Document only = Assert.Single(await Store.ListAsync(KeyRange.Under("of", id), 10, default));
            Assert.Equal((id, id), (StoreKey.Segment(only.Key, 1), Encoding.UTF8.GetString(only.Body)));
        }
    }

    [Fact]
    public async Task Large_document_comes_back_whole()
    {
        byte[] body = new byte[LargeBytes];
        new Random(1).NextBytes(body);
        await Store.InsertAsync("a", body, default);

        Document read = (await Replica.GetAsync("a", default))!;
        Assert.True(body.AsSpan().SequenceEqual(read.Body));
        await Store.DeleteAsync(KeyRange.Only("a"), default);
        Assert.Null(await Replica.GetAsync("a", default));
    }

    [Fact]
    public async Task Document_of_a_newer_format_is_refused_and_left_as_it_is()
    {
        const string newer = """{"format":2,"value":{"made":"later"}}""";
        await Store.InsertAsync("a", Bytes(newer), default);

        await Assert.ThrowsAsync<NewerFormatException>(() => Store.AdvanceAsync("a", 5L, number => number, default));
        Assert.Equal(newer, await TextAsync("a"));
    }

    public void Dispose()
    {
        if (one.IsValueCreated)
        {
            Store.DeleteAsync(KeyRange.All, default).Wait();
            Store.Dispose();
        }

        if (other.IsValueCreated)
        {
            Replica.Dispose();
        }

        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>More than a MongoDB document can hold.</summary>
    private protected virtual int LargeBytes => 17 << 20;

    private protected static byte[] Bytes(string text) => Encoding.UTF8.GetBytes(text);

    private protected abstract IDocumentStore Open();

    private async Task<string> TextAsync(string key) =>
        Encoding.UTF8.GetString((await Replica.GetAsync(key, default))!.Body);
}
