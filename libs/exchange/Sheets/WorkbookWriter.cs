using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace Hhc.Exchange.Sheets;

/// <summary>Minutes after midnight, to be written as a clock time.</summary>
internal readonly record struct ClockTime(double Minutes);

/// <summary>A table to write. Its values are text, numbers, dates, <see cref="ClockTime"/> or null.</summary>
internal sealed record Page(string Name, string[] Headings, IReadOnlyList<object?[]> Rows)
{
    /// <summary>The columns in which Excel is to leave what is typed alone, so that 007 stays 007.</summary>
    public string[] TextColumns { get; init; } = [];

    /// <summary>Takes each row as the values of some headings. Those that are not listed are left out.</summary>
    public static Page Of(string name, string[] headings, IEnumerable<Dictionary<string, object?>> rows) =>
        new(name, headings, [.. rows.Select(row => Array.ConvertAll(headings, row.GetValueOrDefault))]);
}

/// <summary>Writes XLSX. Text goes into text cells, which Excel never evaluates.</summary>
internal static class WorkbookWriter
{
    private const int WidestColumn = 90;

    public static async Task<byte[]> WriteAsync(params Page[] pages)
    {
        using var bytes = new MemoryStream();
        await using (Spreadsheet book = await Spreadsheet.CreateNewAsync(bytes))
        {
            var textStyle = new Style { Format = NumberFormat.Standard(StandardNumberFormat.Text) };
            StyleId text = book.AddStyle(textStyle);
            StyleId clock = book.AddStyle(new Style { Format = NumberFormat.Custom("[hh]:mm") });
            StyleId day = book.AddStyle(new Style { Format = NumberFormat.Custom("yyyy-mm-dd") });
            StyleId bold = book.AddStyle(new Style { Font = { Bold = true } });
            foreach (Page page in pages)
            {
                await book.StartWorksheetAsync(page.Name, OptionsFor(page, textStyle));
                await book.AddHeaderRowAsync(page.Headings, bold);
                foreach (object?[] row in page.Rows)
                {
                    await book.AddRowAsync(Array.ConvertAll(row, value => value switch
                    {
                        null => new Cell(),
                        string words => new Cell(Storable(words), text),
                        DateOnly date => new Cell(date.ToDateTime(default), day),
                        ClockTime time => new Cell(time.Minutes / (24 * 60), clock),
                        _ => new Cell(Convert.ToDouble(value, CultureInfo.InvariantCulture)),
                    }));
                }
            }

            await book.FinishAsync();
        }

        return bytes.ToArray();
    }

    /// <summary>
    /// XML has no room for control characters, so XLSX spells them _x0007_, and escapes that form too.
    /// </summary>
    private static string Storable(string text) =>
        string.Concat(text.Replace("_x", "_x005F_x", StringComparison.Ordinal)
        .Select(letter => letter is (< ' ' and not '\n') or >= '\ufffe' ? $"_x{(int)letter:X4}_" : $"{letter}"));

    private static WorksheetOptions OptionsFor(Page page, Style text)
    {
        var options = new WorksheetOptions
        {
            FrozenRows = 1,
            AutoFilter =
                new AutoFilterOptions($"A1:{Files.Sheet.Letters(page.Headings.Length - 1)}{page.Rows.Count + 1}"),
        };
        foreach ((int at, string heading) in page.Headings.Index())
        {
            int longest = page.Rows.Select(row => (row.ElementAtOrDefault(at) as string)?.Length ?? 10)
                .Append(heading.Length + 2).Max();
            options.Column(at + 1).Width = Math.Min(longest + 2, WidestColumn);
            options.Column(at + 1).DefaultStyle = page.TextColumns.Contains(heading) ? text : null;
        }

        return options;
    }
}
