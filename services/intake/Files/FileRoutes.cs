using System.Globalization;
using Hhc.Exchange.Exports;
using Hhc.Exchange.Sheets;
using Hhc.Planning.Absences;
using Hhc.Services.Intake.Absences;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Files;

/// <summary>Files and feeds: what goes out, and the wiring of what comes in.</summary>
internal static class FileRoutes
{
    public static void MapFiles(this WebApplication app, RouteGroupBuilder districts)
    {
        // A bad setting stops the start, not the first admission.
        app.Services.GetRequiredService<LiveRoads>();
        districts.MapSheets();
        districts.MapFhir();
        districts.MapPlaces();
        districts.MapAddresses();
        foreach (ExportFormat format in ExportFormat.All)
        {
            districts.MapGet(
                    $"{{d}}/plan{format.Extension}",
                    (string d, string? @operator, string? week, DistrictReader reader, DatePlans dates,
                        CancellationToken cancel) => ExportAsync(format, d, @operator, week, reader, dates, cancel))
                .WithName($"exportPlan{NameOf(format)}")
                .Gives<Stream>($"Gives the current plan as a {format.Extension} file", format.MediaType.Split(';')[0]);
        }

        string workbook = ExportFormat.Xlsx.MediaType;
        app.MapGet(
            "/v1/template.xlsx", async () => Results.File(await Template.WriteAsync(), workbook, "template.xlsx"))
            .WithName("getTemplate").WithMetadata(new ShowsOwnDistrictsOnly())
            .Gives<Stream>("Gives a workbook to fill in", workbook);
    }

    /// <summary>A format as the end of an operationId, such as "Csv".</summary>
    public static string NameOf(ExportFormat format) =>
        CultureInfo.InvariantCulture.TextInfo.ToTitleCase(format.Extension.Split('.')[1]);

    /// <exception cref="Refusal">There is no such operator, or the plan cannot take this form.</exception>
    public static async Task<IResult> SendAsync(ExportFormat format, Export export, string name) =>
        export.Operator is { } op && export.View.FindCaseload(op) is null ? throw Refusal.Nobody("operator", op)
        : format.Obstacle(export.View.Problem) is { } obstacle ? throw new Refusal(409, "district", obstacle)
        : Results.File(await format.WriteAsync(export), format.MediaType, name + format.Extension);

    private static async Task<IResult> ExportAsync(
        ExportFormat format,
        string d,
        string? op,
        string? week,
        DistrictReader reader,
        DatePlans dates,
        CancellationToken cancel)
    {
        DistrictView view = await reader.RequireAsync(d, cancel);
        if (view.Plan is not { } plan)
        {
            throw new Refusal(ErrorType.NoPlanYet, "", "The first plan is not ready. GET plan?wait=30 waits for it.");
        }

        // Someone who has just joined has an empty week.
        Problem problem = await reader.ProblemAtAsync(d, plan.Revision, cancel) ?? view.Problem;
        problem = problem with { Operators = [.. problem.Operators.UnionBy(view.Problem.Operators, one => one.Id)] };
        var export = new Export(problem, plan.Plan)
        {
            District = d,
            Operator = op,
            Version = plan.Version,
            Clock = dates.Clock,
            Week = week is null ? null : Dates.Parse(week)
                ?? throw new Refusal(400, nameof(week), "Must be a date, such as 2026-03-02."),
        };
        List<DatePlan> dated = await dates.SpanAsync(view, DateOnly.FromDateTime(export.Monday()), format.Days, cancel);
        return await SendAsync(format, export with { Covers = [.. dated.Select(one => one.Plan)] }, d);
    }
}
