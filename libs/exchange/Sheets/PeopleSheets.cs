using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;
using Hhc.Exchange.Sheets.Values;
using static Hhc.Exchange.Sheets.PersonRows;

namespace Hhc.Exchange.Sheets;

/// <summary>Someone read from a table, and the rows that they came from: for a patient, one for each need.</summary>
internal sealed record Listed<T>(T Person, Table Table, List<Row> Rows);

/// <summary>
/// Patients and operators from their tables. Someone who is known already keeps what the table has no column for.
/// </summary>
internal static class PeopleSheets
{
    public static List<Listed<Operator>> ReadOperators(
        Table table, IReadOnlyList<Operator> known, KnownQualifications qualifications)
    {
        Dictionary<string, Operator> before = known.ToDictionary(op => op.Id);
        List<Listed<Operator>> operators = [];
        foreach (List<Row> rows in ById(table, KnownIds.Of(known, byName: false), out var ids))
        {
            (Row row, string id) = (rows[0], ids[operators.Count]);
            rows.Skip(1).ToList().ForEach(again => table.Fail(
                again, "id", $"The id {Quote(id)} is in row {row.Number} too. Give each operator one row."));
            table.Require(row, "capacity");
            Operator? old = before.GetValueOrDefault(id);
            var op = new Operator
            {
                Id = id,
                Name = table.Has("name") ? table.Text(row, "name") : old?.Name,
                Capacity = table.Minutes(row, "capacity", Limits.Capacity) ?? 1,
                Skill = (table.Has("skill") ? table.Whole(row, "skill") : old?.Skill) ?? 1,
                Days = table.Has("days") ? table.Days(row) : old?.Days,
                Shift = table.Has("from") || table.Has("to") ? table.Hours(row, 8 * 60) : old?.Shift,
                Home = Located(table, table.Where(row), old?.Home),
                Qualifications = qualifications.Read(table, row, old?.Qualifications),
                Break = ReadBreak(table, row, old?.Break),
                Overtime =
                    (table.Has("overtime") ? table.Minutes(row, "overtime", Limits.ClockMinutes) : old?.Overtime) ?? 0,
                VisitCost = table.Has("visitCost") ? table.Read(row, "visitCost", NumberCell.Cost) : old?.VisitCost,
            };
            operators.Add(new Listed<Operator>(op, table, rows));
        }

        return operators;
    }

    public static List<Listed<Patient>> ReadPatients(
        Table table, IReadOnlyList<Patient> known, KnownIds staff, KnownQualifications qualifications)
    {
        var needRows = new NeedRows(table, staff, qualifications);
        Dictionary<string, Patient> before = known.ToDictionary(patient => patient.Id);
        List<Listed<Patient>> patients = [];
        foreach (List<Row> rows in ById(table, KnownIds.Of(known, byName: false), out var ids))
        {
            string id = ids[patients.Count];
            Patient? old = before.GetValueOrDefault(id);
            List<(Need Need, Row Row)> needs = needRows.Read(rows, old?.Needs ?? []);
            var patient = new Patient
            {
                Id = id,
                Name = table.Has("name") ? Shared(table, rows, "name", row => table.Text(row, "name")) : old?.Name,
                Location = Located(table, Shared(table, rows, "lat", table.Where), old?.Location) ?? new Location(),
                Operator = table.Has("operator") ? Shared(table, rows, "operator", Pin) : old?.Operator,
                Needs = needs.ConvertAll(one => one.Need),
                VisitsPerDay = Stated("visitsPerDay", table.Whole, old?.VisitsPerDay) ?? 1,
                Prefers = People("prefers", old?.Prefers),
                Refuses = People("refuses", old?.Refuses),
                Continuity = Stated(
                    "continuity", (row, key) => table.Read(row, key, WordCells.Choice<Continuity>), old?.Continuity),
                MaxOperators = Stated("maxOperators", table.Whole, old?.MaxOperators),
            };
            if (rows.Count is > 1 and <= Limits.NeedsPerPatient && rows.DistinctBy(Spelt).Count() < rows.Count)
            {
                table.Warn(rows[^1], $"patient {Quote(id)} has the same row twice, and each counts as a need.");
            }

            patients.Add(new Listed<Patient>(patient, table, needs.ConvertAll(one => one.Row)));

            T? Stated<T>(string key, Func<Row, string, T?> read, T? otherwise) =>
                table.Has(key) ? Shared(table, rows, key, row => read(row, key)) : otherwise;

            IReadOnlyList<string>? People(string key, IReadOnlyList<string>? otherwise) =>
                table.Has(key) ? staff.ResolveAll(Stated(key, table.Text, null)) : otherwise;
        }

        return patients;

        string? Pin(Row row) => table.Text(row, "operator") is { } text ? staff.Resolve(text) : null;
    }

    private static string Spelt(Row row) => string.Join('\t', row.Cells.Select(cell => cell.Text));

    private static Break? ReadBreak(Table table, Row row, Break? old)
    {
        double? Length(string key, double? otherwise) =>
            table.Has(key) ? table.Minutes(row, key, Limits.ClockMinutes) : otherwise;
        double? Time(string key, double? otherwise) => table.Has(key) ? table.Time(row, key) : otherwise;

        double? minutes = Length("break", old?.Minutes);
        (double? from, double? to) = (Time("breakFrom", old?.Window.From), Time("breakTo", old?.Window.To));
        if (minutes is null && !(table.At(row, "breakFrom").IsEmpty && table.At(row, "breakTo").IsEmpty))
        {
            table.Fail(row, "break", "The break has a window but no length. Give its minutes, or 0 for no break.");
        }
        else if (minutes is not (null or 0) && (from is null || to is null))
        {
            table.Fail(row, from is null ? "breakFrom" : "breakTo",
                "A break needs its earliest and its latest start, under breakFrom and breakTo.");
        }

        return (minutes, from, to) is ({ } length and not 0, { } earliest, { } latest)
            ? new() { Minutes = length, Window = new(earliest, latest), After = Length("breakAfter", old?.After) ?? 0 }
            : null;
    }

    private static Location? Located(Table table, Location? given, Location? old) =>
        !table.Has("lat") && !table.Has("lon") && !table.Has("place") ? old
        : given is not null && !table.Has("place") ? given with { Place = old?.Place }
        : given;
}
