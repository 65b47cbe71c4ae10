using Hhc.Exchange.Sheets.Files;

namespace Hhc.Exchange.Sheets.Values;

/// <summary>Yes and no, as words, ticks and check boxes.</summary>
internal static class TickCell
{
    private static readonly HashSet<string> Ticks = Words.Set("✓ ✔ ☑ ✅ √");
    private static readonly HashSet<string> Crosses = Words.Set("x ✗ ✘ ❌ ☒ ✕ ✖");
    private static readonly HashSet<string> Yes =
        Words.Set("y yes 1 true • ● * si s ja j oui vero wahr vrai verdadero");

    private static readonly HashSet<string> No =
        Words.Set("n no 0 false - -- ☐ n/a none off nein non falso falsch faux riposo frei repos libre rdo");

    public static bool IsTick(Cell cell) => cell.Text is { } text && Ticks.Contains(Words.Fold(text));

    public static bool IsCross(Cell cell) => cell.Text is { } text && Crosses.Contains(Words.Fold(text));

    /// <summary>False for an empty cell, and null for one that holds something else.</summary>
    public static bool? Read(Cell cell) => cell.Text is null ? false : Words.Fold(cell.Text) switch
    {
        var word when word is "x" or "☒" || Ticks.Contains(word) || Yes.Contains(word) => true,
        var word when No.Contains(word) || word is "day off" or "rest day" => false,
        _ => null,
    };
}
