using Hhc.Exchange.Sheets.Files;
using Hhc.Formats.Text;

namespace Hhc.Exchange.Sheets.Values;

/// <summary>Lists and ranges of days: <c>Mon-Fri</c>, <c>monday, wed</c>, <c>weekends</c>.</summary>
internal static class DaysCell
{
    private static readonly char[] Gaps = [' ', ',', ';', '/', '|', '&', '+', '.', '\t', '\n', '\r'];

    /// <summary>The days in the week's order; null for "any".</summary>
    public static Reading<Weekday[]?> Read(Cell cell)
    {
        string text = cell.Text!.ToLowerInvariant().Replace('\u2013', '-').Replace('\u2014', '-');
        if (text is "any" or "any day" or "all" or "all days")
        {
            return new Reading<Weekday[]?>(null, null);
        }

        text = text switch
        {
            "none" or "off" or "away" => "",
            "daily" or "every day" or "everyday" => "mon-sun",
            "weekdays" or "weekday" => "mon-fri",
            "weekends" or "weekend" => "sat-sun",
            "mwf" => "mon wed fri",
            _ => text,
        };
        string[] words = [.. text.Replace("-", " - ", StringComparison.Ordinal)
            .Split(Gaps, StringSplitOptions.RemoveEmptyEntries).Where(word => word != "and")
            .Select(word => word is "to" or "through" or "thru" ? "-" : word)];
        bool IsDash(int at) => words.ElementAtOrDefault(at) == "-";
        SortedSet<Weekday> days = [];
        for (int i = 0; i < words.Length; i++)
        {
            if (IsDash(i) && i > 0 && i < words.Length - 1 && !IsDash(i - 1))
            {
                continue;
            }

            if (Day(words[i]) is not { } day)
            {
                return Unknown(words[i]);
            }

            // Mon-Wed is a range, but Mon-Wed-Fri is a list.
            bool endsRange = IsDash(i - 1) && !IsDash(i + 1) && !IsDash(i - 3);
            for (Weekday on = endsRange ? Day(words[i - 2])!.Value : day; on != day; on = (Weekday)(((int)on + 1) % 7))
            {
                days.Add(on);
            }

            days.Add(day);
        }

        return days.Count > 0 || text.Length == 0 ? days.ToArray() : Unknown(text);
    }

    /// <summary>A day's name, or any start of it that fits no other.</summary>
    public static Weekday? Day(string word)
    {
        word = word.TrimEnd('.');
        word = word.Length > 3 ? word.TrimEnd('s', 'S') : word;
        int[] fits = [.. Enumerable.Range(0, 7)
            .Where(day => DayText.Long[day].StartsWith(word, StringComparison.OrdinalIgnoreCase))];
        return fits is [var only] ? (Weekday)only : null;
    }

    private static string Unknown(string word) => word switch
    {
        "t" or "s" => $"{Quote(word)} may be either of two days. Write three letters of each.",
        _ when char.IsAsciiDigit(word[0]) => $"{Quote(word)} is a number, and weeks do not all start on the same day. "
            + "Write names, such as Mon-Fri or Mon, Wed.",
        _ => $"{Quote(word)} is not a day. Write Mon-Fri, or Mon, Wed.{Spelling.Hint(word, DayText.Long)}",
    };
}
