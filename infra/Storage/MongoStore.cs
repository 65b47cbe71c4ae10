using System.Security.Authentication;
using Hhc.Infra.Hosting;
using MongoDB.Bson;
using MongoDB.Driver;

namespace Hhc.Infra.Storage;

/// <summary>One collection of a MongoDB database. A standalone server will do.</summary>
internal sealed class MongoStore : IDocumentStore
{
    /// <summary>The longest that a call takes. The driver by itself would wait for ever for a silent server.</summary>
    public static readonly TimeSpan Deadline = TimeSpan.FromSeconds(15);

    private static readonly FilterDefinitionBuilder<BsonDocument> Where = Builders<BsonDocument>.Filter;

    private readonly MongoClient client;
    private readonly IMongoCollection<BsonDocument> documents;
    private readonly TimeProvider clock;

    /// <param name="url">The server. A database named in it is the prefix of the services' databases.</param>
    /// <param name="name">The rest of the database's name.</param>
    /// <param name="durable">Whether only what is journalled on a majority counts as written, and is read.</param>
    /// <param name="tls">Judges the server's certificate, where the address asks for TLS.</param>
    /// <param name="clock">Times the calls.</param>
    public MongoStore(string url, string name, bool durable, Tls? tls, TimeProvider clock)
    {
        MongoUrl address = Parse(url);
        this.clock = clock;
        client = new MongoClient(SettingsFor(address, durable, tls));
        documents =
            client.GetDatabase($"{address.DatabaseName ?? "hhc"}-{name}").GetCollection<BsonDocument>("documents");
    }

    /// <summary>The address cannot weaken these: what was acknowledged or read must outlast a failover.</summary>
    public static MongoClientSettings SettingsFor(MongoUrl address, bool durable, Tls? tls)
    {
        MongoClientSettings settings = MongoClientSettings.FromUrl(address);
        settings.ServerSelectionTimeout = TimeSpan.FromSeconds(5);
        settings.ReadPreference = ReadPreference.Primary;
        settings.ReadConcern = durable ? ReadConcern.Majority : ReadConcern.Local;
        settings.WriteConcern = durable
            ? WriteConcern.WMajority.With(journal: true, wTimeout: TimeSpan.FromSeconds(10))
            : WriteConcern.W1;
        if (tls is not null && settings is { UseTls: true, AllowInsecureTls: false })
        {
            settings.SslSettings ??= new SslSettings();
            settings.SslSettings.ServerCertificateValidationCallback = tls.Accepts;
        }

        return settings;
    }

    public async Task<Document?> GetAsync(string key, CancellationToken cancel) =>
        (await ListAsync(KeyRange.Only(key), 1, cancel)).SingleOrDefault();

    public async Task<long?> VersionAsync(string key, CancellationToken cancel) =>
        (await FindAsync(KeyRange.Only(key), 1, withBody: false, cancel)).SingleOrDefault()?["version"].AsInt64;

    /// <summary>A key that is taken by a write which no majority has yet may come free again, so that throws.</summary>
    public Task<long?> InsertAsync(string key, byte[] body, CancellationToken cancel) => GuardAsync<long?>(
        async limit =>
        {
            long version = Document.NewVersion();
            try
            {
                await documents.InsertOneAsync(Row(key, version, body), null, limit);
                return version;
            }
            catch (MongoWriteException error)
                when (error is { WriteError.Category: ServerErrorCategory.DuplicateKey, WriteConcernError: null })
            {
                return null;
            }
        },
        cancel);

    public Task<long?> ReplaceAsync(string key, long version, byte[] body, CancellationToken cancel) =>
        GuardAsync<long?>(
            async limit =>
            {
                long next = Document.NewVersion();
                FilterDefinition<BsonDocument> unchanged = Where.Eq("_id", key) & Where.Eq("version", version);
                ReplaceOneResult result =
                    await documents.ReplaceOneAsync(unchanged, Row(key, next, body), cancellationToken: limit);
                return result.MatchedCount == 1 ? next : null;
            },
            cancel);

    public async Task<IReadOnlyList<Document>> ListAsync(KeyRange range, int most, CancellationToken cancel) =>
    [
        .. (await FindAsync(range, most, withBody: true, cancel))
            .Select(row => new Document(row["_id"].AsString, row["version"].AsInt64, row["body"].AsByteArray)),
    ];

    public async Task<IReadOnlyList<string>> KeysAsync(KeyRange range, int most, CancellationToken cancel) =>
        [.. (await FindAsync(range, most, withBody: false, cancel)).Select(row => row["_id"].AsString)];

    public Task DeleteAsync(KeyRange range, CancellationToken cancel) =>
        GuardAsync(limit => documents.DeleteManyAsync(Within(range), limit), cancel);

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

    private async Task<T> GuardAsync<T>(Func<CancellationToken, Task<T>> call, CancellationToken cancel)
    {
        using var limit = new TimeLimit(clock, Deadline, cancel);
        try
        {
            return await call(limit.Token).WaitAsync(limit.Token);
        }
        catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
        {
            throw new StoreException($"MongoDB did not answer within {Deadline.TotalSeconds} s.");
        }
        catch (Exception error) when (CauseOf(error) is { } cause)
        {
            throw new StoreException(cause, error);
        }
    }

    /// <summary>Null for an error that is not the server's. The driver's own messages could quote a document.</summary>
    private string? CauseOf(Exception error) => error switch
    {
        MongoAuthenticationException => "MongoDB refused the login. Check the user, password and authSource.",
        TimeoutException when client.Cluster.Description.Servers.Any(server =>
            server.HeartbeatException?.InnerException is AuthenticationException) =>
            "MongoDB's certificate is not trusted. Check its dates, its host name and HHC_TLS_CA.",
        TimeoutException => "MongoDB cannot be reached, or has no primary.",

        // Driver 3.14 fails so when no majority had a write, and its retry then found no primary.
        ArgumentNullException { ParamName: "connectionId" } => "MongoDB lost its primary during a write.",
        MongoException => $"MongoDB did not answer as asked ({error.GetType().Name}).",
        _ => null,
    };

    private Task<List<BsonDocument>> FindAsync(KeyRange range, int most, bool withBody, CancellationToken cancel)
    {
        IFindFluent<BsonDocument, BsonDocument> rows =
            documents.Find(Within(range)).Sort(new BsonDocument("_id", 1)).Limit(most);
        return GuardAsync((withBody ? rows : rows.Project(new BsonDocument("version", 1))).ToListAsync, cancel);
    }
}
