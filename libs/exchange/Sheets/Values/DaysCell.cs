using System.Text.RegularExpressions;
using Hhc.Formats.Text;

namespace Hhc.Exchange.Sheets.Values;

/// <summary>
/// The lists and ranges of days in one column: <c>Mon-Fri</c>, <c>T/Th</c>, <c>lun, mer</c>, <c>weekends</c>. "Di" is
/// Tuesday in German and Sunday in French, so the heading and the other cells are asked for the language.
/// </summary>
internal sealed partial class DaysCell
{
    private const int LongestCell = 200;

    private static readonly char[] Gaps = [' ', ',', ';', '/', '|', '&', '+', '.', '\t', '\n', '\r'];
    private static readonly HashSet<string> Fillers =
        Words.Set("and every on e ed dal da il und von et du le y de los");
    private static readonly HashSet<string> Dashes = Words.Set("to through thru a al bis au");
    private static readonly HashSet<string> Any =
        Words.Set("any anyday all alldays flexible qualsiasi indifferente tutti "
            + "beliebig egal alle tous cualquiera todos");

    private static readonly Dictionary<string, string> Phrases = new (string Days, string Words)[]
    {
        ("", "none off away nessuno keine aucun ninguno"),
        ("mon-sun", "daily everyday 7days 7daysaweek tuttiigiorni ognigiorno taglich taeglich tgl jedentag "
            + "touslesjours tlj quotidien 7j7 todoslosdias diario adiario"),
        ("mon-fri", "weekdays weekday wochentags ensemaine joursouvres entresemana laborables diaslaborables"),
        ("sat-sun", "weekends weekend finesettimana wochenende amwochenende findesemana finesdesemana"),
    }.SelectMany(one => Words.List(one.Words), (one, word) => (word, one.Days)).ToDictionary();

    private readonly Dictionary<string, Reading<Weekday[]?>> known = [];
    private readonly DayNames[] languages;
    private readonly bool initialIsTuesday;
    private readonly bool isLoneLetter;

    public DaysCell(IEnumerable<string?> column, string heading = "")
    {
        string[] words = [.. column.OfType<string>().Distinct().Where(text => !Phrases.ContainsKey(Words.Squeeze(text)))
            .SelectMany(Split).Distinct()];
        int Score(DayNames language) => (2 * words.Count(word => language.Fitting(word).Length > 0))
            + (heading.Contains(language.Day, StringComparison.Ordinal) ? 1 : 0);
        int best = DayNames.All.Max(Score);
        languages = Array.FindAll(DayNames.All, language => Score(language) == best);

        // Whoever writes Th or R for Thursday, or X for miércoles, keeps T or M for Tuesday.
        initialIsTuesday = words.Any(word => word is "th" or "r" or "x");

        // With nothing to show that the column is Spanish, an x is a tick.
        isLoneLetter = words.Length == 1 && best == 2;
    }

    /// <summary>The days in the week's order; null for "any".</summary>
    public Reading<Weekday[]?> Read(string text) =>
        known.TryGetValue(text, out Reading<Weekday[]?> days) ? days : known[text] = Parse(text);

    private static string[] Split(string text) => text.Length > LongestCell ? [text] :
    [
        .. Words.Fold(text).Replace("-", " - ", StringComparison.Ordinal)
            .Split(Gaps, StringSplitOptions.RemoveEmptyEntries).Where(word => !Fillers.Contains(word))
            .SelectMany(word => Dashes.Contains(word) ? ["-"] : Initials(word)),
    ];

    /// <summary>MWF and TTh are several days.</summary>
    private static IEnumerable<string> Initials(string word) =>
        !DayNames.All.Any(language => language.Fitting(word).Length > 0) && Glued().Match(word) is { Success: true } run
            ? run.Groups["day"].Captures.Select(day => day.Value)
            : [word];

