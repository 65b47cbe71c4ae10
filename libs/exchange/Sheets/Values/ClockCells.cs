using System.Text.RegularExpressions;
using Hhc.Exchange.Sheets.Files;

namespace Hhc.Exchange.Sheets.Values;

/// <summary>
/// The clock times of one table. 600 and 8.25 each have two readings, so the table's other times are asked which
/// one it uses.
/// </summary>
internal sealed partial class ClockCells
{
    private readonly bool countsMinutes;
    private readonly bool dropsColon;
    private readonly bool pointsAtMinutes;

    public ClockCells(IEnumerable<Cell> all)
    {
        foreach (string text in all.Select(cell => cell.Text).OfType<string>().Distinct())
        {
            if (Bare(text) is { } number)
            {
                (bool quarterAsCount, bool quarterAsClock) = (number % 15 == 0, number % 100 % 15 == 0);
                countsMinutes |= text[0] != '0' && (number % 100 >= 60 || (quarterAsCount && !quarterAsClock));
                dropsColon |= number % 100 < 60 && (text[0] == '0' || (quarterAsClock && !quarterAsCount));
            }

            pointsAtMinutes |= text is [_, .., '.' or ',', '3', '0'] or [_, .., '.' or ',', '1' or '4', '5'];
        }
    }

    /// <summary>Minutes after midnight.</summary>
    public Reading<double> Read(Cell cell)
    {
        string text = cell.Text!;
        if (cell.Kind == CellKind.Time || cell is { Kind: CellKind.Date, Value: > 0 })
        {
            return cell.Value;
        }

        // A time cell that has lost its format is a share of a day.
        if ((cell.Kind == CellKind.Number || text.Length > 4) && NumberCell.Parse(text) is > 0 and < 1 and var share
            && !text.StartsWith("00", StringComparison.Ordinal))
        {
            return Math.Round(share * 24 * 60 * 60) / 60;
        }

        if (Bare(text) is { } number)
        {
            int asClock = (number / 100 * 60) + (number % 100);
            return number % 100 >= 60 && text[0] != '0' ? number
                : number % 100 < 60 && (text[0] == '0' || (dropsColon && !countsMinutes)) ? asClock
                : countsMinutes && !dropsColon ? number
                : Either(text, asClock, number);
        }

        return text.ToLowerInvariant() switch
        {
            "noon" or "midday" => 12 * 60,
            "midnight" => 0,
            _ => Spelt(text),
        };
    }

    private static int? Bare(string text) =>
        text.Length is 3 or 4 && int.TryParse(text, NumberStyles.None, null, out int number) ? number : null;

    private static string Either(string text, double one, double other) =>
        $"{Quote(text)} may be {Clock(one)} or {Clock(other)}. Write it with a colon.";

    [GeneratedRegex("""
        ^(?<hours>[0-9]{1,2})(?:(?:(?<mark>[:.,])|\s?h\s?)(?<minutes>[0-9]{1,2})(?:[:.](?<seconds>[0-5][0-9]))?)?
        \s?(?:(?<half>[ap])\.?\s?(?:m\.?)?|h|hrs|uhr)?$
        """, RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Form();

    private Reading<double> Spelt(string text)
    {
        GroupCollection parts = Form().Match(text).Groups;
        int Part(string name) =>
            int.TryParse(parts[name].Value.PadRight(name == "minutes" ? 2 : 1, '0'), out int n) ? n : 0;
        (int hours, int minutes, string digits) = (Part("hours"), Part("minutes"), parts["minutes"].Value);
        (bool pointed, string half) = (parts["mark"].Value is "." or ",", parts["half"].Value.ToUpperInvariant());
        if (!parts[0].Success || minutes >= 60 || (digits.Length == 1 && !pointed)
            || (half.Length > 0 && hours > 12) || (digits.Length == 0 && hours > 24))
        {
            return $"{Quote(text)} is not a clock time, such as 08:30, 8.30 or 8:30 AM.";
        }

        if (pointed && half.Length == 0 && minutes is 25 or 50 && !(pointsAtMinutes && digits.Length == 2))
        {
            return Either(text, (hours * 60) + minutes, (hours * 60) + (minutes * 0.6));
        }

        hours = half.Length == 0 ? hours : (hours % 12) + (half == "P" ? 12 : 0);
        return (hours * 60) + minutes + (Part("seconds") / 60.0);
    }
}
