using Hhc.Exchange.Exports;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Files;

namespace Hhc.Services.Intake.Absences;

/// <summary>The plans of single dates.</summary>
internal static class DateRoutes
{
    public static void MapDates(this RouteGroupBuilder routes)
    {
        routes.MapGet("{d}/dates/{date}/plan", GetAsync).WithName("getDatePlan")
            .Gives<DateBody>("Gives the plan of a date, with who covers for whom and what is not covered");
        foreach (ExportFormat format in ExportFormat.All)
        {
            routes.MapGet(
                    $"{{d}}/dates/{{date}}/plan{format.Extension}",
                    (string d, string date, string? @operator, DistrictReader reader, DatePlans plans,
                        TimeProvider clock, CancellationToken cancel) =>
                        ExportAsync(format, d, date, @operator, reader, plans, clock, cancel))
                .WithName($"exportDatePlan{FileRoutes.NameOf(format)}")
                .Gives<Stream>($"Gives a date's plan as a {format.Extension} file", format.MediaType.Split(';')[0]);
        }
    }

    private static async Task<IResult> GetAsync(
        string d, string date, DistrictReader reader, DatePlans plans, TimeProvider clock, CancellationToken cancel)
    {
        DistrictView view = await reader.RequireAsync(d, cancel);
        DatePlan dated = await plans.RequireAsync(view, DateOf(view, date, clock), cancel);
        return Results.Bytes(dated.ToJson(), "application/json");
    }

    private static async Task<IResult> ExportAsync(
        ExportFormat format,
        string d,
        string date,
        string? op,
        DistrictReader reader,
        DatePlans plans,
        TimeProvider clock,
        CancellationToken cancel)
    {
        DistrictView view = await reader.RequireAsync(d, cancel);
        DatePlan dated = await plans.RequireAsync(view, DateOf(view, date, clock), cancel);
        var export = new Export(view.Problem, dated.Plan) { District = d, Operator = op, Version = dated.Version };
        return await FileRoutes.SendAsync(format, export, $"{d}-{dated.Date:O}");
    }

    private static DateOnly DateOf(DistrictView view, string text, TimeProvider clock) =>
        text == "today" ? clock.TodayIn(view.Problem.TimeZone) : AbsenceRoutes.ParseDate("date", text);
}
