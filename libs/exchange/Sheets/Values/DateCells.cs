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

    /// <summary>Each month's names in Italian, German, French and Spanish.</summary>
    private static readonly string[][] Months = Array.ConvertAll(
        [
            "gennaio januar janvier enero", "febbraio februar fevrier febrero", "marzo marz maerz mrz mars",
            "aprile avril abril", "maggio mai mayo", "giugno juni juin junio", "luglio juli juillet julio",
            "agosto aout", "settembre septembre septiembre", "ottobre oktober octobre octubre", "novembre noviembre",
            "dicembre dezember decembre diciembre",
        ],
        Words.List);

    private static readonly HashSet<string> Open =
        ["", .. Words.List("ongoing open openended none na indefinite tbc incorso laufend unbefristet encours")];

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

    /// <summary>Whether a cell is empty, or says that there is no such date.</summary>
    public static bool IsOpen(Cell cell) =>
        cell.Kind != CellKind.Broken && Open.Contains(Words.Squeeze(cell.Text ?? ""));

    /// <summary>Whether a cell is written as a date, and so is no clock time.</summary>
    public static bool IsDate(Cell cell) => cell.Kind == CellKind.Date ? cell.Value == 0
        : !cell.Text!.Contains(':') && cell.Text.Length >= 6 && !Clocked().IsMatch(cell.Text)
            && new DateCells([], null).Latest(cell) is not null;

    /// <summary>The later of the dates that a cell may mean; null where it is no date.</summary>
    public DateOnly? Latest(Cell cell)
    {
        DateOnly[] dates = cell.IsEmpty ? [] :
        [
            .. Enum.GetValues<DateOrder>().Select(guess => Parse(cell.Text!, guess)).Where(date => date.Fault is null)
                .Select(date => date.Value),
        ];
        return dates.Length == 0 ? null : dates.Max();
    }

    /// <summary>Numbers and the month's name with single spaces between, and no weekday or time of day.</summary>
    private static string Plain(string text) => text.Length > 60 ? "" : string.Join(' ', Trimmings().Replace(text, " ")
        .Split([' ', '/', '-', '.', ','], StringSplitOptions.RemoveEmptyEntries)
        .Where(word => word != "de").Select(InEnglish));

    private static string InEnglish(string word) => word.Length >= 3 && char.IsLetter(word[0])
        && Array.FindAll(Months, names =>
            names.Any(name => name.StartsWith(Words.Fold(word), StringComparison.Ordinal)))
            is [var month]
        ? CultureInfo.InvariantCulture.DateTimeFormat.AbbreviatedMonthNames[Array.IndexOf(Months, month)]
        : word;

    private static (int First, int Second, int Year) Numbers(string plain) =>
        plain.Split(' ') is [{ Length: <= 2 } a, { Length: <= 2 } b, { Length: 2 or 4 } c]
        && int.TryParse(a, out int first) && int.TryParse(b, out int second) && int.TryParse(c, out int year)
            ? (first, second, c.Length == 2 ? 2000 + year : year)
            : default;

    [GeneratedRegex(
        @"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|[t\s][0-9]{1,2}:[0-9]{2}.*$|(?<=[0-9])(?:st|nd|rd|th)\b|(?<=sep)t\b",
        RegexOptions.IgnoreCase)]
    private static partial Regex Trimmings();

    /// <summary>08.30.00 and 8.30-10 are times.</summary>
    [GeneratedRegex(@"^[0-9]{1,2}\.[0-9]{2}(?:\.00$|\s?-)")]
    private static partial Regex Clocked();

    private Reading<DateOnly> Parse(string text, DateOrder? guess = null)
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
            DateOrder? meant = order ?? (first == second || text.Count('.') >= 2 ? DateOrder.Dmy : guess);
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
