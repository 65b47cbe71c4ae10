using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Values;

namespace Hhc.Exchange.Sheets.Tables;

/// <summary>Remarks on a table's columns as a whole: repeated, hidden, struck through or unused.</summary>
internal static class StrayColumns
{
    public static void Report(Header header, Layout layout, IReadOnlyList<Row> rows, Remarks remarks)
    {
        (Sheet sheet, Row headings) = (header.Sheet, header.Sheet.Rows[header.Index]);
        void Fail(int at, string message) => remarks.Fail(sheet, headings.Number, at, headings[at].Text, message);
        foreach ((string key, int at) in header.Repeats.Where(one => header.Has(one.Key)))
        {
            Fail(at, $"Column {Sheet.Letters(header.Columns[key])} gives {key} too. Rename or remove one of them.");
        }

        foreach (int at in header.Columns.Values.Distinct().Where(at => rows.Any(row => !row[at].IsEmpty)))
        {
            if (headings[at].Struck)
            {
                Fail(at, "The heading is struck through. Delete the column or, if it counts, remove the line.");
            }
            else if (sheet.HiddenColumns.Contains(at))
            {
                remarks.Warn($"{sheet.Title}: column {Sheet.Letters(at)} ({Printable(headings[at].Text!)}) is hidden, "
                    + "but is read. Delete it if it no longer counts.");
            }
        }

        remarks.Columns.AddRange(
            from at in Enumerable.Range(0, headings.Cells.Length)
            where headings[at].Text is not null
            select new ReadColumn(
                sheet.Name ?? sheet.File,
                Sheet.Letters(at),
                headings[at].Text!,
                header.Columns.FirstOrDefault(column => column.Value == at).Key,
                rows.FirstOrDefault(row => !row[at].IsEmpty)?[at].Text));

        string[] absent = [.. layout.Offered.Where(key => !header.Has(key))];
        int width = Array.FindLastIndex(headings.Cells, cell => !cell.IsEmpty) + 1;
        List<string> extra = [];
        int widest = rows.Append(headings).Max(row => row.Cells.Length);
        foreach (int at in Enumerable.Range(0, widest).Except(header.Columns.Values))
        {
            Row? filled = rows.FirstOrDefault(row => !row[at].IsEmpty);
            if (headings[at].Text is { } text)
            {
                extra.Add(Quote(text) + (Spelling.Nearest(text, absent) is { } meant ? $" (is it {meant}?)" : ""));
                if (layout.ListsPeople && filled is not null && !header.Has("days") && IsPartOfWeekday(text))
                {
                    Fail(at, "This part of a weekday cannot be read. Give each weekday one column, such as Mon, and "
                        + "write a tick or the times in it.");
                }
            }
            else if (filled is not null)
            {
                extra.Add($"column {Sheet.Letters(at)}");
                if (sheet.Name is null && at >= width)
                {
                    width = widest;
                    remarks.Fail(sheet, filled.Number, at, null, "The row has more cells than the header, so its "
                        + "values may have shifted. Quote any value that holds the separator, such as \"Mon, Wed\".");
                }
            }
        }

        if (extra.Count > 0)
        {
            remarks.Warn($"{sheet.Title}: these columns are not used: {string.Join(", ", extra)}.");
        }
    }

    /// <summary>"Mon AM", "Tuesday start".</summary>
    private static bool IsPartOfWeekday(string heading) => Words.Of(heading) is [{ Length: > 1 } day, var rest, ..]
        && DayNames.All.Any(language => language.Fitting(day).Length == 1)
        && (char.IsAsciiDigit(rest[0]) || PartOfDay.Named(rest) is not null || Layouts.IsHeading(rest));
}
