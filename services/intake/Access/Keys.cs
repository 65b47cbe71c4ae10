using System.Security.Cryptography;
using System.Text;

namespace Hhc.Services.Intake.Access;

/// <summary>Whoever holds one key.</summary>
/// <param name="Name">Stands in the change log beside what they changed.</param>
/// <param name="CanWrite">False for a key that may only look.</param>
/// <param name="Fingerprint">The key's SHA-256, in hex.</param>
internal sealed record Caller(string Name, bool CanWrite, string Fingerprint);

/// <summary>The keys of the settings. Where no full key is set, one is made and kept with the data.</summary>
internal sealed class Keys(IConfiguration configuration, IntakeStore store) : IHostedService
{
    private const string StoredKey = "key";

    public IReadOnlyList<Caller> All { get; private set; } = [];

    /// <summary>The full key, where it was made here and so has to be shown.</summary>
    public string? Made { get; private set; }

    public Caller? Find(string key) => FindByFingerprint(FingerprintOf(key));

    /// <summary>Takes the same time whichever key matches, and however much of one.</summary>
    public Caller? FindByFingerprint(string fingerprint)
    {
        byte[] given = Encoding.UTF8.GetBytes(fingerprint);
        Caller? found = null;
        foreach (Caller caller in All)
        {
            found = CryptographicOperations.FixedTimeEquals(given, Encoding.UTF8.GetBytes(caller.Fingerprint))
                ? caller
                : found;
        }

        return found;
    }

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        string full = Setting("HHC_API_KEY") ?? (Made = await MakeAsync(cancellationToken));
        string? read = Setting("HHC_READ_KEY");
        if (read == full)
        {
            throw new SettingException("HHC_READ_KEY must differ from HHC_API_KEY, or it could change data.");
        }

        Caller writer = CallerFor("full", canWrite: true, full);
        All = read is null ? [writer] : [writer, CallerFor("read", canWrite: false, read)];
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    private static string FingerprintOf(string key) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)));

    private static Caller CallerFor(string kind, bool canWrite, string key) =>
        new($"{kind}-{FingerprintOf(key)[..4]}", canWrite, FingerprintOf(key));

    private string? Setting(string name)
    {
        string? key = Settings.Read(configuration, name);
        return key is null || key.All(letter => letter is >= ' ' and <= '~')
            ? key
            : throw new SettingException($"{name} must be printable ASCII, or no client could send it in a header.");
    }

    private async Task<string> MakeAsync(CancellationToken cancel)
    {
        await store.Documents.InsertAsync(StoredKey, RandomNumberGenerator.GetHexString(40, lowercase: true), cancel);
        return (await store.Documents.ReadAsync<string>(StoredKey, cancel))!.Value;
    }
}
