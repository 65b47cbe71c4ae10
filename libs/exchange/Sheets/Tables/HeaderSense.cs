using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Values;

namespace Hhc.Exchange.Sheets.Tables;

/// <summary>Settles the headings that differ in meaning from sheet to sheet, such as "Client" and "Start".</summary>
internal static class HeaderSense
{
    private static readonly HashSet<string> People = Words.Set(
        $"{Vocabulary.Client} {Vocabulary.OtherClient} {Vocabulary.Staff} {Vocabulary.OtherStaff}");

    /// <summary>These may number the rows, or the kinds of care, as well as the people.</summary>
    private static readonly HashSet<string> Vague = Words.Set("code ref reference codice codigo");
    private static readonly HashSet<string> Counters = Words.Set("number no nr nummer numero n");

    public static void OfPatients(Header header)
    {
        OfPeople(header, "start", "end");
        MoveDates(header, "from", "to");
        if (header.Has("from") || header.Has("to"))
        {
            header.Move("start", "from");
            header.Move("end", "to");
            header.Columns.Remove("window");
        }
        else if (!header.Has("start"))
        {
            header.Move("end", "to");
        }

        if (header.Word("window") is "call" or "calltype" && (header.Has("start")
            || !header.Cells("window").Any(cell => PartOfDay.Named(cell.Text!) is not null)))
        {
            header.Columns.Remove("window");
        }

        // One such heading, "Lunch" say, is no table of calls.
        if (PartOfDay.All.Where(part => header.Has(part.Key)).ToArray() is [var only])
        {
            header.Columns.Remove(only.Key);
        }

        if (header.Has("minutes") || header.Has("end"))
        {
            header.Columns.Remove("weeklyHours");
        }

        if (!header.Has("visits"))
        {
            header.Move("frequency", "visits");
        }
    }

    public static void OfOperators(Header header)
    {
        OfPeople(header, "from", "to");
        if (header.Cells("shift").All(cell => NumberCell.Minutes(cell, 1, 0).Fault is null))
        {
            header.Move("shift", "weeklyHours");
        }
        else if (header.Has("from") || header.Has("to")
            || (header.Has("capacity") && !header.Cells("shift").Any(cell => cell.Text!.Any(char.IsAsciiDigit))))
        {
            header.Columns.Remove("shift");
        }
    }

    public static bool HoldsDates(Header header, string key) =>
        header.Cells(key).Take(Layout.RowsSearched).ToArray() is var cells && cells.Any(DateCells.IsDate)
        && cells.All(cell => DateCells.IsDate(cell) || DateCells.IsOpen(cell));

    /// <summary>"Start" may stand over dates, and "Starts" over clock times.</summary>
    private static void MoveDates(Header header, string start, string end)
    {
        foreach ((string clock, string dated) in new[] { (start, "starts"), (end, "ends") })
        {
            if (HoldsDates(header, clock))
            {
                header.Move(clock, dated);
            }
            else if (header.Word(dated) == dated && header.Cells(dated).Any()
                && header.Cells(dated).All(cell => cell.Text is [_, ':', ..] or [_, _, ':', ..]))
            {
                header.Move(dated, clock);
            }
        }
    }

    private static void OfPeople(Header header, string start, string end)
    {
        MoveDates(header, start, end);
        if (header.Has("lat") || header.Has("lon"))
        {
            header.Columns.Remove("point");
        }

        bool named = header.Has("name") || header.Has("lastName");
        bool idIsName = People.Contains(header.Word("id")) && !named;
        if (idIsName && header.Has("record") && NumbersThePeople(header))
        {
            header.Move("id", "name");
            (idIsName, header.ByRecord) = (false, true);
        }

        if (idIsName)
        {
            header.Columns.Remove("firstName");
        }

        header.Move("record", "id");
        header.ByName = idIsName || !header.Has("id");
        if (!header.Has("id"))
        {
            header.Columns["id"] = header.Columns[header.Has("name") ? "name" : "lastName"];
        }
    }

    /// <summary>Whether the column "record" tells people apart better than what stands under "Client".</summary>
    private static bool NumbersThePeople(Header header)
    {
        (int id, int record) = (header.Columns["id"], header.Columns["record"]);
        int lat = header.Columns.GetValueOrDefault("lat", -1);
        (string Name, string Number, string? Home)[] rows = [.. header.Below
            .Where(row => !row[id].IsEmpty && !row[record].IsEmpty)
            .Select(row => (row[id].Text!, row[record].Text!, row[lat].Text))];
        if (rows.All(row => row.Name.Any(char.IsAsciiDigit) && !row.Name.Contains(' ')))
        {
            return false;
        }

        string word = header.Word("record");
        if (!Vague.Contains(word) && !Counters.Contains(word))
        {
            return true;
        }

        bool countsRows = Counters.Contains(word) && rows.All(row => NumberCell.Parse(row.Number) <= rows.Length);
        return !countsRows && rows.All(row => row.Number.Any(char.IsAsciiDigit))
            && rows.GroupBy(row => row.Number).All(same => same.DistinctBy(row => row.Name).Count() == 1)
            && rows.GroupBy(row => row.Name).All(same => same.DistinctBy(row => row.Number).Count()
                <= Math.Max(1, same.Select(row => row.Home).OfType<string>().Distinct().Count()));
    }
}
