using System.Text;
using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;

namespace Hhc.Exchange.Sheets;

/// <summary>The sheets of some files, from which each kind of table is picked by its name or its columns.</summary>
internal sealed class SheetSet
{
    private readonly List<Sheet> unused = [];
    private readonly Remarks remarks;

    /// <exception cref="InvalidInputException">A file is no spreadsheet.</exception>
    public SheetSet(IEnumerable<SheetFile> files, Encoding? encoding, Remarks remarks)
    {
        this.remarks = remarks;
        foreach (SheetFile file in files)
        {
            Sheet[] sheets = [.. file.Open(encoding, remarks.Warn).Where(sheet => sheet.Rows.Count > 0)];
            unused.AddRange(sheets);
            if (sheets.Length == 0)
            {
                remarks.Fail(file.Name, "The file is empty.");
            }
        }

        remarks.StopAtFaults();
    }

    /// <summary>Null where there is none, or after a fault.</summary>
    /// <param name="layout">The kind of table.</param>
    /// <param name="rivals">A sheet that has more columns of one of these is not taken for its columns.</param>
    public Table? Take(Layout layout, params Layout[] rivals)
    {
        List<Sheet> fitting = unused.FindAll(layout.IsNameOf);
        if (fitting.Count == 0 && layout.Missing(null).Any())
        {
            fitting = unused.FindAll(sheet => layout.FindHeader(sheet) is var header && !layout.Missing(header).Any()
                && !rivals.Any(rival => rival.FindHeader(sheet)?.Columns.Count > header!.Columns.Count));
        }

        unused.RemoveAll(fitting.Contains);
        if (fitting is [var first, var second, ..])
        {
            remarks.Fail(second.File, $"Both {first.Title} and {second.Title} hold {layout.Name}. Keep one, or name "
                + $"just one sheet {Quote(layout.Name)}.");
        }

        return fitting.Count == 1 ? Table.Open(fitting[0], layout, remarks) : null;
    }

    /// <summary>Where there is none, the sheet that comes closest says what it lacks.</summary>
    public Table? Require(Layout layout, string file)
    {
        int before = unused.Count;
        Table? table = Take(layout);
        if (unused.Count == before)
        {
            Sheet? closest = unused.MaxBy(sheet => layout.FindHeader(sheet)?.Columns.Count ?? 0);
            if (closest is null)
            {
                remarks.Fail(file, $"There is no table of {layout.Name}. Add a sheet for it, or a file of its own.");
                return null;
            }

            unused.Remove(closest);
            return Table.Open(closest, layout, remarks);
        }

        return table;
    }

    /// <summary>A workbook may hold other sheets, but a text file that was given for nothing is a mistake.</summary>
    public void Close(params Layout[] wanted)
    {
        foreach (Sheet sheet in unused)
        {
            if (sheet.Name is null)
            {
                Table.Open(sheet, wanted.MaxBy(layout => layout.FindHeader(sheet)?.Columns.Count ?? 0)!, remarks);
            }
            else if (sheet.Name != Template.HelpSheet)
            {
                remarks.Warn($"{sheet.Title} is not used: it lacks the columns of "
                    + $"{string.Join(", ", wanted.Select(layout => layout.Name))}, or another sheet has that name.");
            }
        }
    }
}
