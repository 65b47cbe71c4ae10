using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;

namespace Hhc.Exchange.Sheets;

/// <summary>Which rows of a table are one person's, and what those rows must agree on.</summary>
internal static class PersonRows
{
    /// <summary>Each id's rows, in the order of their first.</summary>
    public static List<List<Row>> ById(Table table, KnownIds known, out List<string> ids)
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
    public static T? Shared<T>(Table table, List<Row> rows, string key, Func<Row, T?> read)
    {
        (T? first, int number) = (default, 0);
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
