using System.Text;
using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;

namespace Hhc.Exchange.Sheets;

/// <summary>The sheets of some files, from which each kind of table is picked by its name or its columns.</summary>
internal sealed class SheetSet
{
    private readonly List<Sheet> unused = [];
    private readonly List<Sheet> alone = [];
    private readonly Remarks remarks;

    /// <exception cref="InvalidInputException">A file is no spreadsheet.</exception>
    public SheetSet(IEnumerable<SheetFile> files, Encoding? encoding, Remarks remarks)
    {
        this.remarks = remarks;
        foreach (SheetFile file in files)
        {
            Sheet[] sheets = [.. file.Open(encoding, remarks.Warn).Where(sheet => sheet.Rows.Count > 0)];
            unused.AddRange(sheets);
            alone.AddRange(sheets.Length == 1 ? sheets : []);
            if (sheets.Length == 0)
            {
                remarks.Fail(file.Name, "The file is empty.");
            }
        }

        remarks.StopAtFaults();
    }

    /// <summary>Whether the sheets change a district that exists.</summary>
    public bool IsLive { get; init; }

    /// <summary>Null where there is none, or after a fault.</summary>
    public Table? Take(Layout layout)
    {
        // A sheet in sight goes before a hidden one, and then the better claim.
        List<(Sheet Sheet, Claim Claim)> claims =
            [.. unused.Select(sheet => (sheet, SheetClaims.Of(layout, sheet, IsLive && !IsAlone(sheet))))];
        List<Sheet> fitting = [.. claims.Where(one => one.Claim != Claim.None)
            .GroupBy(one => (one.Claim > Claim.Likely, !one.Sheet.Hidden, one.Claim), one => one.Sheet)
            .MaxBy(same => same.Key) ?? Enumerable.Empty<Sheet>()];
        unused.RemoveAll(fitting.Contains);
        if (fitting is [var first, var second, ..])
        {
            remarks.Fail(second.File, $"Both {first.Title} and {second.Title} hold {layout.Name}. Keep one, or name "
                + $"just one sheet {Quote(layout.Name)}.");
        }
        else if (fitting is [{ Hidden: true } hidden] && (layout == Layouts.Absences || (IsLive && layout.ListsPeople)))
        {
            remarks.Fail(hidden.File, $"Sheet {Quote(hidden.Name!)} is hidden, and holds {layout.Name}. Unhide it if "
                + "it counts, or else delete it.");
        }
        else if (fitting is [{ Hidden: true } only])
        {
            remarks.Warn($"{only.Title} is hidden, but is read, since no other sheet holds {layout.Name}.");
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

    /// <summary>The only file that is left over, where it has the columns but nothing says whose they are.</summary>
    public Table? TakeLast(Layout layout)
    {
        if (unused.FindAll(IsAlone) is not [var last] || layout.Missing(layout.FindHeader(last)).Any())
        {
            return null;
        }

        unused.Remove(last);
        return Table.Open(last, layout, remarks);
    }

    /// <summary>A workbook may hold other sheets, but a text file that was given for nothing is a mistake.</summary>
    public void Close(params Layout[] wanted)
    {
        foreach (Sheet sheet in unused)
        {
            if (sheet.Name is null)
            {
                Layout closest = wanted.MaxBy(layout => layout.FindHeader(sheet)?.Columns.Count ?? 0)!;
                if (Table.Open(sheet, closest, remarks) is not null)
                {
                    remarks.Fail(sheet.File, "It is not certain what this file lists, or another lists the same. Head "
                        + "the ids \"Patient ID\" or \"Operator ID\", and give patients their visits a week, and "
                        + "operators their capacity.");
                }
            }
            else if (sheet.Name != Template.HelpSheet)
            {
                remarks.Warn($"{sheet.Title} is not used: " + (sheet.Hidden ? "it is hidden." : "it lacks the columns "
                    + $"of {string.Join(", ", wanted.Select(layout => layout.Name))}, or another sheet has them."));
            }
        }
    }

    private bool IsAlone(Sheet sheet) => alone.Contains(sheet);
}
