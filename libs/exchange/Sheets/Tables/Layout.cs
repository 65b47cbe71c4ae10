using Hhc.Exchange.Sheets.Files;

namespace Hhc.Exchange.Sheets.Tables;

/// <summary>A column and the headings that name it, each in lower case with nothing but letters and digits.</summary>
/// <param name="Loose">Headings that name it only where none of the others is there.</param>
internal sealed record Column(string Key, bool Required, string[] Headings, string[] Loose);

/// <summary>A heading as it is compared.</summary>
/// <param name="Unit">The minutes in one of the units that it names.</param>
internal readonly record struct Heading(string Word, double Unit)
{
    private static readonly string[] Hours = ["h", "hr", "hrs", "hours", "inhours", "hoursperday", "hday"];

    // Any other remark, such as "per month", may change what the numbers mean, so it stays part of the heading.
    private static readonly string[] Idle =
    [
        "", "min", "mins", "minutes", "inminutes", "minday", "minperday", "minutesperday", "hhmm", "24h", "deg",
        "degrees", "wgs84", "optional", "required", "yyyymmdd", "ddmmyyyy", "mmddyyyy",
    ];

    public static Heading Of(string? text)
    {
        if (text is null || text.Length > 100)
        {
            return new Heading("", 1);
        }

        int bracket = text.IndexOfAny(['(', '[', '\uff08']);
        string remark = bracket < 0 ? "" : Squeeze(text[bracket..]);
        string word =
            Squeeze(bracket > 0 && (Hours.Contains(remark) || Idle.Contains(remark)) ? text[..bracket] : text);
        return new Heading(word, Hours.Contains(remark) || word.Contains("hours", StringComparison.Ordinal) ? 60 : 1);
    }

    private static string Squeeze(string text) =>
        string.Concat(text.Where(char.IsLetterOrDigit).Select(char.ToLowerInvariant));
}

/// <summary>Where a sheet's header is, and which of its cells name which columns.</summary>
/// <param name="Index">Its place among the sheet's rows.</param>
/// <param name="Repeats">Cells that name a column a second time.</param>
internal sealed record Header(int Index, Dictionary<string, int> Columns, List<(string Key, int At)> Repeats);

/// <summary>One kind of table.</summary>
/// <param name="SheetNames">What a workbook may call it.</param>
internal sealed record Layout(string Name, string[] SheetNames, Column[] Columns)
{
    public const int RowsSearched = 50;

    public bool IsNameOf(Sheet sheet) => SheetNames.Contains(Heading.Of(sheet.Name).Word);

    public IEnumerable<Column> Missing(Header? header) =>
        Columns.Where(column => column.Required && header?.Columns.ContainsKey(column.Key) != true);

    /// <summary>The row near the top that names the most columns; null where none names two.</summary>
    public Header? FindHeader(Sheet sheet) => sheet.Rows.Take(RowsSearched).Select(Match)
        .Where(header => header.Columns.Count >= 2).MaxBy(header => header.Columns.Count);

    private Header Match(Row row, int index)
    {
        string[] words = Array.ConvertAll(row.Cells, cell => Heading.Of(cell.Text).Word);
        var header = new Header(index, [], []);
        foreach (Column column in Columns)
        {
            for (int at = 0; at < words.Length; at++)
            {
                if (column.Headings.Contains(words[at]) && !header.Columns.TryAdd(column.Key, at))
                {
                    header.Repeats.Add((column.Key, at));
                }
            }
        }

        foreach (Column column in Columns)
        {
            foreach (int at in column.Loose.Select(word => Array.IndexOf(words, word)))
            {
                if (at >= 0 && !header.Columns.ContainsValue(at))
                {
                    header.Columns.TryAdd(column.Key, at);
                }
            }
        }

        return header;
    }
}
