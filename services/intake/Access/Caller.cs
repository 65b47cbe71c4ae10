namespace Hhc.Services.Intake.Access;

/// <summary>Whoever holds one key, or a person who has signed in.</summary>
/// <param name="Name">Stands in the audit trail beside what they changed.</param>
/// <param name="CanWrite">False for a key that may only look.</param>
/// <param name="Fingerprint">The key's SHA-256, in hex; empty for a person.</param>
internal sealed record Caller(string Name, bool CanWrite, string Fingerprint)
{
    /// <summary>Null for all of them.</summary>
    public IReadOnlyList<string>? Districts { get; init; }

    /// <summary>No named key may, or revoking it would leave behind the keys that it had made.</summary>
    public bool ManagesKeys { get; init; }

    /// <summary>A carer's own id. A carer reaches no route but those that are <see cref="OpenToCarers"/>.</summary>
    public string? Operator { get; init; }

    public bool IsPerson { get; init; }

    /// <summary>One of <see cref="Roles"/>.</summary>
    public string Role => Operator is not null ? Roles.Carer
        : ManagesKeys ? Roles.Admin
        : CanWrite ? Roles.Coordinator
        : Roles.Viewer;

    public bool MaySee(string district) => Districts?.Contains(district) ?? true;
}

/// <summary>What a request has shown of who sends it.</summary>
/// <param name="Recheck">Gives the caller as they are later on; null once their key or session has ended.</param>
internal sealed record Credential(Caller Caller, Func<Task<Caller?>> Recheck)
{
    /// <summary>Keeps the caller with the request, if there is one.</summary>
    public static async Task OfferAsync(HttpContext context, Func<Task<Caller?>> find)
    {
        if (await find() is { } caller)
        {
            context.Features.Set(new Credential(caller, find));
        }
    }
}
