using Hhc.Exchange.Exports;
using Hhc.Exchange.Sheets;
using Hhc.Exchange.Sheets.Tables;
using Hhc.Views.Week;
using Cells = System.Collections.Generic.Dictionary<string, object?>;

namespace Hhc.Exchange.Rosters;

/// <summary>A plan as tables: the roster, which can be edited and read back, and each operator's figures.</summary>
internal static class RosterWorkbook
{
    /// <summary>The note that makes a row with no patient a break.</summary>
    public const string BreakNote = "Break";

    public static Task<byte[]> WriteAsync(Export export) =>
        WorkbookWriter.WriteAsync(Roster(export), Workload(export), Hours.PageOf(export));

    /// <summary>
    /// A row for each visit and break, then for each visit missed and each patient left out, so that nobody drops
    /// from sight.
    /// </summary>
    public static Page Roster(Export export) => Page.Of(
        Layouts.Roster.Name,
        [.. Layouts.Roster.Columns.Select(column => column.Key).Where(key => IsUsed(key, export.View.Problem))],
        [
            .. export.Caseloads.SelectMany(one => one.Tours.SelectMany(tour => RowsOf(export, one, tour))),
            .. export.Operator is null ? NotMade(export.View) : [],
        ]) with
    {
        TextColumns = ["operator", "patient", "phone"],
    };

    private static bool IsUsed(string column, Problem problem) => column switch
    {
        "date" or "status" or "visit" => problem.Horizon is not null,
        "shift" => problem.Operators.Any(op => op.Shifts is not null),
        "address" => problem.Patients.Any(patient => patient.Address is not null),
        "phone" => problem.Patients.Any(patient => patient.Phone is not null),
        "patientNotes" => problem.Patients.Any(patient => patient.Notes is not null),
        _ => true,
    };

    private static List<Cells> RowsOf(Export export, Caseload caseload, TourView tour)
    {
        List<Cells> rows = [.. tour.Visits.Select(visit => RowOf(export, new(caseload.Operator, tour.Day, visit)))];
        if (Rest.Of(caseload, tour) is { } rest)
        {
            rows.Insert(tour.Visits.Count(visit => visit.Start <= tour.Break!.Value.From), new Cells
            {
                ["start"] = new ClockTime(rest.Start),
                ["end"] = new ClockTime(rest.End),
                ["minutes"] = rest.Minutes,
                ["note"] = BreakNote,
            });
        }

        foreach (Cells row in rows)
        {
            (row["operator"], row["operatorName"]) = (caseload.Operator.Id, caseload.Operator.Name);
            (row["date"], row["day"], row["shift"]) = (tour.Date, $"{tour.Day}", tour.Shift + 1);
        }

        return rows;
    }

    private static Cells RowOf(Export export, Call call) => new(About(call.Patient, call.Need))
    {
        ["start"] = new ClockTime(call.Start),
        ["end"] = new ClockTime(call.End),
        ["travelMinutes"] = Math.Round(call.Visit.Leg, 1),
        ["note"] = export.NoteOn(call),
        ["status"] = call.Visit.Locked ? RosterStatus.Locked : null,
        ["visit"] = call.Visit.Id,
    };

    /// <summary>A standing week has one row for a patient who is left out; a dated plan, one for each visit.</summary>
    private static IEnumerable<Cells> NotMade(WeekView view)
    {
        HashSet<string> whole = [.. view.Unassigned.Select(left => left.Patient)];
        whole.ExceptWith(view.IsDated ? view.Plan.Missed.Select(visit => visit.Patient) : []);
        IEnumerable<Cells?> rows =
        [
            .. view.Plan.Missed.Where(visit => !whole.Contains(visit.Patient)).OrderBy(visit => visit.Date)
                .Select(visit => RowOf(view, visit, RosterStatus.Missed, $"Missed ({visit.Reason}). {visit.Detail}")),
            .. view.Plan.Cancelled.Select(visit => RowOf(
                view,
                new MissedVisit(visit.Patient, visit.Need, "", "") { Date = visit.Date, Visit = visit.Visit },
                RosterStatus.Cancelled,
                null)),
            .. view.Unassigned.Where(left => whole.Contains(left.Patient)).Select(left =>
                new Cells(About(view.FindPatient(left.Patient)!, null))
                {
                    ["note"] = $"Unassigned ({left.Reason}). {left.Detail}",
                }),
        ];
        return rows.OfType<Cells>();
    }

    private static Cells? RowOf(WeekView view, MissedVisit visit, string status, string? note) =>
        view.FindPatient(visit.Patient) is { } patient && patient.Needs.ElementAtOrDefault(visit.Need) is not null
            ? new(About(patient, visit.Need))
            {
                ["date"] = visit.Date,
                ["day"] = (visit.Date?.Weekday() ?? visit.Day)?.ToString(),
                ["note"] = note,
                ["status"] = status,
                ["visit"] = visit.Visit,
            }
            : null;

    private static Cells About(Patient patient, int? index)
    {
        Need? need = index is { } at ? patient.Needs[at] : null;
        return new()
        {
            ["patient"] = patient.Id,
            ["patientName"] = patient.Name,
            ["need"] = index + 1,
            ["skill"] = need?.Skill,
            ["minutes"] = need?.Minutes,
            ["lat"] = patient.Location.Lat,
            ["lon"] = patient.Location.Lon,
            ["address"] = patient.Address,
            ["phone"] = patient.Phone,
            ["patientNotes"] = patient.Notes,
        };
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
