using Hhc.Planning.Validation;
using Hhc.Services.Intake.Api;

namespace Hhc.Services.Intake.Access;

/// <summary>What a named key may do.</summary>
/// <param name="Access">"read", "full" or "carer".</param>
/// <param name="Districts">Null for all of them.</param>
/// <param name="Operator">Whose visits a carer's key reaches.</param>
internal sealed record KeyRights(string Access, IReadOnlyList<string>? Districts = null, string? Operator = null)
{
    public const string Read = "read";
    public const string Full = "full";
    public const string Carer = "carer";
}

/// <summary>The hash of one secret.</summary>
/// <param name="Until">When it ends; null for the newest.</param>
internal sealed record Secret(string Fingerprint, DateTimeOffset MadeAt, DateTimeOffset? Until = null);

/// <summary>A name outlives its secrets, so the audit trail follows a client across rotations.</summary>
internal sealed record NamedKey(string Name, KeyRights Rights, IReadOnlyList<Secret> Secrets);

/// <summary>One change of a named key.</summary>
/// <param name="By">The key or the person that made the change.</param>
/// <param name="Kind">"key-created", "key-changed", "key-rotated" or "key-revoked".</param>
/// <param name="Name">The name of the key that was changed.</param>
internal sealed record KeyChange(DateTimeOffset At, string By, string Kind, string Name, KeyRights? Rights = null);

/// <summary>
/// The named keys and the trail of their changes. They are one document, and so are written together.
/// </summary>
internal sealed record KeyRing(IReadOnlyList<NamedKey> Keys, IReadOnlyList<KeyChange> Trail)
{
    private const int MostKeys = 1000;
    private const int ChangesKept = 1000;
    private const int SecretsKept = 5;

    public static KeyRing Empty { get; } = new([], []);

    /// <summary>How many changes have left the trail. With its place there, that numbers a change for good.</summary>
    public long Dropped { get; init; }

    public static Refusal Unknown(string name) => new(404, "name", $"No key has the name {Wording.Quote(name)}.");

    public NamedKey? Find(string name) => Keys.FirstOrDefault(key => key.Name == name);

    public IEnumerable<Caller> CallersAt(DateTimeOffset now) => Keys.SelectMany(key => key.Secrets
        .Where(secret => !(secret.Until <= now))
        .Select(secret => new Caller(key.Name, key.Rights.Access == KeyRights.Full, secret.Fingerprint)
        {
            Districts = key.Rights.Districts,
            Operator = key.Rights.Operator,
        }));

    /// <summary>Makes a key with the secret, or changes the rights of one that exists and leaves its secret.</summary>
    public KeyRing Put(string name, KeyRights rights, Secret secret, Caller by) => Find(name) switch
    {
        null when Keys.Count >= MostKeys => throw new Refusal(
            ErrorType.LimitReached, "name", $"There are {MostKeys} keys, which is the most. Revoke one first."),
        null => After(new(secret.MadeAt, by.Name, "key-created", name, rights), new NamedKey(name, rights, [secret])),
        var key when Payload.AreSame(key.Rights, rights) => this,
        var key => After(new(secret.MadeAt, by.Name, "key-changed", name, rights), key with { Rights = rights }),
    };

    /// <summary>
    /// Several old secrets may hold at once: a rotation sent again after a lost answer must not end the one in use.
    /// </summary>
    public KeyRing Rotate(string name, Secret secret, TimeSpan grace, Caller by)
    {
        NamedKey key = Find(name) ?? throw Unknown(name);
        DateTimeOffset end = secret.MadeAt + grace;
        List<Secret> old =
        [
            .. key.Secrets.Select(one => one.Until < end ? one : one with { Until = end })
                .Where(one => one.Until > secret.MadeAt),
        ];
        return old.Count < SecretsKept
            ? After(new(secret.MadeAt, by.Name, "key-rotated", name), key with { Secrets = [.. old, secret] })
            : throw new Refusal(
                ErrorType.LimitReached,
                "graceSeconds",
                $"{SecretsKept} secrets of this key still hold. Give 0 to end them.");
    }

    public KeyRing Revoke(string name, DateTimeOffset now, Caller by) =>
        Find(name) is not null ? After(new(now, by.Name, "key-revoked", name), null)
        : Trail.Any(change => change.Name == name) ? this
        : throw Unknown(name);

    private KeyRing After(KeyChange change, NamedKey? key) => new(
        [.. Keys.Where(one => one.Name != change.Name).Append(key).OfType<NamedKey>()],
        [.. Trail.Append(change).TakeLast(ChangesKept)])
    {
        Dropped = Dropped + Math.Max(0, Trail.Count + 1 - ChangesKept),
    };
}
