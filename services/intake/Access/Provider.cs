namespace Hhc.Services.Intake.Access;

/// <summary>The OpenID Connect provider that people sign in with, as the settings give it.</summary>
/// <param name="ClientSecret">Null for a public client.</param>
/// <param name="PublicUrl">Where browsers reach intake; null for where each request says.</param>
/// <param name="Idle">How long a person may do nothing before they are signed out.</param>
internal sealed record Provider(
    Uri Authority,
    string ClientId,
    string? ClientSecret,
    IReadOnlyList<string> Scopes,
    PersonClaims Claims,
    Uri? PublicUrl,
    TimeSpan Idle)
{
    private const string AuthoritySetting = "HHC_OIDC_AUTHORITY";
    private const string ClientSetting = "HHC_OIDC_CLIENT_ID";
    private const string PublicSetting = "HHC_PUBLIC_URL";
    private const string IdleSetting = "HHC_IDLE_MINUTES";
    private const int LongestIdleMinutes = 14 * 60;

    /// <summary>Browsers reach intake over TLS, even if a proxy passes their requests on without.</summary>
    public bool IsBehindTls => PublicUrl?.Scheme == Uri.UriSchemeHttps;

    /// <summary>People's sessions are tied to this, and end when it changes.</summary>
    public string Identity => $"{ClientId} at {Authority}";

    /// <summary>Null where none is set.</summary>
    /// <exception cref="SettingException">One of the settings cannot be used.</exception>
    public static Provider? From(IConfiguration configuration)
    {
        string? Read(string name) => Settings.Read(configuration, name);
        (Uri? authority, string? client) = (Address(configuration, AuthoritySetting), Read(ClientSetting));
        if (authority is null || client is null)
        {
            return authority is null && client is null
                ? null
                : throw new SettingException($"{AuthoritySetting} and {ClientSetting} must be set together.");
        }

        Uri? own = Address(configuration, PublicSetting);
        return own is { PathAndQuery: not "/" }
            ? throw new SettingException($"{PublicSetting} must have no path, as in https://hhc.example.org.")
            : new Provider(
                authority,
                client,
                Read("HHC_OIDC_CLIENT_SECRET"),
                (Read("HHC_OIDC_SCOPES") ?? "profile").Split([' ', ','], StringSplitOptions.RemoveEmptyEntries),
                new PersonClaims(
                    Read("HHC_OIDC_ROLE_CLAIM") ?? "roles",
                    Read("HHC_OIDC_DISTRICTS_CLAIM") ?? "districts",
                    Read("HHC_OIDC_OPERATOR_CLAIM") ?? "operator"),
                own,
                int.TryParse(Read(IdleSetting) ?? "30", out int minutes) && minutes is >= 1 and <= LongestIdleMinutes
                    ? TimeSpan.FromMinutes(minutes)
                    : throw new SettingException(
                        $"{IdleSetting} must be a whole number from 1 to {LongestIdleMinutes}."));
    }

    /// <summary>Null for someone who stays signed in: a carer's phone lies idle during every visit.</summary>
    public TimeSpan? IdleOf(Caller caller) => caller is { IsPerson: true, Operator: null } ? Idle : null;

    /// <summary>The record's own text would show the secret.</summary>
    public override string ToString() => Identity;

    private static Uri? Address(IConfiguration configuration, string name) =>
        Settings.Address(configuration, name, "http", "https") is var address
        && address is not { Scheme: "http", IsLoopback: false }
            ? address
            : throw new SettingException($"{name} must begin with https://, unless it is on loopback.");
}
