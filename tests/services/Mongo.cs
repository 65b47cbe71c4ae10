using MongoDB.Driver;

namespace Hhc.Services.Tests;

/// <summary>Databases of one test on the server that HHC_TEST_MONGODB names. Disposing drops them.</summary>
internal sealed class Mongo : IDisposable
{
    private static readonly string? Server = Environment.GetEnvironmentVariable("HHC_TEST_MONGODB");

    private readonly string prefix = $"test-{Guid.NewGuid():N}";

    public static bool IsThere => !string.IsNullOrEmpty(Server);

    /// <summary>A value for HHC_STORE. Asking for it skips the test where there is no server.</summary>
    public string Url
    {
        get
        {
            Assert.SkipUnless(IsThere, "HHC_TEST_MONGODB names no server.");
            var address = new MongoUrlBuilder(Server);
            address.AuthenticationSource ??= address.Username is null ? null : address.DatabaseName ?? "admin";
            address.DatabaseName = prefix;
            return address.ToString();
        }
    }

    public void Dispose()
    {
        if (IsThere)
        {
            using var client = new MongoClient(Server);
            client.ListDatabaseNames().ToList()
                .FindAll(name => name.StartsWith(prefix, StringComparison.Ordinal))
                .ForEach(name => client.DropDatabase(name));
        }
    }
}
