using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;
using Hhc.Exchange.Sheets.Values;

namespace Hhc.Exchange.Sheets.People;

/// <summary>One person's rows.</summary>
/// <param name="Number">The id in the sheet, where the district knows them by another.</param>
internal sealed record Entry(string Id, List<Row> Rows, string? Number = null);

/// <summary>Someone whom the district has already.</summary>
internal sealed record Stored(string Id, string? Name, Location? Home);

/// <summary>Which rows of a table are one person's, and what those rows must agree on.</summary>
internal static class PersonRows
{
    /// <summary>Each person's rows, in the order of their first.</summary>
    public static List<Entry> Of(Table table, IReadOnlyList<Stored> district)
    {
        OrderedDictionary<string, List<Row>> people = [];
        Dictionary<string, string> spellings = new(StringComparer.OrdinalIgnoreCase);
        ILookup<string?, string> numbers = table.Rows
            .Where(row => table.Header.ByRecord && !table.At(row, "id").IsEmpty)
            .ToLookup(row => Name(table, row), row => table.At(row, "id").Text!);

        // Ids that differ only in how an accent is encoded are one, and the district's form stands.
        HashSet<string> stored = [.. district.Select(one => one.Id)];
        Dictionary<string, string> forms = stored.DistinctBy(Words.Composed).ToDictionary(Words.Composed);
        foreach (Row row in table.Rows)
        {
            if (IdOf(table, row, numbers) is not { } id)
            {
                table.Require(row, "id");
                continue;
            }

            if (id.Contains("E+", StringComparison.Ordinal) && NumberCell.Parse(id) is not null)
            {
                table.Fail(row, "id", $"{Quote(id)} is a long id that has lost its digits. Format the column as text.");
            }

            if (!stored.Contains(id) && !forms.TryAdd(Words.Composed(id), id))
            {
                id = forms[Words.Composed(id)];
            }

            if (people.TryAdd(id, []) && !spellings.TryAdd(id, id))
            {
                table.Warn(row, $"{Quote(id)} and {Quote(spellings[id])} are taken for two people.");
            }

            people[id].Add(row);
        }

        // 7 in a district that knows 007 may be that person or another, and a wrong guess is a missed visit.
        var known = new KnownIds(district.Select(one => (one.Id, (string?)null)));
        foreach ((string id, List<Row> rows) in people)
        {
            if (known.Resolve(id) is var other && other != id && !people.ContainsKey(other))
            {
                table.Fail(rows[0], "id", $"The district has {Quote(other)}, which differs from {Quote(id)} only in "
                    + "letter case, leading zeros or a final .0. Write it the same or, for someone else, list both.");
            }
        }

        return Namesakes.Recognise(table, [.. people.Select(one => new Entry(one.Key, one.Value))], district);
    }

    public static bool HasNames(Table table) => table.Has("name") || table.Has("lastName") || table.Has("firstName");

    /// <summary>"Nome" beside "Cognome" is a first name, and "Nom" beside "Prénom" a last one.</summary>
    public static string? Name(Table table, Row row) =>
        (table.Text(row, "firstName"), table.Text(row, "name"), table.Text(row, "lastName")) switch
        {
            ({ } first, null, { } last) => $"{first} {last}",
            ({ } first, { } name, null) when !Words.Of(name).Intersect(Words.Of(first)).Any() => $"{first} {name}",
            (null, { } name, { } last) when !Words.Of(name).Intersect(Words.Of(last)).Any() => $"{name} {last}",
            var (first, name, last) => name ?? first ?? last,
        };

    /// <summary>What belongs to the person need stand in one of their rows only, but must not differ.</summary>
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
            else if (value is not null && !AreAlike(value, first))
            {
                table.Fail(row, key, $"The {(key == "lat" ? "location" : key)} differs from that in row {number}. "
                    + "Rows with one id are one person: make them agree, or give each its own id.");
            }
        }

        return first;
    }

    /// <summary>What a table without a column for some part of a location leaves of it.</summary>
    public static Location? Located(Table table, Location? given, Location? old) =>
        !table.Has("lat") && !table.Has("lon") && !table.Has("point") && !table.Has("place") ? old
        : given is not null && !table.Has("place") ? given with { Place = old?.Place }
        : given;

    private static bool AreAlike(object one, object other) => (one, other) is (string text, string otherText)
        ? Words.Composed(text).Equals(Words.Composed(otherText), StringComparison.OrdinalIgnoreCase)
        : one.Equals(other);

    /// <param name="numbers">The record numbers beside each name.</param>
    private static string? IdOf(Table table, Row row, ILookup<string?, string> numbers)
    {
        string? id = table.Header.ByName && table.Header.Columns["id"] == NameColumn(table)
            ? Name(table, row)
            : table.Text(row, "id");
        if (id is not null || !table.Header.ByRecord || Name(table, row) is not { } name)
        {
            return id;
        }

        string[] theirs = [.. numbers[name].Distinct()];
        if (theirs.Length == 0)
        {
            table.Warn(row, "id", "there is no number, so the name is the id.");
        }

        return theirs.Length > 1 ? null : theirs.FirstOrDefault(name);
    }

    private static int NameColumn(Table table) =>
        table.Header.Columns.GetValueOrDefault(table.Has("name") ? "name" : "lastName", -1);
}
