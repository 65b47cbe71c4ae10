using System.Security.Cryptography;
using System.Text;

namespace Hhc.Services.Intake.Webhooks;

/// <summary>Where a webhook's messages go, and which.</summary>
/// <param name="Events">Of <see cref="WebhookEvents.All"/>; null for all, also those of later releases.</param>
/// <param name="Districts">Null for all of them.</param>
/// <param name="Paused">Messages wait, and none is sent.</param>
internal sealed record WebhookSettings(
    string Url, IReadOnlyList<string>? Events = null, IReadOnlyList<string>? Districts = null, bool Paused = false)
{
    public bool Covers(string district) => Districts?.Contains(district) ?? true;

    public bool Wants(string type) => Events?.Contains(type) ?? true;
}

/// <summary>A secret to sign with. Unlike a key, it cannot be kept as a hash.</summary>
/// <param name="Until">When it ends; null for the newest.</param>
internal sealed record SigningSecret(byte[] Bytes, DateTimeOffset? Until = null)
{
    public static SigningSecret New() => new(RandomNumberGenerator.GetBytes(32));

    /// <summary>As the libraries of Standard Webhooks take it.</summary>
    public string ToText() => $"whsec_{Convert.ToBase64String(Bytes)}";
}

/// <summary>One receiver of messages.</summary>
/// <param name="Id">Random, so that a webhook that is made again under its name starts with no messages.</param>
/// <param name="CreatedAt">It is told of nothing earlier.</param>
/// <param name="Secrets">The newest last.</param>
internal sealed record Webhook(
    string Name, string Id, DateTimeOffset CreatedAt, WebhookSettings Settings, IReadOnlyList<SigningSecret> Secrets)
{
    /// <summary>Rises to have all tried anew: a message that failed in an earlier round is due.</summary>
    public int Round { get; init; }

    /// <summary>The header webhook-signature: one signature for each secret that holds.</summary>
    public string Sign(string message, DateTimeOffset now, byte[] body)
    {
        byte[] content = [.. Encoding.UTF8.GetBytes($"{message}.{now.ToUnixTimeSeconds()}."), .. body];
        return string.Join(' ', Secrets.Reverse().Where(secret => !(secret.Until <= now))
            .Select(secret => $"v1,{Convert.ToBase64String(HMACSHA256.HashData(secret.Bytes, content))}"));
    }
}
