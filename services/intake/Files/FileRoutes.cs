using Hhc.Exchange.Exports;
using Hhc.Exchange.Sheets;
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
        foreach (ExportFormat format in ExportFormat.All)
        {
            districts.MapGet(
                    $"{{d}}/plan{format.Extension}",
                    (string d, string? @operator, string? week, DistrictReader reader, CancellationToken cancel) =>
                        ExportAsync(format, d, @operator, week, reader, cancel))
                .Gives<Stream>($"Gives the current plan as a {format.Extension} file", format.MediaType.Split(';')[0]);
        }

        string workbook = ExportFormat.Xlsx.MediaType;
        app.MapGet(
            "/v1/template.xlsx", async () => Results.File(await Template.WriteAsync(), workbook, "template.xlsx"))
            .WithMetadata(new ShowsOwnDistrictsOnly())
            .Gives<Stream>("Gives a workbook to fill in", workbook);
    }

    private static async Task<IResult> ExportAsync(
        ExportFormat format, string d, string? op, string? week, DistrictReader reader, CancellationToken cancel)
    {
        DistrictView view = await reader.RequireAsync(d, cancel);
        if (op is not null && view.District.FindOperator(op) is null)
        {
            throw Refusal.Nobody("operator", op);
        }

        if (view.Plan is not { } plan)
        {
            throw new Refusal(404, "", "The first plan is not ready. GET plan?wait=30 waits for it.");
        }

        Problem problem = await reader.ProblemAtAsync(d, plan.Revision, cancel) ?? view.Problem;
        if (format.Obstacle(problem) is { } obstacle)
        {
            throw new Refusal(409, "district", obstacle);
        }

        byte[] file = await format.WriteAsync(new Export(problem, plan.Plan)
        {
            District = d,
            Operator = op,
            Version = plan.Version,
            Week = week is null ? null : Export.ParseWeek(week)
                ?? throw new Refusal(400, nameof(week), "Must be a date, such as 2026-03-02."),
        });
        return Results.File(file, format.MediaType, d + format.Extension);
    }
}
