using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Values;

namespace Hhc.Exchange.Sheets.Tables;

/// <summary>
/// The rows under a header, read by column. An empty cell reads as null; so does a bad one, after its fault.
/// </summary>
internal sealed class Table
{
    private static readonly string[] ClockKeys = ["from", "to", "start", "end", "breakFrom", "breakTo"];
    private static readonly HashSet<string> Totals =
        Words.Set("total totals grandtotal subtotal totale totali summe gesamt gesamtsumme totaux totales");

    private readonly Sheet sheet;
    private readonly Row headings;
    private readonly Dictionary<string, int> columns;
    private readonly Dictionary<string, double?> units;
    private readonly Remarks remarks;
    private readonly HashSet<(int Row, string Key)> faulty = [];
    private readonly HashSet<string> said = [];
    private DaysCell? days;
    private ClockCells? clocks;

    private Table(Header header, Remarks remarks)
    {
        (Header, sheet, this.remarks, columns) = (header, header.Sheet, remarks, header.Columns);
        headings = sheet.Rows[header.Index];
        units = columns.ToDictionary(one => one.Key, one => Heading.Of(headings[one.Value].Text).Unit);
        Rows = [.. header.Below.Where(IsData)];
    }

    public Header Header { get; }

    public IReadOnlyList<Row> Rows { get; }

    public string Title => sheet.Title;

    private ClockCells Clocks => clocks ??= new ClockCells(Rows.SelectMany(_ => ClockKeys, At));

    /// <summary>Null, after a fault, where the sheet has no header with the columns needed.</summary>
    public static Table? Open(Sheet sheet, Layout layout, Remarks remarks)
    {
        Header? header = layout.FindHeader(sheet);
        if (header is not null && !layout.Missing(header).Any())
        {
            layout.Settle?.Invoke(header);
        }

        string[] missing = [.. layout.Missing(header).Select(column => column.Key)];
        if (header is null || missing.Length > 0)
        {
            string all = string.Join(", ", layout.Offered);
            remarks.Fail(sheet, header is null ? 1 : sheet.Rows[header.Index].Number, -1, null, header is null
                ? $"No row near the top is a header for {layout.Name}. The columns are {all}."
                : $"The header has no column for {string.Join(" or ", missing)}. A table of {layout.Name} has "
                    + $"the columns {all}.");
            return null;
        }

        var table = new Table(header, remarks);
        StrayColumns.Report(header, layout, table.Rows, remarks);
        if (!layout.ListsPeople)
        {
            SetAsideRows.Query(table, table.Rows, hiddenCounts: _ => layout != Layouts.Absences);
        }

        return table;
    }

    public bool Has(string key) => columns.ContainsKey(key);

    /// <summary>The minutes in the unit that a column's heading names; null where it names none.</summary>
    public double? Unit(string key) => units.GetValueOrDefault(key);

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

    /// <summary>For a cell of a column that is not read.</summary>
    public void Fail(Row row, int column, string message) =>
        remarks.Fail(sheet, row.Number, column, headings[column].Text, message);

    public bool HasFailed(Row row, string key) => faulty.Contains((row.Number, key));

    public void Warn(Row row, string message) => Warn(row, "", message);

    public void Warn(Row row, string key, string message)
    {
        string cell = columns.TryGetValue(key, out int column)
            ? $", column {Sheet.Letters(column)} ({Printable(headings[column].Text!)})"
            : "";
        remarks.Warn($"{Title}, row {row.Number}{cell}: {message}", kind: $"{Title} {key}");
    }

    /// <summary>For what holds of many rows: it is said at the first.</summary>
    public void WarnOnce(Row row, string key, string message)
    {
        if (said.Add(message))
        {
            Warn(row, key, message);
        }
    }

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
        Read(row, key, cell => NumberCell.Minutes(cell, Unit(key) ?? 1, most));

    public double? Time(Row row, string key) => At(row, key).IsEmpty ? null : Read(row, key, Clocks.Read);

    /// <summary>The times of two columns; neither where the first is faulty.</summary>
    public Slot Span(Row row, string from, string to)
    {
        Hour? HourAt(string key) => Time(row, key) is { } time ? new Hour(time, At(row, key).Text!) : null;
        var slot = new Slot(HourAt(from), HourAt(to));
        return HasFailed(row, from) ? default : slot;
    }

    /// <summary>The times that one cell lists.</summary>
    /// <param name="part">What to read in place of the whole cell.</param>
    public Slot[] Slots(Row row, string key, string? part = null) =>
        Filled(row, key) is { } cell
        && Accept(row, key, TimesCell.Read(part is null ? cell : new Cell(part), Clocks), out Slot[] slots)
            ? slots
            : [];

    public Weekday[]? Days(Row row)
    {
        const string key = "days";
        if (Text(row, key) is not { } text)
        {
            return null;
        }

        days ??= new DaysCell(Rows.Select(one => At(one, key).Text), Header.Word(key));
        return Accept(row, key, days.Read(text), out Weekday[]? value) ? value : null;
    }

    public Location? Where(Row row)
    {
        (double, double)? point = Read(row, "point", NumberCell.Point);
        var location = new Location
        {
            Lat = point?.Item1 ?? Read(row, "lat", cell => NumberCell.Degrees(cell, "NS")),
            Lon = point?.Item2 ?? Read(row, "lon", cell => NumberCell.Degrees(cell, "EW")),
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
        foreach ((string key, int column) in columns)
        {
            // Check boxes are often drawn further down than the list goes.
            filled |= !row[column].IsEmpty && (key == "id" || row[column].Text is not ("False" or "FALSE"));
            repeatsHeader &= row[column].Text == headings[column].Text;
        }

        if (filled && Array.Find(row.Cells, cell => !cell.IsEmpty).Text is { Length: > 4 and < 13 } first
            && Totals.Contains(Words.Squeeze(first)))
        {
            Warn(row, "it is a row of totals, and is ignored.");
            return false;
        }

        return filled && !repeatsHeader;
    }
}
