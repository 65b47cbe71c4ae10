using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Values;

namespace Hhc.Exchange.Sheets.Tables;

/// <summary>
/// The rows under a header, read by column. An empty cell reads as null; so does a bad one, after its fault.
/// </summary>
internal sealed class Table
{
    private static readonly string[] ClockKeys = ["from", "to", "start", "breakFrom", "breakTo"];

    private readonly Sheet sheet;
    private readonly Row headings;
    private readonly Dictionary<string, int> columns;
    private readonly Dictionary<string, double> units;
    private readonly Remarks remarks;
    private readonly HashSet<(int Row, string Key)> faulty = [];
    private readonly Dictionary<string, Reading<Weekday[]?>> days = [];
    private ClockCells? clocks;

    private Table(Sheet sheet, Header header, Remarks remarks)
    {
        (this.sheet, this.remarks, columns) = (sheet, remarks, header.Columns);
        headings = sheet.Rows[header.Index];
        units = columns.ToDictionary(one => one.Key, one => Heading.Of(headings[one.Value].Text).Unit);
        Rows = [.. sheet.Rows.Skip(header.Index + 1).Where(IsData)];
    }

    public IReadOnlyList<Row> Rows { get; }

    public string Title => sheet.Title;

    /// <summary>Null, after a fault, where the sheet has no header with the columns needed.</summary>
    public static Table? Open(Sheet sheet, Layout layout, Remarks remarks)
    {
        Header? header = layout.FindHeader(sheet);
        string[] missing = [.. layout.Missing(header).Select(column => column.Key)];
        if (header is null || missing.Length > 0)
        {
            string all = string.Join(", ", layout.Columns.Select(column => column.Key));
            remarks.Fail(sheet, header is null ? 1 : sheet.Rows[header.Index].Number, -1, null, header is null
                ? $"No row near the top is a header for {layout.Name}. The columns are {all}."
                : $"The header has no column for {string.Join(" or ", missing)}. A table of {layout.Name} has "
                    + $"the columns {all}.");
            return null;
        }

        var table = new Table(sheet, header, remarks);
        foreach ((string key, int at) in header.Repeats)
        {
            remarks.Fail(sheet, table.headings.Number, at, table.headings[at].Text,
                $"Column {Sheet.Letters(header.Columns[key])} gives {key} too. Rename or remove one of them.");
        }

        table.ReportStrays(layout);
        return table;
    }

    public bool Has(string key) => columns.ContainsKey(key);

    public Cell At(Row row, string key) => columns.TryGetValue(key, out int column) ? row[column] : default;

    /// <summary>Only a cell's first fault is kept, since later ones follow from it.</summary>
    public void Fail(Row row, string key, string message)
    {
        if (faulty.Add((row.Number, key)))
        {
            int column = columns.GetValueOrDefault(key, -1);
            remarks.Fail(sheet, row.Number, column, headings[column].Text ?? key, message);
        }
    }

    public void Warn(Row row, string message) => remarks.Warn($"{Title}, row {row.Number}: {message}");

    public void Require(Row row, params ReadOnlySpan<string> keys)
    {
        foreach (string key in keys)
        {
            if (At(row, key).IsEmpty)
            {
                Fail(row, key, "Is empty, but is required.");
            }
        }
    }

    public string? Text(Row row, string key) => Filled(row, key)?.Text;

    public T? Read<T>(Row row, string key, Func<Cell, Reading<T>> read)
        where T : struct => Filled(row, key) is { } cell && Accept(row, key, read(cell), out T value) ? value : null;

    public int? Whole(Row row, string key) => Read(row, key, NumberCell.Whole);

    public double? Minutes(Row row, string key, double most) =>
        Read(row, key, cell => NumberCell.Minutes(cell, units[key], most));

    public double? Time(Row row, string key)
    {
        clocks ??= new ClockCells(Rows.SelectMany(_ => ClockKeys, At));
        return Read(row, key, clocks.Read);
    }

    /// <param name="earliest">Stands in where only the end is given.</param>
    public Window? Hours(Row row, double earliest) => (Time(row, "from"), Time(row, "to")) switch
    {
        (null, null) => null,
        (null, _) when !At(row, "from").IsEmpty => null,
        ( > 0 and var from, 0) => new Window(from, 24 * 60),
        var (from, to) => new Window(from ?? earliest, to ?? double.PositiveInfinity),
    };

    public Weekday[]? Days(Row row)
    {
        if (Filled(row, "days") is not { } cell)
        {
            return null;
        }

        if (!days.TryGetValue(cell.Text!, out Reading<Weekday[]?> reading))
        {
            days[cell.Text!] = reading = DaysCell.Read(cell);
        }

        return Accept(row, "days", reading, out Weekday[]? value) ? value : null;
    }

    public Location? Where(Row row)
    {
        var location = new Location
        {
            Lat = Read(row, "lat", cell => NumberCell.Degrees(cell, "NS")),
            Lon = Read(row, "lon", cell => NumberCell.Degrees(cell, "EW")),
            Place = Text(row, "place"),
        };
        return location is { Lat: null, Lon: null, Place: null } ? null : location;
    }

    private Cell? Filled(Row row, string key)
    {
        Cell cell = At(row, key);
        if (cell.Kind == CellKind.Broken)
        {
            Fail(row, key, $"Holds {cell.Text}. Mend it in the spreadsheet, and save again.");
        }

        return cell.IsEmpty || cell.Kind == CellKind.Broken ? null : cell;
    }

    private bool Accept<T>(Row row, string key, Reading<T> reading, out T value)
    {
        if (reading.Fault is { } fault)
        {
            Fail(row, key, fault);
        }

        value = reading.Value;
        return reading.Fault is null;
    }

    /// <summary>Exports repeat the header on each page, and end with totals.</summary>
    private bool IsData(Row row)
    {
        (bool filled, bool repeatsHeader) = (false, true);
        foreach (int column in columns.Values)
        {
            filled |= !row[column].IsEmpty;
            repeatsHeader &= row[column].Text == headings[column].Text;
        }

        if (filled && Array.Find(row.Cells, cell => !cell.IsEmpty).Text is { Length: < 13 } first
            && first.TrimEnd(':').ToUpperInvariant() is "TOTAL" or "TOTALS" or "GRAND TOTAL" or "SUBTOTAL")
        {
            Warn(row, "it is a row of totals, and is ignored.");
            return false;
        }

        return filled && !repeatsHeader;
    }

    private void ReportStrays(Layout layout)
    {
        string[] absent = [.. layout.Columns.Select(column => column.Key).Where(key => !Has(key))];
        int width = Array.FindLastIndex(headings.Cells, cell => !cell.IsEmpty) + 1;
        List<string> extra = [];
        int widest = Rows.Append(headings).Max(row => row.Cells.Length);
        foreach (int at in Enumerable.Range(0, widest).Except(columns.Values))
        {
            if (headings[at].Text is { } text)
            {
                extra.Add(Quote(text) + (Spelling.Nearest(text, absent) is { } meant ? $" (is it {meant}?)" : ""));
            }
            else if (Rows.FirstOrDefault(row => !row[at].IsEmpty) is { } row)
            {
                extra.Add($"column {Sheet.Letters(at)}");
                if (sheet.Name is null && at >= width)
                {
                    width = widest;
                    remarks.Fail(sheet, row.Number, at, null, "The row has more cells than the header, so its values "
                        + "may have shifted. Quote any value that holds the separator, such as \"Mon, Wed\".");
                }
            }
        }

        if (extra.Count > 0)
        {
            remarks.Warn($"{Title}: these columns are not used: {string.Join(", ", extra)}.");
        }
    }
}
