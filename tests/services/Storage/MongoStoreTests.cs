using System.Net;
using System.Net.Sockets;
using Hhc.Infra.Storage;
using Microsoft.Extensions.Time.Testing;
using MongoDB.Driver;

namespace Hhc.Services.Tests.Storage;

public sealed class MongoStoreTests(MongoStoreTests.Server server)
    : StoreContract, IClassFixture<MongoStoreTests.Server>
{
    [Fact]
    public void Record_is_written_to_and_read_from_a_majority_whatever_the_address_asks()
    {
        var weak = new MongoUrl("mongodb://127.0.0.1/?w=0&readConcernLevel=local&readPreference=secondary");

        MongoClientSettings settings = MongoStore.SettingsFor(weak, durable: true, tls: null);

        Assert.Equal((ReadConcern.Majority, ReadPreference.Primary), (settings.ReadConcern, settings.ReadPreference));
        Assert.Equal(new WriteConcern("majority", TimeSpan.FromSeconds(10), journal: true), settings.WriteConcern);
        Assert.Equal(WriteConcern.W1, MongoStore.SettingsFor(weak, durable: false, tls: null).WriteConcern);
    }

    [Fact]
    public async Task Every_call_to_a_silent_socket_fails_at_its_deadline()
    {
        using var silent = new TcpListener(IPAddress.Loopback, 0);
        silent.Start();
        var clock = new FakeTimeProvider();
        using var store = new MongoStore($"mongodb://{silent.LocalEndpoint}", "test", durable: true, null, clock);
        Func<Task>[] calls =
        [
            () => store.GetAsync("a", default),
            () => store.VersionAsync("a", default),
            () => store.InsertAsync("a", [], default),
            () => store.ReplaceAsync("a", 1, [], default),
            () => store.ListAsync(KeyRange.All, 1, default),
            () => store.KeysAsync(KeyRange.All, 1, default),
            () => store.DeleteAsync(KeyRange.All, default),
        ];

        foreach (Func<Task> call in calls)
        {
            Task waiting = call();
            clock.Advance(TimeSpan.FromSeconds(15));

            StoreException late = await Assert.ThrowsAsync<StoreException>(() => waiting);
            Assert.Equal("MongoDB did not answer within 15 s.", late.Message);
        }

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => store.GetAsync("a", new(canceled: true)));
    }

    [Fact]
    public async Task Refused_login_is_named_without_the_password()
    {
        var address = new MongoUrlBuilder(server.Databases.Url) { Username = "nobody", Password = "wrong-one" };
        using IDocumentStore store = Stores.Open($"{address}", "test", durable: true);

        StoreException refused = await Assert.ThrowsAsync<StoreException>(() => store.GetAsync("a", default));

        Assert.Equal("MongoDB refused the login. Check the user, password and authSource.", refused.Message);
    }

    private protected override IDocumentStore Open() => Stores.Open(server.Databases.Url, "test", durable: true);

    /// <summary>The tests share a database, which each leaves empty.</summary>
    public sealed class Server : IDisposable
    {
        internal Mongo Databases { get; } = new();

        public void Dispose() => Databases.Dispose();
    }
}
