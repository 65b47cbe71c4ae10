using Hhc.Formats.Json;
using Hhc.Maps.Addresses;
using Hhc.Services.Intake.Api;

namespace Hhc.Services.Intake.Files;

internal sealed record AddressQuestion(string Address);

/// <param name="Found">Null where the address is in doubt.</param>
/// <param name="Remark">Why it is in doubt, or why one that was found deserves a second look.</param>
/// <param name="Candidates">What may have been meant; none for an address that was found.</param>
internal sealed record AddressAnswer(
    IReadOnlyList<AddressCandidate> Candidates, AddressCandidate? Found = null, string? Remark = null);

/// <summary>Looks an address up. It goes in a body, since paths and queries end up in the logs of proxies.</summary>
internal static class AddressRoutes
{
    public static void MapAddresses(this RouteGroupBuilder routes) =>
        routes.MapPost("{d}/addresses", FindAsync).WithName("findAddress").Takes<AddressQuestion>()
            .Gives<AddressAnswer>("Finds an address in the service's map, or gives its candidates; nothing is changed");

    private static async Task<IResult> FindAsync(string d, HttpContext context, LiveMap map)
    {
        DistrictRoutes.RequireId(d);
        string address = JsonInput.Read(
            await context.BodyAsync(), root => root.Object(fields => fields.Required("address").Text()));
        Lookup lookup = map.Map?.Addresses.Find(address) ?? throw NoMap("address");
        return Requests.Json(new AddressAnswer(
            [.. lookup.Candidates.Select(AddressCandidate.Of)],
            lookup.Found is { } found ? AddressCandidate.Of(found) : null,
            lookup.Remark));
    }

    public static Refusal NoMap(string field) =>
        new(ErrorType.NoMap, field, $"This service has no map. Name an OpenStreetMap extract in {LiveMap.Setting}.");
}
