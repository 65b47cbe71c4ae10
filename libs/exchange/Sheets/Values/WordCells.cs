using Hhc.Exchange.Sheets.Files;
using Hhc.Formats.Json;

namespace Hhc.Exchange.Sheets.Values;

/// <summary>One of a few words, and lists of names or of costs.</summary>
internal static class WordCells
{
    private const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;

    private static readonly Dictionary<string, int> Urgencies = Meanings(
        (1, "low routine normal standard green bassa normale niedrig basse baja"),
        (3, "medium moderate amber media mittel moyenne"),
        (5, "high red alta hoch haute"),
        (7, "urgent veryhigh urgente dringend"),
        (8, "asap"),
        (9, "critical stat critica kritisch critique"));

    private static readonly Dictionary<string, TravelMode> Modes = Meanings(
        (TravelMode.Car, "car owncar bycar driver drive drives driving van auto automobile macchina pkw voiture coche"),
        (TravelMode.Bike, "bike bybike bicycle cycle cycles cycling cyclist ebike bici bicicletta fahrrad rad velo "
            + "bicicleta"),
        (TravelMode.Foot, "foot onfoot walk walks walker walking piedi apiedi zufuss apied apie"));

    /// <summary>A number, or a word such as "high"; null for anything else.</summary>
    public static int? Priority(Cell cell) => NumberCell.Whole(cell) is { Fault: null, Value: var number }
        ? number is >= 1 and <= Limits.Priority ? number : null
        : Urgencies.TryGetValue(Words.Squeeze(cell.Text!), out int urgency) ? urgency : null;

    public static TravelMode? Mode(string text) =>
        Modes.TryGetValue(Words.Squeeze(text), out TravelMode mode) ? mode : null;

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

    private static Dictionary<string, T> Meanings<T>(params (T Meaning, string Words)[] lists) =>
        lists.SelectMany(one => Words.List(one.Words), (one, word) => (word, one.Meaning)).ToDictionary();
}
