using Hhc.Exchange.Sheets.Files;
using Hhc.Formats.Json;

namespace Hhc.Exchange.Sheets.Values;

/// <summary>One of a few words, and lists of names or of costs.</summary>
internal static class WordCells
{
    private const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;

    public static Reading<T> Choice<T>(Cell cell)
        where T : struct, Enum
    {
        string[] words = Array.ConvertAll(Enum.GetValues<T>(), JsonOutput.Word);
        return words.Contains(cell.Text, StringComparer.OrdinalIgnoreCase)
            ? Enum.Parse<T>(cell.Text!, ignoreCase: true)
            : $"{Quote(cell.Text!)} is not one of {string.Join(", ", words)}.{Spelling.Hint(cell.Text!, words)}";
    }

    /// <summary>Null for an empty cell, and for one that says that there are none.</summary>
    public static string[]? Names(string? text) =>
        text?.ToUpperInvariant() is null or "NONE" or "-" or "N/A" ? null : text.Split([',', ';', '|', '\n'], Tidy);

    /// <summary>A comma parts two costs only where a space follows it, since it may be a decimal mark.</summary>
    public static double[]? Costs(string text)
    {
        double?[] costs = [.. text.Replace(", ", " ", StringComparison.Ordinal).Split([';', '|', ' ', '\n'], Tidy)
            .Select(NumberCell.Parse)];
        return costs.Contains(null) ? null : Array.ConvertAll(costs, cost => cost!.Value);
    }
}
