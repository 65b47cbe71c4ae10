using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Values;

namespace Hhc.Exchange.Sheets.Tables;

/// <summary>A column and the headings that name it, each in lower case with nothing but letters and digits.</summary>
/// <param name="Loose">Headings that name it only where none of the others is there, the likeliest first.</param>
internal sealed record Column(string Key, bool Required, string[] Headings, string[] Loose)
{
    /// <summary>The columns that can stand in for it.</summary>
    public string[] Or { get; init; } = [];

    /// <summary>Whether messages offer it. Those that only say another column's thing differently are not.</summary>
    public bool Offered { get; init; } = true;

    /// <summary>A column of the template whose heading may also stand over something else, or twice.</summary>
    public static Column Offer(string key, string loose = "") =>
        Also(key, $"{key.ToLowerInvariant()} {loose}") with { Offered = true };

    /// <summary>A column of agencies' own sheets, which the template does without.</summary>
    public static Column Also(string key, string loose) => new(key, false, [], Words.List(loose)) { Offered = false };
}

/// <summary>A heading as it is compared.</summary>
/// <param name="Unit">The minutes in one of the units that it names; null where it names none.</param>
internal readonly record struct Heading(string Word, double? Unit)
{
    private static readonly HashSet<string> Hours =
        Words.Set("h hr hrs hours inhours hoursperday hday ore inore "
            + "std stunden instunden heures enheures horas enhoras");

    // Any other remark, such as "per month", may change what the numbers mean, so it stays part of the heading.
    private static readonly HashSet<string> Idle =
    [
        "", .. Words.List("min mins minutes inminutes minday minperday minutesperday minuti minuten minutos mn "
            + "hhmm 24h deg degrees wgs84 optional required yyyymmdd ddmmyyyy mmddyyyy yn yesno"),
    ];

    private static readonly string[] HourWords = Words.List("hours hrs stunden std heures horas");

    public static Heading Of(string? text)
    {
        if (text is null || text.Length > 100)
        {
            return new Heading("", null);
        }

        int bracket = text.IndexOfAny(['(', '[', '\uff08']);
        string remark = bracket < 0 ? "" : Words.Squeeze(text[bracket..]);
        string word = Words.Squeeze(bracket > 0 && (Hours.Contains(remark) || Idle.Contains(remark))
            ? text[..bracket]
            : text);
        bool inHours = Hours.Contains(remark) || HourWords.Any(word.Contains)
            || word.StartsWith("ore", StringComparison.Ordinal) || word.EndsWith("ore", StringComparison.Ordinal);
        return new Heading(word, inHours ? 60 : (word + remark).Contains("min", StringComparison.Ordinal) ? 1 : null);
    }
}

/// <summary>Where a sheet's header is, and which of its cells name which columns.</summary>
/// <param name="Index">Its place among the sheet's rows.</param>
/// <param name="Words">Each of its cells, as it is compared.</param>
internal sealed record Header(Sheet Sheet, int Index, string[] Words)
{
    public Dictionary<string, int> Columns { get; } = [];

    /// <summary>Cells that name a column a second time.</summary>
    public List<(string Key, int At)> Repeats { get; } = [];

    /// <summary>There is no column of ids, so people go by their names.</summary>
    public bool ByName { get; set; }

    /// <summary>The ids are record numbers, which someone new may not have yet.</summary>
    public bool ByRecord { get; set; }

    public IEnumerable<Row> Below => Sheet.Rows.Skip(Index + 1);

    public bool Has(string key) => Columns.ContainsKey(key);

    public string Word(string key) => Columns.TryGetValue(key, out int at) ? Words[at] : "";

    /// <summary>The filled cells of a column, without any repeat of its heading.</summary>
    public IEnumerable<Cell> Cells(string key) => Columns.TryGetValue(key, out int at)
        ? Below.Select(row => row[at]).Where(cell => !cell.IsEmpty && cell.Text != Sheet.Rows[Index][at].Text)
        : [];

    /// <summary>Takes one column for another, or for nothing where that one is there.</summary>
    public void Move(string key, string to)
    {
        if (Columns.Remove(key, out int at))
        {
            Columns.TryAdd(to, at);
        }
    }
}

/// <summary>One kind of table.</summary>
/// <param name="SheetNames">What a workbook may call it.</param>
internal sealed record Layout(string Name, string[] SheetNames, Column[] Columns)
{
    public const int RowsSearched = 50;

    /// <summary>The columns that each heading may name, with its rank among their loose headings, or else -1.</summary>
    private readonly ILookup<string, (int Column, int Rank)> meanings = Columns
        .SelectMany((column, i) => column.Headings.Select(word => (Word: word, Meaning: (i, -1)))
            .Concat(column.Loose.Select((word, rank) => (Word: word, Meaning: (i, rank)))))
        .Distinct().ToLookup(one => one.Word, one => one.Meaning);

    /// <summary>The keys of the columns headed by a weekday, Monday first.</summary>
    public static string[] Weekdays { get; } = Enum.GetNames<Weekday>();

    /// <summary>Whether its rows are people, who may have a column for each weekday.</summary>
    public bool ListsPeople { get; init; }

    /// <summary>Settles the headings whose meaning depends on the other headings, or on the cells below.</summary>
    public Action<Header>? Settle { get; init; }

    public IEnumerable<string> Offered => Columns.Where(column => column.Offered).Select(column => column.Key);

    public bool IsNameOf(Sheet sheet) => SheetNames.Contains(Heading.Of(sheet.Name).Word);

    public bool Knows(string word) => meanings.Contains(word);

    public IEnumerable<Column> Missing(Header? header) => Columns.Where(column =>
        column.Required && (header is null || !(header.Has(column.Key) || column.Or.Any(header.Has))));

    /// <summary>The row near the top that names the most columns; null where none names two.</summary>
    public Header? FindHeader(Sheet sheet) => Enumerable.Range(0, Math.Min(sheet.Rows.Count, RowsSearched))
        .Select(index => Match(sheet, index)).Where(header => header.Columns.Count >= 2)
        .MaxBy(header => header.Columns.Count);

    private Header Match(Sheet sheet, int index)
    {
        var header = new Header(sheet, index,
            Array.ConvertAll(sheet.Rows[index].Cells, one => Heading.Of(one.Text).Word));
        foreach ((int at, (int column, int rank)) in header.Words
            .SelectMany((word, at) => meanings[word].Select(meaning => (At: at, Meaning: meaning)))
            .OrderBy(one => (sheet.HiddenColumns.Contains(one.At), one.Meaning.Rank >= 0, one.Meaning)))
        {
            string key = Columns[column].Key;
            if ((rank < 0 || !header.Columns.ContainsValue(at)) && !header.Columns.TryAdd(key, at) && rank < 0
                && !sheet.HiddenColumns.Contains(at))
            {
                header.Repeats.Add((key, at));
            }
        }

        foreach ((int at, Weekday day) in
            ListsPeople && header.Columns.Count > 0 ? DayNames.InHeader(header.Words) : [])
        {
            if (!header.Columns.ContainsValue(at) && !header.Columns.TryAdd(Weekdays[(int)day], at))
            {
                header.Repeats.Add((Weekdays[(int)day], at));
            }
        }

        return header;
    }
}
