using System.Xml;

namespace Hhc.Exchange.Sheets.Files;

/// <summary>What one sheet hides or strikes through. Rows count from 1, columns from 0.</summary>
internal sealed record SheetMarks(
    HashSet<int> HiddenRows, HashSet<int> HiddenColumns, List<(int Row, int Column)> Struck);

/// <summary>
/// Finds hidden rows and columns, and text that is struck through in whole or in part, of which the library says
/// nothing. It must be shown the styles and the shared strings before the sheets.
/// </summary>
internal sealed class WorkbookMarks
{
    private readonly Dictionary<string, SheetMarks> sheets = [];
    private readonly HashSet<int> struckFonts = [];
    private readonly HashSet<int> struckStyles = [];
    private readonly HashSet<int> struckStrings = [];
    private string list = "";
    private int index;
    private bool inSharedCell;

    public static bool GoesFirst(string part) => part.StartsWith("styles", StringComparison.OrdinalIgnoreCase)
        || part.StartsWith("sharedStrings", StringComparison.OrdinalIgnoreCase);

    public SheetMarks Of(string part) =>
        sheets.TryGetValue(part, out SheetMarks? marks) ? marks : sheets[part] = new([], [], []);

    /// <summary>Takes in the node that the reader is at, which is in or after this cell.</summary>
    public void See(XmlReader xml, string part, int row, int column)
    {
        if (xml.NodeType == XmlNodeType.Text && inSharedCell && struckStrings.Contains(Whole(xml.Value)))
        {
            Of(part).Struck.Add((row, column));
        }

        if (xml.NodeType != XmlNodeType.Element)
        {
            return;
        }

        if (xml.Depth == 0 || (xml.Depth == 1 && list != "sst"))
        {
            (list, index, inSharedCell) = (xml.LocalName, -1, false);
        }

        switch (list, xml.LocalName)
        {
            case ("fonts", "font") or ("sst", "si"):
                index++;
                break;
            case ("cellXfs", "xf"):
                index++;
                if (struckFonts.Contains(Whole(xml.GetAttribute("fontId"))))
                {
                    struckStyles.Add(index);
                }

                break;
            case ("fonts" or "sst", "strike") when IsOn(xml.GetAttribute("val") ?? "1"):
                (list == "sst" ? struckStrings : struckFonts).Add(index);
                break;
            case ("sheetData", "strike") when IsOn(xml.GetAttribute("val") ?? "1"):
            case ("sheetData", "c") when struckStyles.Count > 0 && struckStyles.Contains(Whole(xml.GetAttribute("s"))):
                inSharedCell = false;
                Of(part).Struck.Add((row, column));
                break;
            case ("sheetData", "c"):
                inSharedCell = struckStrings.Count > 0 && xml.GetAttribute("t") == "s";
                break;
            case ("sheetData", "row") when IsOn(xml.GetAttribute("hidden")) || xml.GetAttribute("ht") == "0":
                Of(part).HiddenRows.Add(row);
                break;
            case ("cols", "col") when IsOn(xml.GetAttribute("hidden")) || xml.GetAttribute("width") == "0":
                int last = Math.Min(Whole(xml.GetAttribute("max")), SheetFile.MostColumns);
                for (int number = Math.Max(Whole(xml.GetAttribute("min")), 1); number <= last; number++)
                {
                    Of(part).HiddenColumns.Add(number - 1);
                }

                break;
        }
    }

    private static bool IsOn(string? value) => value is "1" or "true";

    private static int Whole(string? text) => int.TryParse(text, out int number) ? number : -1;
}
