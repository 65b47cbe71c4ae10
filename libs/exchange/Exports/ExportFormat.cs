using Hhc.Exchange.Fhir;
using Hhc.Exchange.Rosters;

namespace Hhc.Exchange.Exports;

/// <summary>
/// A form in which other programs take a plan. Its library is loaded only when a plan is first written in it.
/// </summary>
/// <param name="Obstacle">Says why a problem's plans cannot take this form, or gives null.</param>
internal sealed record ExportFormat(
    string Extension,
    string Title,
    string MediaType,
    Func<Export, Task<byte[]>> WriteAsync,
    Func<Problem, string?> Obstacle)
{
    private const string Workbook = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

    public static ExportFormat Xlsx { get; } =
        new(".xlsx", "Excel roster", Workbook, RosterWorkbook.WriteAsync, _ => null);

    public static IReadOnlyList<ExportFormat> All { get; } =
    [
        Xlsx,
        new(".csv", "CSV roster", "text/csv; charset=utf-8", AtOnce(RosterCsv.Write), _ => null),
        new(".hours.csv", "Hours for payroll", "text/csv; charset=utf-8", AtOnce(Hours.Write), _ => null),
        new(".ics", "Calendar", "text/calendar; charset=utf-8", AtOnce(CalendarWriter.Write), BadZone)
        {
            Days = CalendarWriter.DaysCovered,
        },
        new(".geojson", "GeoJSON tours", "application/geo+json", AtOnce(GeoJsonWriter.Write), NoGlobe),
        new(".fhir.json", "FHIR appointments", FhirJson.MediaType, AtOnce(Appointments.Write), NoZone) { Days = 7 },
    ];

    /// <summary>How many days from the week's beginning show their absences; 0 where it has no dates.</summary>
    public int Days { get; init; }

    /// <summary>The one that a file's name asks for; null for none of these.</summary>
    public static ExportFormat? Of(string name) => All
        .Where(format => name.EndsWith(format.Extension, StringComparison.OrdinalIgnoreCase))
        .MaxBy(format => format.Extension.Length);

    private static Func<Export, Task<byte[]>> AtOnce(Func<Export, byte[]> write) =>
        export => Task.FromResult(write(export));

    private static string? BadZone(Problem problem) => problem.TimeZone is { } zone ? TimeZones.Fault(zone) : null;

    private static string? NoZone(Problem problem) => problem.TimeZone is null
        ? "FHIR's times need the district's time zone. Give \"timeZone\": \"Europe/Rome\" or --time-zone."
        : BadZone(problem);

    private static string? NoGlobe(Problem problem) =>
        problem.Patients.Select(patient => patient.Location).Concat(problem.Operators.Select(problem.BaseOf))
            .Concat(problem.Operators.Select(problem.EndOf)).Any(location => location.Lat is null)
            ? "GeoJSON needs lat and lon for every patient and every operator's base."
            : null;
}