    [GeneratedRegex("""
        ^(?:(?<day>su)?(?<day>mo?)?(?<day>tu|t(?!h))?(?<day>we?)?(?<day>th|t|r)?(?<day>fr?)?
        (?<day>sa|s(?!u))?(?<day>su?)?
        |(?<day>l)?(?<day>m)?(?<day>[mx])?(?<day>[jg])?(?<day>v)?(?<day>s)?(?<day>d)?)$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Glued();

    private static string Unknown(string word) => char.IsAsciiDigit(word[0])
        ? $"{Quote(word)} is a number, and weeks do not all start on the same day. Write names, such as Mon-Fri or "
            + "Mon, Wed."
        : $"{Quote(word)} is not a day. Write Mon-Fri, or Mon, Wed.{Spelling.Hint(word, DayText.Long)}";

    private static string Either(string word) =>
        $"{Quote(word)} may be either of two days. Write three letters of each.";

    /// <summary>A list runs in the week's order, which settles T in M/T/W.</summary>
    private static void Narrow(Weekday[][] fits)
    {
        for (int i = 1; i < fits.Length; i++)
        {
            fits[i] = fits[i].Length > 1 ? Array.FindAll(fits[i], day => fits[i - 1].Any(one => one < day)) : fits[i];
        }

        for (int i = fits.Length - 2; i >= 0; i--)
        {
            fits[i] = fits[i].Length > 1 ? Array.FindAll(fits[i], day => fits[i + 1].Any(one => one > day)) : fits[i];
        }
    }

    private Reading<Weekday[]?> Parse(string text)
    {
        string whole = Words.Squeeze(text);
        if (Any.Contains(whole))
        {
            return new Reading<Weekday[]?>(null, null);
        }

        if (Phrases.TryGetValue(whole, out string? phrase))
        {
            return Parse(Split(phrase), DayNames.English);
        }

        string[] words = Split(text);
        if (words.Length == 0)
        {
            return Unknown(text);
        }

        bool Knows(DayNames language) => words.All(word => word == "-" || language.Fitting(word).Length > 0);
        DayNames[] fitting = Array.FindAll(languages.Any(Knows) ? languages : DayNames.All, Knows);
        if (fitting.Length == 0 || fitting[0] == DayNames.English || (isLoneLetter && text.Length == 1))
        {
            return Parse(words, fitting.Length == 0 ? languages[0] : DayNames.English);
        }

        Reading<Weekday[]?>[] readings = Array.ConvertAll(fitting, language => Parse(words, language));
        return readings.DistinctBy(one => one.Fault ?? string.Concat(one.Value!)).Count() == 1
            ? readings[0]
            : Either(text);
    }

    private Reading<Weekday[]?> Parse(string[] words, DayNames language)
    {
        bool IsDash(int at) => words.ElementAtOrDefault(at) == "-";
        int[] named = [.. Enumerable.Range(0, words.Length)
            .Where(i => !IsDash(i) || i == 0 || i == words.Length - 1 || IsDash(i - 1))];
        Weekday[][] fits = Array.ConvertAll(named, i => language.Fitting(words[i]));
        if (Array.FindIndex(fits, one => one.Length == 0) is >= 0 and int unknown)
        {
            return Unknown(words[named[unknown]]);
        }

        Narrow(fits);
        SortedSet<Weekday> days = [];
        Weekday before = default;
        foreach ((int i, Weekday[] fit) in named.Zip(fits))
        {
            if (fit.Length != 1 && !(initialIsTuesday && fit.Contains(Weekday.Tue)))
            {
                return Either(words[i]);
            }

            // Mon-Wed is a range, but Mon-Wed-Fri is a list.
            bool endsRange = IsDash(i - 1) && !IsDash(i + 1) && !IsDash(i - 3);
            for (Weekday on = endsRange ? before : fit[0]; on != fit[0]; on = (Weekday)(((int)on + 1) % 7))
            {
                days.Add(on);
            }

            days.Add(before = fit[0]);
        }

        return days.ToArray();
    }
}
