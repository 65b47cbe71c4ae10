using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace Hhc.Exchange.Sheets.Files;

/// <summary>Some programs give a hidden column no width. Excel does not mind, but ExcelDataReader 3.6 fails.</summary>
internal static partial class ColumnWidths
{
    /// <param name="parts">The names of the sheets' parts that lack one.</param>
    public static void Supply(Stream workbook, IReadOnlySet<string> parts)
    {
        using var zip = new ZipArchive(workbook, ZipArchiveMode.Update, leaveOpen: true);
        foreach (ZipArchiveEntry part in zip.Entries.Where(part => parts.Contains(part.Name)))
        {
            // Latin-1 carries every byte through unchanged.
            using Stream content = part.Open();
            using var reader = new StreamReader(content, Encoding.Latin1, detectEncodingFromByteOrderMarks: false);
            string xml = Widthless().Replace(reader.ReadToEnd(), "$0width=\"9\" ");
            content.SetLength(0);
            content.Write(Encoding.Latin1.GetBytes(xml));
        }
    }

    [GeneratedRegex(@"<(?:\w{1,20}:)?col\s(?![^<>]*\bwidth\s*=)")]
    private static partial Regex Widthless();
}
