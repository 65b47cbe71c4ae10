using CsvHelper;
using CsvHelper.Configuration;
using Hhc.Exchange.Sheets.Tables;

namespace Hhc.Exchange.Sheets.Files;

/// <summary>CSV and TSV, with whichever separator makes sense of the header.</summary>
internal static class DelimitedReader
{
    private const int SampleLength = 32_000;
    private const int LongestLine = 1_000_000;

    private static readonly char[] Separators = [',', ';', '\t', '|'];

    public static Sheet Read(string file, string text)
    {
        RefuseLongLines(text);
        int number = 0;
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = SeparatorOf(text).ToString(),
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,

            // A stray quote within a cell is just text, but one that is left open swallows the rows below it.
            BadDataFound = bad =>
            {
                if (bad.Field.AsSpan().ContainsAny('\n', '\r'))
                {
                    throw SheetFile.Refusal("A quote opens in this row and is not closed. Close or remove it.", number);
                }
            },
        };
        using var parser = new CsvParser(new StringReader(text), configuration);
        List<Row> rows = [];
        long cellCount = 0;
        while (parser.Read())
        {
            number++;
            if (parser.Count > SheetFile.MostColumns || (cellCount += parser.Count) > SheetFile.MostCells)
            {
                throw SheetFile.Refusal($"The file is beyond the limit of {Number(SheetFile.MostColumns)} columns "
                    + $"or {Number(SheetFile.MostCells)} cells.", number);
            }

            var cells = new Cell[parser.Count];
            for (int column = 0; column < cells.Length; column++)
            {
                cells[column] = Cell.Of(parser[column]);
            }

            if (!Array.TrueForAll(cells, cell => cell.IsEmpty))
            {
                rows.Add(new Row(number, cells));
            }
        }

        return new Sheet(file, null, rows);
    }

    /// <summary>The parser holds a whole row before its width can be seen.</summary>
    private static void RefuseLongLines(string text)
    {
        int number = 0;
        foreach (ReadOnlySpan<char> line in text.AsSpan().EnumerateLines())
        {
            number++;
            if (line.Length > LongestLine)
            {
                throw SheetFile.Refusal($"The line is beyond the limit of {Number(LongestLine)} characters.", number);
            }
        }
    }

    /// <summary>Counting marks would be misled by titles, lists of days and decimal commas.</summary>
    private static char SeparatorOf(string text)
    {
        string[] lines = [.. text[..Math.Min(text.Length, SampleLength)]
            .Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries).Take(Layout.RowsSearched)];
        return Separators.MaxBy(separator =>
            lines.Select(line => line.Split(separator).Count(Layouts.IsHeading)).DefaultIfEmpty().Max());
    }
}
