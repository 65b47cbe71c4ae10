using Hhc.Exchange.Exports;
using Hhc.Exchange.Sheets;
using Hhc.Exchange.Sheets.Tables;
using Hhc.Planning.Plans;
using Hhc.Views.Week;

namespace Hhc.Exchange.Rosters;

/// <summary>A plan as tables: the roster, which can be edited and read back, and each operator's figures.</summary>
internal static class RosterWorkbook
{
    /// <summary>The note that makes a row with no patient a break.</summary>
    public const string BreakNote = "Break";

    public static Task<byte[]> WriteAsync(Export export) => WorkbookWriter.WriteAsync(Roster(export), Workload(export));

    /// <summary>
    /// A row for each visit and break, then for each visit missed and each patient left out, so that nobody drops
    /// from sight.
    /// </summary>
    public static Page Roster(Export export) => new(
        Layouts.Roster.Name,
        [.. Layouts.Roster.Columns.Select(column => column.Key)],
        [
            .. export.Caseloads.SelectMany(one => one.Tours.SelectMany(tour => RowsOf(export, one, tour))),
            .. export.Missed.SelectMany(missed => RowsOf(export, missed)),
            .. export.Unassigned.Select(left => RowOf(export, left)),
        ])
    {
        TextColumns = ["operator", "patient"],
    };

    private static List<object?[]> RowsOf(Export export, Caseload caseload, TourView tour)
    {
        List<object?[]> rows =
            [.. tour.Visits.Select(visit => RowOf(export, new Call(caseload.Operator, tour.Day, visit)))];
        if (Rest.Of(caseload, tour) is { } rest)
        {
            rows.Insert(tour.Visits.Count(visit => visit.Start <= tour.Break!.Value.From), RowOf(rest));
        }

        return rows;
    }

    private static IEnumerable<object?[]> RowsOf(Export export, MissedNeed missed)
    {
        Patient patient = export.View.FindPatient(missed.Patient)!;
        Need need = patient.Needs[missed.Need];
        return Enumerable.Range(0, missed.Visits).Select(index => new object?[]
        {
            null, null, index < missed.Days.Count ? missed.Days[index].ToString() : null, null, null, patient.Id,
            patient.Name, missed.Need + 1, need.Skill, need.Minutes, null, patient.Location.Lat, patient.Location.Lon,
            $"Missed ({missed.Reason}). {missed.Detail}",
        });
    }

    private static object?[] RowOf(Rest rest) =>
    [
        rest.Operator.Id, rest.Operator.Name, rest.Day.ToString(), new ClockTime(rest.Start), new ClockTime(rest.End),
        null, null, null, null, rest.Minutes, null, null, null, BreakNote,
    ];

    private static object?[] RowOf(Export export, Call call) =>
    [
        call.Operator.Id, call.Operator.Name, call.Day.ToString(), new ClockTime(call.Start), new ClockTime(call.End),
        call.Patient.Id, call.Patient.Name, call.Need + 1, call.Visit.Need.Skill, call.Visit.Need.Minutes,
        Math.Round(call.Visit.Leg, 1), call.Patient.Location.Lat, call.Patient.Location.Lon, export.NoteOn(call),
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
        ["operator", "name", "patients", "visits", "travel (min)", "service (min)", "utilization (%)", "waiting (min)"],
        [
            .. export.Caseloads.Select(one => new object?[]
            {
                one.Operator.Id, one.Operator.Name, one.Patients, one.Visits, Math.Round(one.Travel, 1),
                Math.Round(one.Service, 1), one.Operator.IsExternal ? null : Math.Round(100 * one.Utilization, 1),
                Math.Round(one.Waiting, 1),
            }),
        ]);
}
