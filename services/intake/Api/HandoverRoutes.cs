using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Api;

internal sealed record Handovers(long Revision, double MaxUtilization, IReadOnlyList<HandoverOffer> Offers);

/// <summary>The small repairs that a coordinator is offered.</summary>
internal static class HandoverRoutes
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    public static void MapHandovers(this RouteGroupBuilder routes) => routes.MapGet("{d}/handovers", GetAsync)
        .WithName("getHandovers").Gives<Handovers>("Ranks the handovers of single patients that would help most");

    /// <exception cref="Refusal">The assigner has not caught up with the district.</exception>
    public static async Task<Handovers> AskAsync(DistrictView view, int most, EventBus bus, CancellationToken cancel)
    {
        HandoversGiven given = await bus.AskAsync<HandoversAsked, HandoversGiven>(
            new HandoversAsked(view.Revision, most) { District = view.Id }, Patience, cancel);
        return given.Revision > 0
            ? new Handovers(given.Revision, given.MaxUtilization, given.Offers)
            : throw Refusal.Later("The plan has not caught up with the district yet.");
    }

    private static async Task<IResult> GetAsync(
        string d, string? limit, DistrictReader reader, EventBus bus, CancellationToken cancel)
    {
        int most = (int)(Requests.Whole(nameof(limit), limit, 1, 10) ?? 3);
        return Requests.Json(await AskAsync(await reader.RequireAsync(d, cancel), most, bus, cancel));
    }
}
