using System.Text;
using Hhc.Exchange.Exports;
using Hhc.Formats;
using Hhc.Formats.Json;
using Hhc.Maps;
using Hhc.Planning;
using Hhc.Planning.Absences;
using Hhc.Views;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Cli.Files;

/// <summary>A form that a plan can be written in, which an extension picks.</summary>
/// <param name="RenderAsync">Takes the id of the one operator to give, or null for all.</param>
/// <param name="Obstacle">Says why a problem's plans cannot take this form, or gives null.</param>
internal sealed record PlanFormat(
    Func<Problem, Plan, string?, Task<byte[]>> RenderAsync, Func<Problem, string?>? Obstacle = null)
{
    public const string Extensions = ".json, .html, .csv, .xlsx, .hours.csv, .ics, .geojson, .fhir.json";

    public bool CanGiveOneOperator => Obstacle is not null;

    /// <param name="week">As the user wrote it.</param>
    /// <param name="benchmark">Whose solution format JSON is; null for a plan.</param>
    /// <param name="streets">Gives the map to draw on, once the problem has been read.</param>
    public static PlanFormat For(string path, string? week, Benchmark? benchmark, Func<StreetMap?> streets) =>
        path == OutputFile.Dash || (Ends(path, ".json") && !Ends(path, ".fhir.json"))
            ? new((problem, plan, _) =>
                Task.FromResult(benchmark?.Write(problem, plan) ?? PlanJson.ToBytes(plan)))
        : Ends(path, ".html")
            ? new(async (problem, plan, _) =>
                Encoding.UTF8.GetBytes(await HtmlReport.RenderAsync(problem, plan, streets())))
        : Exported(path, week);

    private static bool Ends(string path, string end) => path.EndsWith(end, StringComparison.OrdinalIgnoreCase);

    // Apart from the rest, so that JSON and HTML never load its assembly.
    private static PlanFormat Exported(string path, string? week)
    {
        ExportFormat format = ExportFormat.Of(path)
            ?? throw new RefusalException($"cannot write {path}: the extension picks the format, and must be one of "
                + $"{Extensions}. For standard output, give -.");
        DateOnly? date = week is null ? null : Dates.Parse(week)
            ?? throw new RefusalException($"--week takes a date such as 2026-03-02, not {Quote(week)}.");
        return new PlanFormat(
            (problem, plan, op) => format.WriteAsync(new Export(problem, plan) { Week = date, Operator = op }),
            format.Obstacle);
    }
}
