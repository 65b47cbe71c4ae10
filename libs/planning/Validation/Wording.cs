using System.Globalization;

namespace Hhc.Planning.Validation;

/// <summary>Values as they stand in messages for people.</summary>
internal static class Wording
{
    private const int LongestQuote = 60;

    /// <summary>A user's text in quotes, shortened, and harmless on a terminal.</summary>
    public static string Quote(string text)
    {
        if (text.Length > LongestQuote)
        {
            int cut = char.IsHighSurrogate(text[LongestQuote - 1]) ? LongestQuote - 1 : LongestQuote;
            text = text[..cut] + "...";
        }

        return $"\"{Printable(text)}\"";
    }

    /// <summary>Spells out the characters that would move a terminal's cursor or reorder its line.</summary>
    public static string Printable(string text) => text.Any(IsUnprintable)
        ? string.Concat(text.Select(c => IsUnprintable(c) ? $"\\u{(int)c:x4}" : c.ToString()))
        : text;

    public static string Number(double value) => Math.Abs(value) is >= 1e15 or (> 0 and < 0.01)
        ? value.ToString("G6", CultureInfo.InvariantCulture)
        : value.ToString("#,0.##", CultureInfo.InvariantCulture);

    /// <summary>"1 patient", "2 patients".</summary>
    public static string Count(long count, string noun) => $"{Number(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Hours and minutes; the hours run on past midnight.</summary>
    public static string Clock(double minutes)
    {
        long whole = (long)Math.Round(Math.Abs(minutes));
        return $"{(minutes < 0 ? "-" : "")}{whole / 60:00}:{whole % 60:00}";
    }

    /// <summary>"Mon", or in a dated plan "Mon 2027-03-01".</summary>
    public static string When(Weekday day, DateOnly? date) => date is null ? $"{day}" : $"{day} {date:O}";

    private static bool IsUnprintable(char c) =>
        char.IsControl(c) || c is (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069');
}
