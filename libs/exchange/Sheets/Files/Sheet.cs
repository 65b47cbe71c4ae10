namespace Hhc.Exchange.Sheets.Files;

internal enum CellKind
{
    Text,

    /// <summary>A workbook's number.</summary>
    Number,

    /// <summary>A workbook's time of day or length of time; the value is minutes.</summary>
    Time,

    /// <summary>A workbook's date; the text is its ISO form, and the value its minutes after midnight.</summary>
    Date,

    /// <summary>An error such as #N/A, or a formula with no result; the text says which.</summary>
    Broken,
}

/// <summary>One cell, with its text trimmed. The default is an empty one.</summary>
internal readonly record struct Cell(string? Text, CellKind Kind = CellKind.Text, double Value = 0)
{
    private static readonly char[] Unseen = ['\u200b', '\u200e', '\u200f', '\u2060', '\ufeff', '\u001a'];

    /// <summary>Some or all of it is struck through.</summary>
    public bool Struck { get; init; }

    public bool IsEmpty => Text is null;

    public static Cell Of(string? text) =>
        text?.Trim().Trim(Unseen).Trim() is { Length: > 0 } kept ? new Cell(kept.Replace('\u00a0', ' ')) : default;
}

/// <summary>A row that holds something.</summary>
/// <param name="Number">As a spreadsheet shows it, from 1.</param>
internal sealed record Row(int Number, Cell[] Cells)
{
    public bool Hidden { get; init; }

    public Cell this[int column] => (uint)column < Cells.Length ? Cells[column] : default;
}

/// <summary>A sheet of a workbook or, with no name, a whole text file.</summary>
internal sealed record Sheet(string File, string? Name, IReadOnlyList<Row> Rows)
{
    public bool Hidden { get; init; }

    public IReadOnlySet<int> HiddenColumns { get; init; } = new HashSet<int>();

    public string Title => Name is null ? File : $"{File}, sheet {Quote(Name)}";

    /// <summary>A, B and so on, for a column counted from 0.</summary>
    public static string Letters(int column) =>
        (column < 26 ? "" : Letters((column / 26) - 1)) + (char)('A' + (column % 26));
}
