using System.Security.Cryptography;
using System.Text;

namespace Hhc.Services.Intake.Access;

/// <summary>
/// The keys that are valid now: those of the settings, and the named ones. Where no full key is set, one is made and
/// kept with the data.
/// </summary>
internal sealed class Keys(IConfiguration configuration, IntakeStore store, TimeProvider clock) : IHostedService
{
    private const string StoredKey = "key";

    /// <summary>Those of the settings, which hold while the store is down.</summary>
    public IReadOnlyList<Caller> All { get; private set; } = [];

    public SharedDocument<KeyRing> Named { get; } = new(store, "keys", KeyRing.Empty);

    /// <summary>The full key, where it was made here and so has to be shown.</summary>
    public string? Made { get; private set; }

    /// <summary>A key has 160 random bits, so a fast hash hides it as well as a slow one would.</summary>
    public static string NewKey() => RandomNumberGenerator.GetHexString(40, lowercase: true);

    public static string FingerprintOf(string key) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)));

    public Task<Caller?> FindAsync(string key, CancellationToken cancel) => FindAsync(
        Encoding.UTF8.GetBytes(FingerprintOf(key)), caller => Encoding.UTF8.GetBytes(caller.Fingerprint), cancel);

    /// <summary>The caller whose proof this is. The time taken tells nothing of how much of one it matches.</summary>
    public async Task<Caller?> FindAsync(byte[] proof, Func<Caller, byte[]> proofOf, CancellationToken cancel)
    {
        return Among(All) ?? Among((await Named.ReadAsync(cancel)).CallersAt(clock.GetUtcNow()));

        Caller? Among(IEnumerable<Caller> callers) => callers.Aggregate(
            default(Caller),
            (found, caller) => CryptographicOperations.FixedTimeEquals(proof, proofOf(caller)) ? caller : found);
    }

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        string?[] full = [Setting("HHC_API_KEY"), Setting("HHC_OLD_API_KEY")];
        string?[] read = [Setting("HHC_READ_KEY"), Setting("HHC_OLD_READ_KEY")];
        full[0] ??= Made = await MakeAsync(cancellationToken);
        if (read.OfType<string>().Intersect(full).Any())
        {
            throw new SettingException("HHC_READ_KEY must differ from HHC_API_KEY, or it could change data.");
        }

        All =
        [
            .. full.OfType<string>().Select(key => CallerFor("full", canWrite: true, key)),
            .. read.OfType<string>().Select(key => CallerFor("read", canWrite: false, key)),
        ];
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    private static Caller CallerFor(string kind, bool canWrite, string key) =>
        new($"{kind}-{FingerprintOf(key)[..4]}", canWrite, FingerprintOf(key)) { ManagesKeys = canWrite };

    private string? Setting(string name)
    {
        string? key = Settings.Read(configuration, name);
        return key is null || key.All(letter => letter is >= ' ' and <= '~')
            ? key
            : throw new SettingException($"{name} must be printable ASCII, or no client could send it in a header.");
    }

    private async Task<string> MakeAsync(CancellationToken cancel)
    {
        await store.Documents.InsertAsync(StoredKey, NewKey(), cancel);
        return (await store.Documents.ReadAsync<string>(StoredKey, cancel))!.Value;
    }
}
