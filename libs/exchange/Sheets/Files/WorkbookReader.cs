using System.Text;
using ExcelDataReader;

namespace Hhc.Exchange.Sheets.Files;

/// <summary>The sheets of an XLSX file, with their values as Excel last calculated them.</summary>
internal static class WorkbookReader
{
    private const int MostSheets = 50;

    // The library spends time on every cell of the rectangle in use, and formatting can stretch that far.
    private const long MostCellsSpanned = 50_000_000;

    public static List<Sheet> Read(SheetFile file)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            using var stream = new MemoryStream();
            stream.Write(file.Bytes.Span);
            var scan = new WorkbookScan(stream);
            if (scan.Widthless.Count > 0)
            {
                ColumnWidths.Supply(stream, scan.Widthless);
            }

            stream.Position = 0;
            using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(stream);
            return reader.ResultsCount is > 0 and <= MostSheets
                ? ReadSheets(file.Name, reader, scan)
                : throw SheetFile.Refusal($"The workbook must have from 1 to {MostSheets} sheets. Save it as .xlsx.");
        }
        catch (Exception error) when (error is not (InvalidInputException or OutOfMemoryException))
        {
            // The library has no one exception for a damaged file.
            throw SheetFile.Refusal("This is not an .xlsx workbook, or it is damaged. Open it, and save it as .xlsx.");
        }
    }

    private static List<Sheet> ReadSheets(string file, IExcelDataReader reader, WorkbookScan scan)
    {
        List<Sheet> sheets = [];
        (long spanned, long kept) = (0, 0);
        do
        {
            spanned += (long)reader.RowCount * Math.Max(reader.FieldCount, 8);
            ILookup<int, (int Column, string Text)> broken = scan.BrokenCells(reader.Name);
            SheetMarks marks = scan.Marks(reader.Name);
            ILookup<int, int> struck = marks.Struck.ToLookup(cell => cell.Row, cell => cell.Column);
            var cells = new Cell[Math.Min(reader.FieldCount, SheetFile.MostColumns)];
            List<Row> rows = [];
            for (int number = 1; spanned <= MostCellsSpanned && kept <= SheetFile.MostCells && reader.Read(); number++)
            {
                for (int column = 0; column < cells.Length; column++)
                {
                    cells[column] = CellAt(reader, column);
                }

                foreach ((int column, string text) in broken[number].Where(cell => (uint)cell.Column < cells.Length))
                {
                    cells[column] = new Cell(text, CellKind.Broken);
                }

                foreach (int column in struck[number].Where(column => (uint)column < cells.Length))
                {
                    cells[column] = cells[column] with { Struck = !cells[column].IsEmpty };
                }

                if (Array.FindLastIndex(cells, cell => !cell.IsEmpty) is >= 0 and int last)
                {
                    rows.Add(new Row(number, cells[..(last + 1)]) { Hidden = marks.HiddenRows.Contains(number) });
                    kept += last + 1;
                }
            }

            if (spanned > MostCellsSpanned || kept > SheetFile.MostCells)
            {
                throw SheetFile.Refusal($"Sheet {Quote(reader.Name)} spans {Number(reader.RowCount)} rows and "
                    + $"{Number(reader.FieldCount)} columns, which is beyond the limit. Copy its table to a new file.");
            }

            FillMerged(rows, reader.MergeCells ?? []);
            sheets.Add(new Sheet(file, reader.Name, rows)
            {
                Hidden = reader.VisibleState is "hidden" or "veryhidden",
                HiddenColumns = marks.HiddenColumns,
            });
        }
        while (reader.NextResult());

        return sheets;
    }

    private static Cell CellAt(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        null => default,
        string text => Cell.Of(text),
        double number => new Cell(Shown(number, reader.GetNumberFormatString(column)), CellKind.Number, number),
        TimeSpan span => Time(span, reader.GetNumberFormatString(column)),

        // A time is a moment on day 0 of one of Excel's two calendars.
        DateTime { Year: < 1904 } moment =>
            Time(moment - new DateTime(1899, 12, 31), reader.GetNumberFormatString(column)),
        DateTime { Year: 1904 } moment => Time(moment - new DateTime(1904, 1, 1), reader.GetNumberFormatString(column)),
        DateTime moment => new Cell(
            moment.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture), CellKind.Date, Time(moment.TimeOfDay).Value),
        var other => Cell.Of(Convert.ToString(other, CultureInfo.InvariantCulture)),
    };

    /// <summary>An id typed as 7 and formatted to show as 007 is 007.</summary>
    private static string Shown(double number, string? format) =>
        format is { Length: > 1 and < 30 } && !format.AsSpan().ContainsAnyExcept('0') && double.IsInteger(number)
            ? number.ToString(format, CultureInfo.InvariantCulture)
            : number.ToString(CultureInfo.InvariantCulture);

    /// <summary>The text is as the cell shows it, since 5:00 leaves open what 05:00 and 5:00 AM do not.</summary>
    private static Cell Time(TimeSpan span, string? format = null)
    {
        double minutes = Math.Round(span.TotalSeconds) / 60;
        string text = format?.ToUpperInvariant() switch
        {
            { } shown when shown.Contains("AM/PM", StringComparison.Ordinal) && minutes is >= 0 and < 24 * 60 =>
                TimeOnly.MinValue.AddMinutes(minutes).ToString("h:mm tt", CultureInfo.InvariantCulture),
            "H:MM" or "H:MM:SS" or "H:MM;@" when minutes is >= 0 and < 600 => Clock(minutes)[1..],
            _ => Clock(minutes),
        };
        return new Cell(text, CellKind.Time, minutes);
    }

    /// <summary>A cell merged down over several rows belongs to each of them.</summary>
    private static void FillMerged(List<Row> rows, CellRange[] merged)
    {
        int[] numbers = [.. rows.Select(row => row.Number)];
        long budget = SheetFile.MostCells;
        foreach (CellRange range in merged)
        {
            int top = Array.BinarySearch(numbers, range.FromRow + 1);
            int column = range.FromColumn;
            if (top < 0 || rows[top][column].IsEmpty)
            {
                continue;
            }

            for (int i = top + 1; i < rows.Count && numbers[i] <= range.ToRow + 1; i++)
            {
                if ((budget -= column + 1) < 0)
                {
                    throw SheetFile.Refusal("The workbook has too many merged cells. Unmerge them.");
                }

                Cell[] cells = rows[i].Cells;
                Array.Resize(ref cells, Math.Max(cells.Length, column + 1));
                cells[column] = rows[top][column];
                rows[i] = rows[i] with { Cells = cells };
            }
        }
    }
}
