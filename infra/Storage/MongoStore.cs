using Hhc.Infra.Hosting;
using MongoDB.Bson;
using MongoDB.Driver;

namespace Hhc.Infra.Storage;

/// <summary>One collection of a MongoDB database. A standalone server will do.</summary>
internal sealed class MongoStore : IDocumentStore
{
    private static readonly FilterDefinitionBuilder<BsonDocument> Where = Builders<BsonDocument>.Filter;

    private readonly MongoClient client;
    private readonly IMongoCollection<BsonDocument> documents;

    /// <param name="url">The server. A database named in it is the prefix of the services' databases.</param>
    /// <param name="name">The rest of the database's name.</param>
    /// <param name="durable">Whether a write must be journalled on a majority before it counts.</param>
    /// <param name="tls">Judges the server's certificate, where the address asks for TLS.</param>
    public MongoStore(string url, string name, bool durable, Tls? tls)
    {
        MongoUrl address = Parse(url);
        MongoClientSettings settings = MongoClientSettings.FromUrl(address);
        settings.ServerSelectionTimeout = TimeSpan.FromSeconds(5);
        settings.ReadPreference = ReadPreference.Primary;
        settings.WriteConcern = durable ? WriteConcern.WMajority.With(journal: true) : WriteConcern.W1;
        if (tls is not null && settings is { UseTls: true, AllowInsecureTls: false })
        {
            settings.SslSettings ??= new SslSettings();
            settings.SslSettings.ServerCertificateValidationCallback = tls.Accepts;
        }

        client = new MongoClient(settings);
        documents =
            client.GetDatabase($"{address.DatabaseName ?? "hhc"}-{name}").GetCollection<BsonDocument>("documents");
    }

    public async Task<Document?> GetAsync(string key, CancellationToken cancel) =>
        (await ListAsync(KeyRange.Only(key), 1, cancel)).SingleOrDefault();

    public async Task<long?> VersionAsync(string key, CancellationToken cancel) =>
        (await FindAsync(KeyRange.Only(key), 1, withBody: false, cancel)).SingleOrDefault()?["version"].AsInt64;

    public Task<long?> InsertAsync(string key, byte[] body, CancellationToken cancel) => GuardAsync<long?>(async () =>
    {
        long version = Document.NewVersion();
        try
        {
            await documents.InsertOneAsync(Row(key, version, body), null, cancel);
            return version;
        }
        catch (MongoWriteException error) when (error.WriteError?.Category == ServerErrorCategory.DuplicateKey)
        {
            return null;
        }
    });

    public Task<long?> ReplaceAsync(string key, long version, byte[] body, CancellationToken cancel) =>
        GuardAsync<long?>(async () =>
        {
            long next = Document.NewVersion();
            ReplaceOneResult result = await documents.ReplaceOneAsync(
                Where.Eq("_id", key) & Where.Eq("version", version), Row(key, next, body), cancellationToken: cancel);
            return result.MatchedCount == 1 ? next : null;
        });

    public async Task<IReadOnlyList<Document>> ListAsync(KeyRange range, int most, CancellationToken cancel) =>
    [
        .. (await FindAsync(range, most, withBody: true, cancel))
            .Select(row => new Document(row["_id"].AsString, row["version"].AsInt64, row["body"].AsByteArray)),
    ];

    public async Task<IReadOnlyList<string>> KeysAsync(KeyRange range, int most, CancellationToken cancel) =>
        [.. (await FindAsync(range, most, withBody: false, cancel)).Select(row => row["_id"].AsString)];

    public Task DeleteAsync(KeyRange range, CancellationToken cancel) =>
        GuardAsync(() => documents.DeleteManyAsync(Within(range), cancel));

    public void Dispose() => client.Dispose();

    /// <summary>The driver's own message would repeat the address.</summary>
    private static MongoUrl Parse(string url)
    {
        try
        {
            return new MongoUrl(url);
        }
        catch (Exception error) when (error is MongoConfigurationException or FormatException or ArgumentException)
        {
            throw new SettingException(
                "HHC_STORE is no MongoDB address. Write it as mongodb://user:password@host:port.");
        }
    }

    private static BsonDocument Row(string key, long version, byte[] body) =>
        new() { ["_id"] = key, ["version"] = version, ["body"] = body };

    private static FilterDefinition<BsonDocument> Within(KeyRange range) =>
        Where.Gte("_id", range.From) & Where.Lt("_id", range.Before);

    private static async Task<T> GuardAsync<T>(Func<Task<T>> call)
    {
        try
        {
            return await call();
        }
        catch (Exception error) when (error is MongoException or TimeoutException)
        {
            throw new StoreException($"MongoDB did not answer as asked ({error.GetType().Name}).", error);
        }
    }

    private Task<List<BsonDocument>> FindAsync(KeyRange range, int most, bool withBody, CancellationToken cancel)
    {
        IFindFluent<BsonDocument, BsonDocument> rows =
            documents.Find(Within(range)).Sort(new BsonDocument("_id", 1)).Limit(most);
        return GuardAsync(() => (withBody ? rows : rows.Project(new BsonDocument("version", 1))).ToListAsync(cancel));
    }
}
