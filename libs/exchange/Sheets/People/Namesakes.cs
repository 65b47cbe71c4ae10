using Hhc.Exchange.Sheets.Tables;
using Hhc.Exchange.Sheets.Values;

namespace Hhc.Exchange.Sheets.People;

/// <summary>
/// Finds those whom a district knows by their name and a sheet by a number, or the other way round. They keep the id
/// that they have, and with it their plan, absences and history.
/// </summary>
internal static class Namesakes
{
    /// <summary>About 100 metres.</summary>
    private const double SameHomeDegrees = 0.001;

    public static List<Entry> Recognise(Table table, List<Entry> entries, IReadOnlyList<Stored> district)
    {
        if (district.Count == 0)
        {
            return entries;
        }

        (HashSet<string> stored, HashSet<string> listed) =
            ([.. district.Select(one => one.Id)], [.. entries.Select(entry => entry.Id)]);
        bool byName = table.Header.ByName;
        ILookup<string, Stored> candidates = district
            .Where(one => !listed.Contains(one.Id) && (byName || one.Name is null || Key(one.Name) == Key(one.Id)))
            .ToLookup(one => Key(one.Name ?? one.Id));
        Dictionary<string, string> kept = [];
        foreach (IGrouping<string, Entry> namesakes in entries.Where(entry => !stored.Contains(entry.Id))
            .GroupBy(entry => Key(byName ? entry.Id : NameOf(table, entry) ?? ""))
            .Where(same => same.Key.Length > 0 && candidates.Contains(same.Key)))
        {
            (Entry Entry, Stored Stored)[] pairs =
                [.. namesakes.SelectMany(_ => candidates[namesakes.Key], (entry, one) => (entry, one))];
            (Entry Entry, Stored Stored)[] atHome =
                Array.FindAll(pairs, pair => IsHome(table, pair.Entry, pair.Stored));
            if ((pairs.Length == 1 ? pairs : atHome) is not [var (entry, person)])
            {
                table.Fail(pairs[0].Entry.Rows[0], "id", $"The district has {Quote(pairs[0].Stored.Id)}, and neither "
                    + "name nor home shows which row is that person's. Write that id in their row.");
                continue;
            }

            kept[entry.Id] = person.Id;
            if (atHome.Length == 0)
            {
                table.Warn(entry.Rows[0], "id", $"this is taken for the district's {Quote(person.Id)}, who has that "
                    + "name and lived elsewhere. If they are two people, list both.");
            }

            table.WarnOnce(entry.Rows[0], "id", "people whom the district knows by name keep the id that they have.");
        }

        return entries.ConvertAll(entry =>
            kept.TryGetValue(entry.Id, out string? id) ? new Entry(id, entry.Rows, entry.Id) : entry);
    }

    /// <summary>"Rossi, Anna" is "Anna Rossi".</summary>
    private static string Key(string name) => string.Join(' ', Words.Of(name).Order(StringComparer.Ordinal));

    private static string? NameOf(Table table, Entry entry) =>
        entry.Rows.Select(row => PersonRows.Name(table, row)).FirstOrDefault(name => name is not null);

    private static bool IsHome(Table table, Entry entry, Stored person) =>
        entry.Rows.Select(table.Where).FirstOrDefault(home => home is not null) is not { } home
        || !(Math.Abs((home.Lat - person.Home?.Lat) ?? 0) > SameHomeDegrees
            || Math.Abs((home.Lon - person.Home?.Lon) ?? 0) > SameHomeDegrees);
}
