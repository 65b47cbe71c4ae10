using System.Text;
using System.Text.RegularExpressions;
using CsvHelper;
using Hhc.Exchange.Exports;
using Hhc.Exchange.Sheets;

namespace Hhc.Exchange.Rosters;

/// <summary>The roster, or another table, as CSV, with the byte-order mark by which Excel knows UTF-8.</summary>
internal static partial class RosterCsv
{
    public static byte[] Write(Export export) => Write(RosterWorkbook.Roster(export));

    public static byte[] Write(Page page)
    {
        using var bytes = new MemoryStream();
        using (var csv = new CsvWriter(new StreamWriter(bytes, new UTF8Encoding(true)), CultureInfo.InvariantCulture))
        {
            foreach (object?[] row in page.Rows.Prepend([.. page.Headings]))
            {
                Array.ForEach(row, value => csv.WriteField(value switch
                {
                    string text => Inert(text),
                    DateOnly date => $"{date:O}",
                    ClockTime time => Clock(time.Minutes),
                    _ => Convert.ToString(value, CultureInfo.InvariantCulture),
                }));
                csv.NextRecord();
            }
        }

        return bytes.ToArray();
    }

    /// <summary>
    /// Puts an apostrophe wherever a formula could begin. That includes after a semicolon, tab or line end, at which
    /// an Excel set to another separator starts a new cell.
    /// </summary>
    public static string Inert(string text) =>
        text.AsSpan().ContainsAny("=+-@") ? FormulaStart().Replace(text, "'") : text;

    [GeneratedRegex("""(?<=^|[;\t\r\n])(?=[\s"]*[=+\-@])""")]
    private static partial Regex FormulaStart();
}
