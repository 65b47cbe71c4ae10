using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;

namespace Hhc.Exchange.Sheets.People;

/// <summary>Someone read from a table, and the rows that they came from: for a patient, one for each need.</summary>
internal sealed record Listed<T>(T Person, Table Table, List<Row> Rows);

/// <summary>What a table of people says.</summary>
internal sealed class Listing<T>
{
    public List<Listed<T>> People { get; } = [];

    /// <summary>Those whose status says that they are not to be planned.</summary>
    public List<(string Id, string? Name)> Gone { get; } = [];

    /// <summary>The record numbers of those who keep their name as their id, each with that id.</summary>
    public List<(string Number, string Id)> Numbers { get; } = [];

    /// <summary>Gives the people to be read, each with the rows that count, and notes the rest.</summary>
    public IEnumerable<Entry> Sort(Table table, IReadOnlyList<Stored> district, RowDates dates, bool removeAbsent)
    {
        // A failed export leaves the headings alone.
        Row headings = table.Header.Sheet.Rows[table.Header.Index];
        if (table.Rows.Count == 0 && removeAbsent && district.Count > 0)
        {
            table.Fail(headings, "id", "Nobody is listed under this header, so everyone would be removed. "
                + "Export the list again, or leave this table out.");
        }
        else if (table.Rows.Count == 0)
        {
            table.Warn(headings, "nobody is listed under this header.");
        }

        List<Entry> entries = PersonRows.Of(table, district);
        var statuses = new Statuses(table, district, dates);
        Numbers.AddRange(entries.Where(entry => entry.Number is not null).Select(entry => (entry.Number!, entry.Id)));
        foreach (Entry entry in entries)
        {
            if (statuses.Counting(entry) is { Count: > 0 } rows)
            {
                yield return entry with { Rows = rows };
            }
            else
            {
                Gone.Add((entry.Id, PersonRows.Name(table, entry.Rows[0])));
            }
        }
    }

    /// <summary>Those listed come first, so that a person's index is the same in both lists.</summary>
    public List<T> Over(IEnumerable<T> known, Func<T, string> idOf) =>
        [.. People.Select(one => one.Person).UnionBy(known.ExceptBy(Gone.Select(one => one.Id), idOf), idOf)];
}
