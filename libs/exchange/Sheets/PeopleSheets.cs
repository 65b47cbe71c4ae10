using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;

namespace Hhc.Exchange.Sheets;

/// <summary>Someone read from a table, and the rows that they came from: for a patient, one for each need.</summary>
internal sealed record Listed<T>(T Person, Table Table, List<Row> Rows);

/// <summary>
/// Patients and operators from their tables. Someone who is known already keeps what the table has no column for.
/// </summary>
internal static class PeopleSheets
{
    private static readonly Need Usual = new() { Visits = 1 };

    public static List<Listed<Operator>> ReadOperators(Table table, IReadOnlyList<Operator> known)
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
            };
            operators.Add(new Listed<Operator>(op, table, rows));
        }

        return operators;
    }

    public static List<Listed<Patient>> ReadPatients(Table table, IReadOnlyList<Patient> known, KnownIds staff)
    {
        Dictionary<string, Patient> before = known.ToDictionary(patient => patient.Id);
        List<Listed<Patient>> patients = [];
        foreach (List<Row> rows in ById(table, KnownIds.Of(known, byName: false), out var ids))
        {
            string id = ids[patients.Count];
            Patient? old = before.GetValueOrDefault(id);
            var patient = new Patient
            {
                Id = id,
                Name = table.Has("name") ? Shared(table, rows, "name", row => table.Text(row, "name")) : old?.Name,
                Location = Located(table, Shared(table, rows, "lat", table.Where), old?.Location) ?? new Location(),
                Operator = table.Has("operator") ? Shared(table, rows, "operator", Pin) : old?.Operator,
                Needs = [.. rows.Select((row, i) => ReadNeed(table, row, SameNeed(old, rows.Count, i)))],
            };
            if (rows.Count is > 1 and <= Limits.NeedsPerPatient && rows.DistinctBy(Spelt).Count() < rows.Count)
            {
                table.Warn(rows[^1], $"patient {Quote(id)} has the same row twice, and each counts as a need.");
            }

            patients.Add(new Listed<Patient>(patient, table, rows));
        }

        return patients;

        string? Pin(Row row) => table.Text(row, "operator") is { } text ? staff.Resolve(text) : null;
    }

    private static string Spelt(Row row) => string.Join('\t', row.Cells.Select(cell => cell.Text));

    private static Need SameNeed(Patient? old, int needs, int index) =>
        old?.Needs.Count == needs ? old.Needs[index] : Usual;

    private static Need ReadNeed(Table table, Row row, Need old)
    {
        table.Require(row, "visits");
        return old with
        {
            Visits = table.Whole(row, "visits") ?? 1,
            Minutes = table.Has("minutes")
                ? table.Minutes(row, "minutes", Limits.ClockMinutes) ?? Usual.Minutes
                : old.Minutes,
            Skill = table.Has("skill") ? table.Whole(row, "skill") ?? Usual.Skill : old.Skill,
            Days = table.Has("days") ? table.Days(row) : old.Days,
            Window = table.Has("from") || table.Has("to") ? table.Hours(row, 0) : old.Window,
            MinGapDays = table.Has("minGapDays") ? table.Whole(row, "minGapDays") : old.MinGapDays,
        };
    }

    private static Location? Located(Table table, Location? given, Location? old) =>
        !table.Has("lat") && !table.Has("lon") && !table.Has("place") ? old
        : given is not null && !table.Has("place") ? given with { Place = old?.Place }
        : given;

    /// <summary>Each id's rows, in the order of their first.</summary>
    private static List<List<Row>> ById(Table table, KnownIds known, out List<string> ids)
    {
        OrderedDictionary<string, List<Row>> people = [];
        Dictionary<string, string> spellings = new(StringComparer.OrdinalIgnoreCase);
        foreach (Row row in table.Rows)
        {
            table.Require(row, "id");
            if (table.Text(row, "id") is not { } id)
            {
                continue;
            }

            if (id.Contains("E+", StringComparison.Ordinal) && Values.NumberCell.Parse(id) is not null)
            {
                table.Fail(row, "id", $"{Quote(id)} is a long id that has lost its digits. Format the column as text.");
            }

            if (people.TryAdd(id, []) && !spellings.TryAdd(id, id))
            {
                table.Warn(row, $"{Quote(id)} and {Quote(spellings[id])} are taken for two people.");
            }

            people[id].Add(row);
        }

        // 7 in a district that knows 007 may be that person or another, and a wrong guess is a missed visit.
        foreach ((string id, List<Row> rows) in people)
        {
            if (known.Resolve(id) is var other && other != id && !people.ContainsKey(other))
            {
                table.Fail(rows[0], "id", $"The district has {Quote(other)}, which differs from {Quote(id)} only in "
                    + "letter case or leading zeros. Write it the same or, for someone else, list both.");
            }
        }

        ids = [.. people.Keys];
        return [.. people.Values];
    }

    /// <summary>What belongs to the patient need stand in one of their rows only, but must not differ.</summary>
    private static T? Shared<T>(Table table, List<Row> rows, string key, Func<Row, T?> read)
        where T : class
    {
        (T? first, int number) = (null, 0);
        foreach (Row row in rows)
        {
            T? value = read(row);
            if (first is null)
            {
                (first, number) = (value, row.Number);
            }
            else if (value is not null && !value.Equals(first)
                && !string.Equals(value as string, first as string ?? "", StringComparison.OrdinalIgnoreCase))
            {
                table.Fail(row, key, $"The {(key == "lat" ? "location" : key)} differs from that in row {number}. "
                    + "Rows with one id are one patient: make them agree, or give each its own id.");
            }
        }

        return first;
    }
}
