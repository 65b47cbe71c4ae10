using Hhc.Formats.History;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.History;

namespace Hhc.Services.Intake.Api;

/// <summary>Completed tours, and what was learned from them.</summary>
internal static class HistoryRoutes
{
    public static void MapHistory(this RouteGroupBuilder routes)
    {
        routes.MapPost("{d}/tours", PostAsync).Takes<CompletedTour>()
            .Gives<ToursAccepted>("Takes completed tours: one, an array, or JSON Lines", status: 202);
        routes.MapGet("{d}/learning", LearningAsync)
            .Gives<Learning>("Gives expected against real travel, and what was learned");
    }

    private static async Task<IResult> PostAsync(string d, HttpContext context, TourWriter writer)
    {
        IReadOnlyList<CompletedTour> tours = TourLines.Read(await context.BodyAsync(Requests.LargeBody));
        return tours.Count > 0
            ? Requests.Json(await writer.WriteAsync(d, context.Caller(), tours, context.RequestAborted), 202)
            : throw new Refusal(400, "body", "Holds no tour. Send one for each line.");
    }

    private static async Task<IResult> LearningAsync(string d, DistrictReader reader, CancellationToken cancel) =>
        Requests.Json((await reader.RequireAsync(d, cancel)).Learning ?? new Learning());
}
