using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;
using Hhc.Exchange.Sheets.Values;
using Hhc.Planning.Absences;

namespace Hhc.Exchange.Sheets;

/// <summary>Absences from a table with a row for each.</summary>
internal static class AbsenceSheet
{
    /// <summary>Adds those of a file that holds nothing else.</summary>
    /// <exception cref="InvalidInputException">With every fault found.</exception>
    public static (Problem Problem, IReadOnlyList<string> Warnings) LayOver(
        Problem problem, SheetFile file, SheetSettings settings)
    {
        var remarks = new Remarks();
        Table? table = new SheetSet([file], settings.Encoding, remarks).Require(Layouts.Absences, file.Name);
        problem = table is null ? problem : LayOver(problem, table, Cast.Of(problem), settings.Dates);
        remarks.StopAtFaults();
        return (problem, remarks.Warnings);
    }

    /// <summary>
    /// Adds them to a valid problem's own. One that begins on the same date as a person's earlier one replaces it.
    /// </summary>
    public static Problem LayOver(Problem problem, Table table, Cast cast, DateOrder? order)
    {
        var dates = new DateCells(
            table.Rows.SelectMany(row => new[] { table.At(row, "from"), table.At(row, "to") }), order);
        var clocks = new ClockCells(
            table.Rows.SelectMany(row => new[] { table.At(row, "leaves"), table.At(row, "returns") }));
        (KnownIds staff, KnownIds patients) = cast;
        List<(Row Row, Absence Absence)> listed = [];
        foreach (Row row in table.Rows.Where(row => Counts(table, row, cast)))
        {
            table.Require(row, "from");
            if (Date(row, "from", "leaves") is { } from)
            {
                if (table.At(row, "to").IsEmpty && table.At(row, "returns").IsEmpty)
                {
                    table.Warn(row, "to", $"there is no last date, so the absence is for {from:O} alone. If it lasts "
                        + "longer, give a last date, however far ahead.");
                }

                listed.Add((row, new Absence
                {
                    Operator = table.Text(row, "operator") is { } op ? staff.Resolve(op) : null,
                    Patient = table.Text(row, "patient") is { } patient ? patients.Resolve(patient) : null,
                    From = from,
                    To = Date(row, "to", "returns"),
                    Leaves = table.Read(row, "leaves", clocks.Read),
                    Returns = table.Read(row, "returns", clocks.Read),
                }));
            }
        }

        Absence[] absences = [.. listed.Select(one => one.Absence)];
        var faults = new FaultList();
        AbsenceRules.Check(problem with { Absences = absences }, faults);
        foreach (Fault fault in faults.Faults)
        {
            string[] steps = fault.Path.Split(['.', '[', ']'], StringSplitOptions.RemoveEmptyEntries);
            Row row = listed[steps.Length > 1 ? int.Parse(steps[1], CultureInfo.InvariantCulture) : ^1].Row;
            table.Fail(row, steps.ElementAtOrDefault(2) ?? "operator", fault.Message);
        }

        return problem.WithAbsences(absences.UnionBy(problem.Absences ?? [], absence => absence.Key));

        // Read as a date alone, "2026-03-02 11:00" would take the morning too.
        DateOnly? Date(Row row, string key, string clock)
        {
            if (table.At(row, key).Text is { } text && HasTimeOfDay(text))
            {
                table.Fail(row, key, $"Holds a time of day. Give the date here, and the time under {clock}.");
            }

            return table.Read(row, key, dates.Read);
        }
    }

    private static bool Counts(Table table, Row row, Cast cast)
    {
        bool IsFormer(string key, KnownIds present, KnownIds former) =>
            table.Text(row, key) is { } who && former.Has(who) && !present.Has(who);
        if (IsFormer("operator", cast.Staff, cast.FormerStaff)
            || IsFormer("patient", cast.Patients, cast.FormerPatients))
        {
            return false;
        }

        string? text = table.Text(row, "status");
        bool? holds = text is null ? true : StatusCell.OfAbsence(text);
        if (holds is null)
        {
            table.Fail(row, "status", $"{Quote(text!)} does not say for certain whether the person is away. Write "
                + "approved or cancelled or, if the column is about something else, rename it.");
        }
        else if (holds == false)
        {
            table.Warn(row, "status", $"{Quote(text!)}, so this absence is not added. One recorded before stays.");
        }

        return holds == true;
    }

    private static bool HasTimeOfDay(string text) => text.IndexOf(':') is > 1 and int colon
        ? text[(colon - 2)..].Split(['+', 'Z'])[0].Any(letter => letter is >= '1' and <= '9')
        : NumberCell.Parse(text) is > 30_000 and < 80_000 and var serial && !double.IsInteger(serial);
}
