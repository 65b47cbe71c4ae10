using Hhc.Exchange.Exports;
using Hhc.Exchange.Sheets;
using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Values;
using Hhc.Formats;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.History;
using Microsoft.AspNetCore.Mvc;

namespace Hhc.Services.Intake.Files;

/// <summary>The answer to spreadsheets, once they are durable.</summary>
/// <param name="Tours">How many completed tours were new.</param>
internal sealed record SheetsAccepted(long Revision, int Tours, IReadOnlyList<string> Warnings);

/// <summary>The query of both routes.</summary>
internal sealed record SheetQuery(
    [FromQuery(Name = "center")] string? Center,
    [FromQuery(Name = "timeZone")] string? TimeZone,
    [FromQuery(Name = "encoding")] string? Encoding,
    [FromQuery(Name = "dates")] string? Dates,
    [FromQuery(Name = "absent")] string? Absent,
    [FromQuery(Name = "weeks")] string? Weeks);

/// <summary>Patients, operators and history from spreadsheets.</summary>
internal static class SheetRoutes
{
    public static void MapSheets(this RouteGroupBuilder routes)
    {
        routes.MapPost("{d}/sheets/preview", PreviewAsync).WithName("previewSheets")
            .Gives<SheetPreview>("Shows what CSV, TSV or XLSX files, as the body or a multipart form, would change");
        routes.MapPost("{d}/sheets", ApplyAsync).WithName("applySheets").WithMetadata(Conditional.OnDistrict)
            .Gives<SheetsAccepted>("Creates or changes a district from CSV, TSV or XLSX files", status: 202);
    }

    private static async Task<IResult> PreviewAsync(
        string d, [AsParameters] SheetQuery query, HttpContext context, DistrictReader reader, TourWriter history)
    {
        List<SheetFile> files = await context.FilesAsync();
        Problem? basis = (await reader.FindAsync(d, context.RequestAborted))?.Problem;
        Imported imported = Import(d, files, SettingsOf(query, context, basis));
        history.RequirePast(imported.Problem, imported.Tours);
        return Requests.Json(SheetPreview.Of(basis, imported, context.Clock()));
    }

    private static async Task<IResult> ApplyAsync(
        string d,
        [AsParameters] SheetQuery query,
        string? confirm,
        HttpContext context,
        DistrictReader reader,
        DistrictWriter writer,
        TourWriter history)
    {
        (Caller caller, CancellationToken cancel) = (context.Caller(), context.RequestAborted);
        List<SheetFile> files = await context.FilesAsync();

        // Read before the district's turn, and again within it only if the people have changed.
        Problem? basis = (await reader.FindAsync(d, cancel))?.Problem;
        (Imported imported, SheetPreview preview) = Confirmed();
        history.RequirePast(imported.Problem, imported.Tours);
        Precondition stillNew = Precondition.Of(context) with { MustBeNew = true };
        long revision = basis is null
            ? (await writer.DefineAsync(d, caller, imported.Problem, new ReplanRule(), cancel, stillNew)).Revision
            : await writer.WriteAsync(d, context, Decide);
        ToursAccepted? tours =
            imported.Tours.Count == 0 ? null : await history.WriteAsync(d, caller, imported.Tours, cancel);
        return Requests.Json(new SheetsAccepted(tours?.Revision ?? revision, tours?.Added ?? 0, preview.Warnings), 202);

        IEnumerable<Edit> Decide(District district)
        {
            if (!ReferenceEquals(district.State.Problem, basis))
            {
                basis = district.State.Problem;
                (imported, preview) = Confirmed();
            }

            return ProblemEdits.Between(basis, imported.Problem, context.Clock());
        }

        (Imported, SheetPreview) Confirmed()
        {
            Imported read = Import(d, files, SettingsOf(query, context, basis));
            var shown = SheetPreview.Of(basis, read, context.Clock());
            return confirm is null || confirm == shown.Confirm || shown.Changes.Count == 0
                ? (read, shown)
                : throw new Refusal(
                    ErrorType.StalePreview, "", "The changes are no longer those that were shown. Preview again.");
        }
    }

    private static Imported Import(string d, List<SheetFile> files, SheetSettings settings)
    {
        DistrictRoutes.RequireId(d);
        try
        {
            return SheetImport.Read(files, settings);
        }
        catch (InvalidInputException invalid)
        {
            throw new Refusal(400,
            [
                .. invalid.Faults.Select(fault => new FieldError(
                    fault.Path.Length == 0 ? fault.File ?? "" : $"{fault.File}, {fault.Path}",
                    fault.Message,
                    fault.Line,
                    fault.Column)),
            ]);
        }
    }

    private static SheetSettings SettingsOf(SheetQuery query, HttpContext context, Problem? basis) => new()
    {
        Basis = basis,
        Locate = context.RequestServices.GetRequiredService<LiveMap>().Locating(basis),
        Today = DateOnly.FromDateTime(context.Clock().GetLocalNow().DateTime),
        Horizon = basis is null && Requests.Whole("weeks", query.Weeks, 1, 9) is { } weeks
            ? new Horizon { Weeks = (int)weeks }
            : null,
        Encoding = context.StatedEncoding(),
        Center = query.Center is null ? null : SheetSettings.ParseCenter(query.Center)
            ?? throw new Refusal(400, "center", "Must be a latitude and a longitude, such as 45.46,9.19."),
        TimeZone = query.TimeZone is { } zone && TimeZones.Fault(zone) is { } fault
            ? throw new Refusal(400, "timeZone", fault)
            : query.TimeZone,
        Dates = query.Dates switch
        {
            null => null,
            "dmy" => DateOrder.Dmy,
            "mdy" => DateOrder.Mdy,
            _ => throw new Refusal(400, "dates", "Must be dmy or mdy."),
        },
        RemoveAbsent = query.Absent is null or "keep" or "remove"
            ? query.Absent == "remove"
            : throw new Refusal(400, "absent", "Must be keep or remove."),
    };
}
