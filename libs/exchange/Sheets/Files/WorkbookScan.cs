using System.IO.Compression;
using System.Xml;

namespace Hhc.Exchange.Sheets.Files;

/// <summary>
/// Looks a workbook over before the library reads it. It enforces the limits, and finds the cells that the library
/// would pass off as empty: errors, and formulas that were never calculated.
/// </summary>
internal sealed class WorkbookScan
{
    private const int MostParts = 2_000;

    private static readonly XmlReaderSettings Plain = new() { DtdProcessing = DtdProcessing.Prohibit };

    private readonly Dictionary<string, string> sheetLinks = [];
    private readonly Dictionary<string, string> linkTargets = [];
    private readonly List<(string Part, int Row, int Column, string Text)> broken = [];
    private readonly WorkbookMarks marks = new();

    public WorkbookScan(Stream workbook)
    {
        using var zip = new ZipArchive(workbook, ZipArchiveMode.Read, leaveOpen: true);

        // No part is unpacked beyond its stated length, so a false one gains nothing.
        if (zip.Entries.Count > MostParts || zip.Entries.Sum(part => (double)part.Length) > SheetFile.MostUnpackedBytes)
        {
            throw SheetFile.Refusal($"The workbook unpacks to more than the limit of "
                + $"{SheetFile.MostUnpackedBytes >> 20} MB or {Number(MostParts)} parts.");
        }

        foreach (ZipArchiveEntry part in zip.Entries.Where(part => part.Length > 0)
            .OrderByDescending(part => WorkbookMarks.GoesFirst(part.Name)))
        {
            if (Path.GetExtension(part.FullName).ToUpperInvariant() is ".XML" or ".RELS")
            {
                using Stream content = part.Open();
                using var xml = XmlReader.Create(content, Plain);
                Scan(xml, part.Name);
            }
        }
    }

    /// <summary>The parts in which some column has no width.</summary>
    public HashSet<string> Widthless { get; } = [];

    /// <summary>Rows count from 1, columns from 0.</summary>
    public ILookup<int, (int Column, string Text)> BrokenCells(string sheet)
    {
        string part = PartOf(sheet);
        return broken.Where(cell => cell.Part == part).ToLookup(cell => cell.Row, cell => (cell.Column, cell.Text));
    }

    public SheetMarks Marks(string sheet) => marks.Of(PartOf(sheet));

    private static int ColumnOf(string reference)
    {
        int column = 0;
        for (int i = 0; i < Math.Min(reference.Length, 4) && char.IsAsciiLetterUpper(reference[i]); i++)
        {
            column = (column * 26) + reference[i] - 'A' + 1;
        }

        return column - 1;
    }

    private string PartOf(string sheet) => linkTargets.GetValueOrDefault(sheetLinks.GetValueOrDefault(sheet, ""), "");

    private void Scan(XmlReader xml, string part)
    {
        (int row, int column, string? type, bool awaitsResult, bool inValue) = (0, -1, null, false, false);
        while (xml.Read())
        {
            if (xml.Depth > SheetFile.DeepestNesting)
            {
                throw SheetFile.Refusal($"The workbook is nested deeper than the limit of {SheetFile.DeepestNesting}.");
            }

            switch (xml.NodeType, xml.LocalName)
            {
                case (XmlNodeType.Element, "row"):
                    (row, column) = (int.TryParse(xml.GetAttribute("r"), out int stated) ? stated : row + 1, -1);
                    break;
                case (XmlNodeType.Element, "c"):
                    column = xml.GetAttribute("r") is { } reference ? ColumnOf(reference) : column + 1;
                    (type, awaitsResult, inValue) = (xml.GetAttribute("t"), false, false);
                    break;
                case (XmlNodeType.Element, "col") when xml.GetAttribute("width") is null:
                    Widthless.Add(part);
                    break;
                case (XmlNodeType.Element, "f"):
                    awaitsResult = true;
                    break;
                case (XmlNodeType.Element, "v" or "is"):
                    (inValue, awaitsResult) = (true, awaitsResult && type != "str");
                    break;
                case (XmlNodeType.Text, _) when inValue:
                    (inValue, awaitsResult) = (false, false);
                    if (type == "e")
                    {
                        broken.Add((part, row, column, $"the error {Quote(xml.Value)}"));
                    }

                    break;
                case (XmlNodeType.EndElement, "c") when awaitsResult:
                    broken.Add((part, row, column, "a formula that was never calculated"));
                    break;
                case (XmlNodeType.Element, "sheet") when xml.GetAttribute("name") is { } name:
                    while (xml.MoveToNextAttribute())
                    {
                        if (xml.LocalName == "id")
                        {
                            sheetLinks[name] = xml.Value;
                        }
                    }

                    break;
                case (XmlNodeType.Element, "Relationship") when part == "workbook.xml.rels":
                    linkTargets[xml.GetAttribute("Id") ?? ""] = Path.GetFileName(xml.GetAttribute("Target") ?? "");
                    break;
            }

            marks.See(xml, part, row, column);
        }
    }
}
