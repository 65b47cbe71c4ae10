using Hhc.Formats.Json;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Files;

namespace Hhc.Services.Intake.Api;

internal sealed record DistrictList(IReadOnlyList<DistrictSummary> Districts, string? Next = null);

/// <summary>Districts as wholes.</summary>
internal static class DistrictRoutes
{
    private const int LongestId = 64;
    private const int MostListed = 200;

    private static readonly string[] Whens = [ReplanRule.Arrival, ReplanRule.Batch, ReplanRule.Interval];

    public static void MapDistricts(this RouteGroupBuilder routes)
    {
        routes.MapGet("", ListAsync).WithName("listDistricts").WithMetadata(new ShowsOwnDistrictsOnly())
            .Gives<DistrictList>("Lists the districts, with their headline figures");
        routes.MapPut("{d}", PutAsync).WithName("putDistrict").Takes<DistrictBody>()
            .WithMetadata(Conditional.OnDistrict)
            .Gives<Replacement>("Creates a district, or replaces it whole and names whom that removed", status: 202);
        routes.MapGet("{d}", GetAsync).WithName("getDistrict").WithMetadata(Conditional.OnDistrict)
            .Gives<DistrictBody>("Gives the district as it is now, as a problem");
        routes.MapGet("{d}/status", StatusAsync).WithName("getStatus")
            .Gives<DistrictSummary>("Gives the district's headline figures");
    }

    public static bool IsId(string id) => id.Length is > 0 and <= LongestId && char.IsLetterOrDigit(id[0])
        && id.All(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_' or '.');

    /// <summary>Refuses an id that a new district cannot have.</summary>
    public static void RequireId(string id)
    {
        if (!IsId(id))
        {
            throw new Refusal(400, "district", "A district's id begins with a letter or digit, and has at most "
                + $"{LongestId} letters, digits, hyphens, underscores and dots.");
        }
    }

    /// <summary>The districts that a key or a webhook is limited to. They need not exist yet.</summary>
    public static string[] ReadIds(JsonField field)
    {
        string[] ids = field.List(one =>
        {
            string id = one.Text();
            if (!IsId(id))
            {
                one.Fail("No district can have this id. There are no wildcards.");
            }

            return id;
        });
        if (ids.Length is 0 or > MostListed)
        {
            field.Fail($"Must list 1 to {MostListed} districts.");
        }

        return [.. ids.Distinct().Order(StringComparer.Ordinal)];
    }

    private static async Task<IResult> ListAsync(
        string? limit, string? after, HttpContext context, DistrictReader reader, CancellationToken cancel)
    {
        (IReadOnlyList<string> ids, string? next) = Paging.Of(limit, after, Paging.Whole)
            .Take(await reader.IdsAsync(context.Caller(), cancel), id => StoreKey.Of(id));
        List<DistrictSummary> districts = [];
        foreach (string id in ids)
        {
            if (await reader.FindAsync(id, cancel) is { District.IsDeleted: false } view)
            {
                districts.Add(view.Summary);
            }
        }

        return Requests.Json(new DistrictList(districts, next));
    }

    private static async Task<IResult> PutAsync(
        string d, HttpContext context, DistrictWriter writer, ChangeLog log, LiveMap map)
    {
        RequireId(d);
        var replan = new ReplanRule();
        Problem? before = map.Map is null ? null : (await log.CurrentAsync(d, context.RequestAborted))?.State.Problem;
        Problem problem = ProblemJson.Read(
            await context.BodyAsync(Requests.LargeBody),
            fields => replan = fields.Optional("replan")?.Object(ReadReplan) ?? replan,
            read => map.Locate(read, before));
        Replacement done = await writer.DefineAsync(
            d, context.Caller(), problem, replan, context.RequestAborted, Precondition.Of(context));
        return Requests.Json(done, StatusCodes.Status202Accepted);
    }

    private static async Task<IResult> GetAsync(string d, DistrictReader reader, CancellationToken cancel)
    {
        DistrictView view = await reader.RequireAsync(d, cancel);
        byte[] json = ProblemJson.ToBytes(LiveRoads.AsGiven(view.Problem), writer =>
        {
            writer.WriteNumber("revision", view.Revision);
            writer.WritePropertyName("replan");
            writer.WriteRawValue(Payload.BytesOf(view.Replan));
        });
        return EntityTags.Json(json, EntityTags.OfDistrict(view.District));
    }

    private static async Task<IResult> StatusAsync(string d, DistrictReader reader, CancellationToken cancel) =>
        Requests.Json((await reader.RequireAsync(d, cancel)).Summary);

    private static ReplanRule ReadReplan(JsonFields fields)
    {
        var usual = new ReplanRule();
        return new ReplanRule(
            fields.Optional("when") is { } when ? Whens[Math.Max(0, when.Choice(Whens))] : usual.When,
            fields.Optional("size") is { } size ? size.Within(size.Integer(), 1, 1000) : usual.Size,
            fields.Optional("minutes") is { } minutes
                ? minutes.Within(minutes.Number(), 0.001, 7 * 24 * 60)
                : usual.Minutes);
    }
}
