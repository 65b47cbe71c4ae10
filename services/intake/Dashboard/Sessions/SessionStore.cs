using System.Security.Cryptography;
using System.Text;
using Hhc.Services.Intake.Access;

namespace Hhc.Services.Intake.Dashboard.Sessions;

/// <summary>
/// Who is signed in. Sessions are stored, so that they outlast a restart, hold on every replica, and really end.
/// A token says nothing of its key, and what is stored gives away neither.
/// </summary>
internal sealed class SessionStore(IntakeStore store, Keys keys, Provider? provider = null)
{
    public static readonly TimeSpan Lifetime = TimeSpan.FromHours(14);

    private const string Folder = "sessions";
    private const int SecretLength = 64;

    /// <summary>Signs of life closer together than this are not stored.</summary>
    private static readonly TimeSpan Moment = TimeSpan.FromSeconds(10);

    public Task<string> OpenAsync(Caller caller, DateTimeOffset now, CancellationToken cancel) =>
        OpenAsync(token => new Session(Proof(token, caller.Fingerprint)), now, cancel);

    /// <summary>A person keeps the rights that they signed in with, for as long as the provider is the same.</summary>
    public Task<string> OpenAsync(Person person, DateTimeOffset now, CancellationToken cancel) =>
        OpenAsync(token => new Session(Proof(token, provider!.Identity), person, now), now, cancel);

    /// <summary>Null once the session has expired, been idle or been closed, or its key has ended.</summary>
    /// <param name="isActive">The request shows that the person is there.</param>
    public async Task<Caller?> FindAsync(string token, DateTimeOffset now, bool isActive, CancellationToken cancel)
    {
        if (KeyOf(token, now) is not { } key
            || await store.Documents.ReadAsync<Session>(key, cancel) is not { Value: var session } stored)
        {
            return null;
        }

        if (session.Person?.ToCaller() is not { } person)
        {
            return await keys.FindAsync(session.Proof, caller => Proof(token, caller.Fingerprint), cancel);
        }

        if (provider is null || now - session.ActiveAt >= provider.IdleOf(person)
            || !CryptographicOperations.FixedTimeEquals(session.Proof, Proof(token, provider.Identity)))
        {
            return null;
        }

        if (isActive && now - session.ActiveAt >= Moment)
        {
            await store.Documents.WriteAsync(key, stored.Version, session with { ActiveAt = now }, cancel);
        }

        return person;
    }

    public Task CloseAsync(string? token, DateTimeOffset now, CancellationToken cancel) =>
        KeyOf(token, now) is { } key ? store.Documents.DeleteAsync(KeyRange.Only(key), cancel) : Task.CompletedTask;

    private static string? KeyOf(string? token, DateTimeOffset now) =>
        token?.Split('.') is [var first, _] && long.TryParse(first, out long expiry) && expiry > now.ToUnixTimeSeconds()
            ? StoreKey.Of(
                Folder, StoreKey.Number(expiry), Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(token))))
            : null;

    private static byte[] Proof(string token, string grantor) =>
        HMACSHA256.HashData(Encoding.UTF8.GetBytes(token), Encoding.UTF8.GetBytes(grantor));

    /// <summary>
    /// The token is the second it expires and a secret. Keys sort by the first, so sweeping is one delete.
    /// </summary>
    private async Task<string> OpenAsync(Func<string, Session> make, DateTimeOffset now, CancellationToken cancel)
    {
        await store.Documents.DeleteAsync(KeyRange.Under(Folder).Through(now.ToUnixTimeSeconds()), cancel);
        long expiry = (now + Lifetime).ToUnixTimeSeconds();
        string token = $"{expiry}.{RandomNumberGenerator.GetHexString(SecretLength)}";
        await store.Documents.InsertAsync(KeyOf(token, now)!, make(token), cancel);
        return token;
    }

    /// <param name="Person">Null in the session of a key.</param>
    private sealed record Session(byte[] Proof, Person? Person = null, DateTimeOffset? ActiveAt = null);
}
