using System.Text.RegularExpressions;
using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Values;

namespace Hhc.Exchange.Sheets.Tables;

/// <summary>Lengths of time, of which a number that is likely to be in another unit is refused.</summary>
internal static partial class Lengths
{
    private const double Day = 24 * 60;

    public static double? OfVisit(Table table, Row row, string key = "minutes")
    {
        double? minutes = Read(table, row, key, least: 5, Limits.ClockMinutes);
        if (minutes is > 0 and < 1 or > Day || (minutes > Day / 2 && !table.At(row, key).Text!.Any(char.IsLetter)))
        {
            string length =
                minutes < 1 ? $"{Number(minutes.Value * 60)} seconds" : $"{Number(minutes.Value / 60)} hours";
            table.Fail(row, key, $"Is a visit of {length}. Write one visit's length with its unit, such as 45 min.");
        }
        else if (minutes == 0)
        {
            table.Warn(row, key, "the visit takes no time.");
        }

        return minutes;
    }

    public static double? OfDay(Table table, Row row, string key = "capacity")
    {
        double? minutes = Read(table, row, key, least: 60, Limits.Capacity);
        if (minutes > Day)
        {
            table.Fail(row, key, $"Is {Number(minutes.Value / 60)} hours, more than a day holds. Write the "
                + "most work in one day, not in a week, with its unit, such as 7.5 h or 450 min.");
        }

        return minutes;
    }

    /// <param name="least">A smaller number with no unit is more likely hours than minutes.</param>
    /// <param name="most">Tells whether 1.234 could be meant as thousands.</param>
    public static double? Read(Table table, Row row, string key, double least = 5, double most = Limits.ClockMinutes)
    {
        (double? minutes, Cell cell) = (table.Minutes(row, key, most), table.At(row, key));
        if (minutes is not > 0 || !IsBare(cell))
        {
            return minutes;
        }

        // A heading that says "minutes" is believed further than one that says nothing.
        string text = cell.Text!;
        if (table.Unit(key) != 60 && minutes < (table.Unit(key) is null ? least : least / 2))
        {
            table.Fail(row, key, $"{Quote(text)} is very short for minutes, and may be hours. Write {text} h or "
                + $"{text} min or, if the whole column is in hours, add (h) to its heading.");
        }
        else if (table.Unit(key) == 60 && Sixtieths().IsMatch(text) && !(text[^1] == '3' && minutes > 180))
        {
            table.Fail(row, key, $"{Quote(text)} may be hours and minutes, or a decimal. Write it as 1:30 or 90 min.");
        }

        return minutes;
    }

    private static bool IsBare(Cell cell) => cell.Text is { } text && NumberCell.Parse(text) is not null;

    [GeneratedRegex("[.,](?:15|30?|45)$")]
    private static partial Regex Sixtieths();
}
