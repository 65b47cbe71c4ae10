using System.Text.RegularExpressions;
using Hhc.Exchange.Sheets.Files;

namespace Hhc.Exchange.Sheets.Values;

/// <summary>Which of the first two numbers in 01/02/2026 is the day.</summary>
internal enum DateOrder
{
    Dmy,
    Mdy,
}

/// <summary>The dates of one column. One date such as 13/02/2026 settles the order for all of them.</summary>
internal sealed partial class DateCells
{
    private static readonly string[] Forms =
    [
        "yyyy M d", "yyyyMMdd", "d MMM yyyy", "d MMMM yyyy", "MMM d yyyy", "MMMM d yyyy", "d MMM yy", "yyyy MMM d",
    ];

    private readonly DateOrder? order;
    private readonly Dictionary<string, Reading<DateOnly>> known = [];

    public DateCells(IEnumerable<Cell> all, DateOrder? stated)
    {
        (int First, int Second, int Year)[] dates =
            [.. all.Select(cell => cell.Text).OfType<string>().Distinct().Select(text => Numbers(Plain(text)))];
        bool dayFirst = Array.Exists(dates, date => date is { First: > 12 and <= 31, Second: <= 12 });
        bool monthFirst = Array.Exists(dates, date => date is { Second: > 12 and <= 31, First: <= 12 });
        order = stated ?? (dayFirst == monthFirst ? null : dayFirst ? DateOrder.Dmy : DateOrder.Mdy);
    }

    public Reading<DateOnly> Read(Cell cell) =>
        known.TryGetValue(cell.Text!, out Reading<DateOnly> date) ? date : known[cell.Text!] = Parse(cell.Text!);

    /// <summary>Numbers and the month's name with single spaces between, and no weekday or time of day.</summary>
    private static string Plain(string text) => text.Length > 60 ? "" : string.Join(' ', Trimmings().Replace(text, " ")
        .Split([' ', '/', '-', '.', ','], StringSplitOptions.RemoveEmptyEntries));

    private static (int First, int Second, int Year) Numbers(string plain) =>
        plain.Split(' ') is [{ Length: <= 2 } a, { Length: <= 2 } b, { Length: 2 or 4 } c]
        && int.TryParse(a, out int first) && int.TryParse(b, out int second) && int.TryParse(c, out int year)
            ? (first, second, c.Length == 2 ? 2000 + year : year)
            : default;

    [GeneratedRegex(
        @"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|[t\s][0-9]{1,2}:[0-9]{2}.*$|(?<=[0-9])(?:st|nd|rd|th)\b|(?<=sep)t\b",
        RegexOptions.IgnoreCase)]
    private static partial Regex Trimmings();

    private Reading<DateOnly> Parse(string text)
    {
        // A date cell that has lost its format counts days from 1900.
        if (NumberCell.Parse(text) is > 30_000 and < 80_000 and var serial)
        {
            return DateOnly.FromDateTime(DateTime.FromOADate(serial));
        }

        string plain = Plain(text);
        if (Numbers(plain) is { Year: > 0 } numbers)
        {
            // Whoever writes dates with dots puts the day first.
            (int first, int second, int year) = numbers;
            DateOrder? meant = order ?? (first == second || text.Count('.') >= 2 ? DateOrder.Dmy : null);
            if (meant is null && Math.Max(first, second) <= 12)
            {
                return $"{Quote(text)} may have the day or the month first. Write dates as 2026-03-02, or state "
                    + "the order (--dates dmy or mdy; over HTTP, ?dates=).";
            }

            bool monthFirst = meant == DateOrder.Mdy || (meant is null && second > 12);
            plain = monthFirst ? $"{year} {first} {second}" : $"{year} {second} {first}";
        }

        return DateOnly.TryParseExact(
            plain, Forms, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly date)
            ? date
            : $"{Quote(text)} is not a date, such as 2026-03-02.";
    }
}
