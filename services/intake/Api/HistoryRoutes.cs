using Hhc.Formats.History;
using Hhc.Planning.Validation;
using Hhc.Services.Intake.Absences;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.History;

namespace Hhc.Services.Intake.Api;

/// <summary>Completed tours, and what was learned from them.</summary>
internal static class HistoryRoutes
{
    public static void MapHistory(this RouteGroupBuilder routes)
    {
        routes.MapPost("{d}/tours", PostAsync).WithName("reportTours").Takes<CompletedTour>()
            .Gives<ToursAccepted>("Takes completed tours: one, an array, or JSON Lines", status: 202);
        routes.MapGet("{d}/tours", ListAsync).WithName("listTours")
            .Gives<TourPage>("Lists completed tours, the last reported first, and says which are odd");
        const string tour = "{d}/tours/{id}";
        routes.MapGet(tour, GetAsync).WithName("getTour").Gives<ListedTour>("Gives a completed tour");
        routes.MapPut(tour, PutAsync).WithName("putTour").Takes<CompletedTour>()
            .Changes("Corrects or adds a completed tour");
        routes.MapDelete(tour, WithdrawAsync).WithName("deleteTour").Changes("Withdraws a completed tour");
        routes.MapGet("{d}/learning", LearningAsync).WithName("getLearning")
            .Gives<Learning>("Gives expected against real travel, and what was learned");
    }

    private static async Task<IResult> PostAsync(string d, HttpContext context, TourWriter writer)
    {
        IReadOnlyList<CompletedTour> tours = TourLines.Read(await context.BodyAsync(Requests.LargeBody));
        return tours.Count > 0
            ? Requests.Json(await writer.WriteAsync(d, context.Caller(), tours, context.RequestAborted), 202)
            : throw new Refusal(400, "body", "Holds no tour. Send one for each line.");
    }

    private static async Task<IResult> ListAsync(
        string d,
        string? @operator,
        string? from,
        string? to,
        string? odd,
        string? after,
        string? limit,
        DistrictReader reader,
        TourList tours,
        CancellationToken cancel)
    {
        int most = (int)(Requests.Whole(nameof(limit), limit, 1, 1000) ?? 100);
        var filter = new TourFilter(
            Operator: @operator,
            From: from is null ? null : AbsenceRoutes.ParseDate(nameof(from), from),
            To: to is null ? null : AbsenceRoutes.ParseDate(nameof(to), to),
            Odd: odd is null ? null
                : bool.TryParse(odd, out bool isOdd) ? isOdd
                : throw new Refusal(400, nameof(odd), $"Must be true or false, but is {Wording.Quote(odd)}."));
        return Requests.Json(await tours.PageAsync(await reader.RequireAsync(d, cancel), filter, after, most, cancel));
    }

    private static async Task<IResult> GetAsync(
        string d, string id, HttpContext context, DistrictReader reader, TourList tours, CancellationToken cancel)
    {
        id = context.PersonId(id);
        TourPage found = await tours.PageAsync(await reader.RequireAsync(d, cancel), new(id), null, 1, cancel);
        return Requests.Json(found.Tours is [var tour] ? tour : throw Refusal.Nobody("tour", id));
    }

    private static async Task<IResult> PutAsync(string d, string id, HttpContext context, TourWriter writer)
    {
        CompletedTour tour = TourLines.ReadOne(await context.BodyAsync(), context.PersonId(id));
        return Requests.Accept(await writer.CorrectAsync(d, context.Caller(), tour, context.RequestAborted));
    }

    private static async Task<IResult> WithdrawAsync(string d, string id, HttpContext context, TourWriter writer) =>
        Requests.Accept(await writer.WithdrawAsync(d, context.Caller(), context.PersonId(id), context.RequestAborted));

    private static async Task<IResult> LearningAsync(string d, DistrictReader reader, CancellationToken cancel) =>
        Requests.Json((await reader.RequireAsync(d, cancel)).Learning ?? new Learning());
}
