using System.Text.RegularExpressions;
using Hhc.Formats.Json;
using Hhc.Services.Intake.Api;

namespace Hhc.Services.Intake.Access;

/// <summary>A named key as it is shown.</summary>
/// <param name="IssuedAt">When its newest secret was made.</param>
/// <param name="OldUntil">When the last of its older secrets ends; null where none holds.</param>
/// <param name="Key">The secret, only in the answer that made it.</param>
internal sealed record KeyShown(
    string Name,
    string Access,
    IReadOnlyList<string>? Districts,
    DateTimeOffset IssuedAt,
    DateTimeOffset? OldUntil = null,
    string? Key = null,
    string? Operator = null);

internal sealed record KeyList(IReadOnlyList<KeyShown> Keys, string? Next = null);

internal sealed record KeyTrail(IReadOnlyList<KeyChange> Entries, string? Next = null);

/// <summary>How long earlier secrets go on working.</summary>
internal sealed record Rotation(double GraceSeconds = 24 * 60 * 60)
{
    private const double LongestGraceSeconds = 30 * 24 * 60 * 60;

    public static TimeSpan Read(JsonFields fields) => TimeSpan.FromSeconds(
        fields.Optional("graceSeconds") is { } seconds
            ? seconds.Within(seconds.Number(), 0, LongestGraceSeconds)
            : new Rotation().GraceSeconds);
}

/// <summary>Makes, changes, rotates and revokes named keys.</summary>
internal static partial class KeyRoutes
{
    private const int LongestOperator = 500;

    private static readonly string[] Accesses = [KeyRights.Read, KeyRights.Full, KeyRights.Carer];

    public static void MapKeys(this WebApplication app)
    {
        RouteGroupBuilder routes = app.MapGroup("/v1").WithMetadata(new ManagesKeys());
        routes.MapGet("keys", ListAsync).WithName("listKeys")
            .Gives<KeyList>("Lists the named keys, without their secrets");
        routes.MapGet("keys/{name}", GetAsync).WithName("getKey").Gives<KeyShown>("Gives a key, without its secret");
        routes.MapPut("keys/{name}", PutAsync).WithName("putKey").Takes<KeyRights>()
            .Gives<KeyShown>("Makes a key and shows its secret once, or changes what a key may do");
        routes.MapPost("keys/{name}/rotate", RotateAsync).WithName("rotateKey").Takes<Rotation>()
            .Gives<KeyShown>("Gives a key a new secret; the old one works for a while longer");
        routes.MapDelete("keys/{name}", RevokeAsync).WithName("deleteKey")
            .Gives<KeyList>("Revokes a key, with its sessions and streams");
        routes.MapGet("audit", TrailAsync).WithName("listKeyChanges")
            .Gives<KeyTrail>("Lists the changes of keys, newest first");
    }

    private static async Task<IResult> ListAsync(
        string? limit, string? after, Keys keys, TimeProvider clock, CancellationToken cancel) =>
        Requests.Json(ListOf(await keys.Named.ReadAsync(cancel), Paging.Of(limit, after, Paging.Whole), clock));

    private static async Task<IResult> GetAsync(string name, Keys keys, TimeProvider clock, CancellationToken cancel) =>
        Requests.Json(Show((await keys.Named.ReadAsync(cancel)).Find(name) ?? throw KeyRing.Unknown(name), clock));

    private static async Task<IResult> TrailAsync(string? limit, string? after, Keys keys, CancellationToken cancel)
    {
        var paging = Paging.Of(limit, after, Paging.Whole);
        KeyRing ring = await keys.Named.ReadAsync(cancel);
        int older = (int)Math.Clamp(paging.AfterNumber - ring.Dropped ?? ring.Trail.Count, 0, ring.Trail.Count);
        (IReadOnlyList<int> places, string? next) =
            paging.Cut(Enumerable.Range(0, older).Reverse(), place => $"{ring.Dropped + place}");
        return Requests.Json(new KeyTrail([.. places.Select(place => ring.Trail[place])], next));
    }

    private static async Task<IResult> PutAsync(string name, HttpContext context, Keys keys)
    {
        if (!KeyName().IsMatch(name))
        {
            throw new Refusal(400, nameof(name), "A key's name has at most 64 letters a to z, digits, hyphens, "
                + "underscores and dots. Names such as full-1a2b and read-1a2b stand for the keys of the settings.");
        }

        KeyRights rights = await context.OptionsAsync(fields =>
        {
            fields.AsInAddress(nameof(name), name);
            fields.Ignore("issuedAt", "oldUntil");
            return ReadRights(fields);
        });
        return await IssueAsync(
            name, context, keys, (ring, secret) => ring.Put(name, rights, secret, context.Caller()));
    }

    private static async Task<IResult> RotateAsync(string name, HttpContext context, Keys keys)
    {
        TimeSpan grace = await context.OptionsAsync(Rotation.Read);
        return await IssueAsync(
            name, context, keys, (ring, secret) => ring.Rotate(name, secret, grace, context.Caller()));
    }

    private static async Task<IResult> RevokeAsync(string name, HttpContext context, Keys keys, TimeProvider clock)
    {
        KeyRing left = await keys.Named.ChangeAsync(
            ring => ring.Revoke(name, clock.GetUtcNow(), context.Caller()), context.RequestAborted);
        return Requests.Json(ListOf(left, new Paging(Paging.Whole, null), clock));
    }

    private static async Task<IResult> IssueAsync(
        string name, HttpContext context, Keys keys, Func<KeyRing, Secret, KeyRing> change)
    {
        TimeProvider clock = context.Clock();
        string text = Keys.NewKey();
        var secret = new Secret(Keys.FingerprintOf(text), clock.GetUtcNow());
        NamedKey key = (await keys.Named.ChangeAsync(ring => change(ring, secret), context.RequestAborted)).Find(name)!;
        return Requests.Json(Show(key, clock) with { Key = key.Secrets.Contains(secret) ? text : null });
    }

    private static KeyRights ReadRights(JsonFields fields)
    {
        string access = Accesses[Math.Max(0, fields.Required("access").Choice(Accesses))];
        if (access != KeyRights.Carer)
        {
            fields.Optional("operator")?.Fail("Only a key whose access is \"carer\" has one.");
            return new KeyRights(access, fields.Optional("districts") is { } ids ? DistrictRoutes.ReadIds(ids) : null);
        }

        // Two districts may each have an operator of the same id, so a carer's key always names its own.
        JsonField own = fields.Required("operator");
        var rights = new KeyRights(access, DistrictRoutes.ReadIds(fields.Required("districts")), own.Text());
        if (string.IsNullOrWhiteSpace(rights.Operator) || rights.Operator.Length > LongestOperator)
        {
            own.Fail("Must be an operator's id.");
        }

        return rights;
    }

    private static KeyList ListOf(KeyRing ring, Paging paging, TimeProvider clock)
    {
        (IReadOnlyList<NamedKey> keys, string? next) = paging.Take(ring.Keys, key => key.Name);
        return new KeyList([.. keys.Select(key => Show(key, clock))], next);
    }

    private static KeyShown Show(NamedKey key, TimeProvider clock) => new(
        key.Name,
        key.Rights.Access,
        key.Rights.Districts,
        key.Secrets[^1].MadeAt,
        key.Secrets.Select(secret => secret.Until).Where(until => until > clock.GetUtcNow()).Max(),
        Operator: key.Rights.Operator);

    [GeneratedRegex(@"^(?!(full|read)-[0-9a-f]{4}\z)[A-Za-z0-9][A-Za-z0-9_.-]{0,63}\z")]
    private static partial Regex KeyName();
}
