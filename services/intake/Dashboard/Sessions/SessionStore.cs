using System.Security.Cryptography;
using System.Text;
using Hhc.Services.Intake.Access;

namespace Hhc.Services.Intake.Dashboard.Sessions;

/// <summary>
/// Who is signed in. Sessions are stored, so that they outlast a restart, hold on every replica, and really end.
/// A token says nothing of its key, and what is stored gives away neither.
/// </summary>
internal sealed class SessionStore(IntakeStore store, Keys keys)
{
    public static readonly TimeSpan Lifetime = TimeSpan.FromHours(14);

    private const string Folder = "sessions";
    private const int SecretLength = 64;

    /// <summary>
    /// The token is the second it expires and a secret. Keys sort by the first, so sweeping is one delete.
    /// </summary>
    public async Task<string> OpenAsync(Caller caller, DateTimeOffset now, CancellationToken cancel)
    {
        await store.Documents.DeleteAsync(KeyRange.Under(Folder).Through(now.ToUnixTimeSeconds()), cancel);
        long expiry = (now + Lifetime).ToUnixTimeSeconds();
        string token = $"{expiry}.{RandomNumberGenerator.GetHexString(SecretLength)}";
        await store.Documents.InsertAsync(KeyOf(token, now)!, new Session(Proof(token, caller)), cancel);
        return token;
    }

    /// <summary>Null once the session has expired or been closed, or its key has ended.</summary>
    public async Task<Caller?> FindAsync(string? token, DateTimeOffset now, CancellationToken cancel) =>
        KeyOf(token, now) is { } key && await store.Documents.ReadAsync<Session>(key, cancel) is { Value: var session }
            ? await keys.FindAsync(session.Proof, caller => Proof(token!, caller), cancel)
            : null;

    public Task CloseAsync(string? token, DateTimeOffset now, CancellationToken cancel) =>
        KeyOf(token, now) is { } key ? store.Documents.DeleteAsync(KeyRange.Only(key), cancel) : Task.CompletedTask;

    private static string? KeyOf(string? token, DateTimeOffset now) =>
        token?.Split('.') is [var first, _] && long.TryParse(first, out long expiry) && expiry > now.ToUnixTimeSeconds()
            ? StoreKey.Of(
                Folder, StoreKey.Number(expiry), Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(token))))
            : null;

    private static byte[] Proof(string token, Caller caller) =>
        HMACSHA256.HashData(Encoding.UTF8.GetBytes(token), Encoding.UTF8.GetBytes(caller.Fingerprint));

    private sealed record Session(byte[] Proof);
}
