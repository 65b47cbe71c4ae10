using Hhc.Exchange.Exports;
using Hhc.Exchange.Sheets;
using Hhc.Exchange.Sheets.Tables;

namespace Hhc.Exchange.Rosters;

/// <summary>A plan as tables: the roster, which can be edited and read back, and each operator's figures.</summary>
internal static class RosterWorkbook
{
    public static Task<byte[]> WriteAsync(Export export) => WorkbookWriter.WriteAsync(Roster(export), Workload(export));

    /// <summary>A row for each visit, then one for each patient left out, so that nobody drops from sight.</summary>
    public static Page Roster(Export export) => new(
        Layouts.Roster.Name,
        [.. Layouts.Roster.Columns.Select(column => column.Key)],
        [.. export.Calls.Select(RowOf), .. export.Unassigned.Select(left => RowOf(export, left))])
    {
        TextColumns = ["operator", "patient"],
    };

    private static object?[] RowOf(Call call) =>
    [
        call.Operator.Id, call.Operator.Name, call.Day.ToString(), new ClockTime(call.Start), new ClockTime(call.End),
        call.Patient.Id, call.Patient.Name, call.Need + 1, call.Visit.Need.Skill, call.Visit.Need.Minutes,
        Math.Round(call.Visit.Leg, 1), call.Patient.Location.Lat, call.Patient.Location.Lon, null,
    ];

    private static object?[] RowOf(Export export, UnassignedPatient left)
    {
        Patient patient = export.View.FindPatient(left.Patient)!;
        return
        [
            null, null, null, null, null, patient.Id, patient.Name, null, null, null, null,
            patient.Location.Lat, patient.Location.Lon, $"Unassigned ({left.Reason}). {left.Detail}",
        ];
    }

    private static Page Workload(Export export) => new(
        "workload",
        ["operator", "name", "patients", "visits", "travel (min)", "service (min)", "utilization (%)"],
        [
            .. export.Caseloads.Select(one => new object?[]
            {
                one.Operator.Id, one.Operator.Name, one.Patients, one.Visits, Math.Round(one.Travel, 1),
                Math.Round(one.Service, 1), Math.Round(100 * one.Utilization, 1),
            }),
        ]);
}
