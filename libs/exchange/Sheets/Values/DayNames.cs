namespace Hhc.Exchange.Sheets.Values;

/// <summary>The days of the week in one language.</summary>
/// <param name="Day">How a heading for days begins in it.</param>
/// <param name="Letters">Short forms that are not how a name begins, each with its day.</param>
internal sealed record DayNames(string Day, string[] Names, params (string Word, Weekday Day)[] Letters)
{
    public static DayNames English { get; } =
        new("day", Words.List("monday tuesday wednesday thursday friday saturday sunday"), ("r", Weekday.Thu));

    public static DayNames[] All { get; } =
    [
        English,
        new("giorn", Words.List("lunedi martedi mercoledi giovedi venerdi sabato domenica")),
        new("tag", Words.List("montag dienstag mittwoch donnerstag freitag samstag sonntag"),
            ("sonnabend", Weekday.Sat)),
        new("jour", Words.List("lundi mardi mercredi jeudi vendredi samedi dimanche")),
        new("dia", Words.List("lunes martes miercoles jueves viernes sabado domingo"), ("x", Weekday.Wed)),
    ];

    /// <summary>
    /// The cells of a header that name weekdays. Initials count only in a run such as M T W T F, whose order says
    /// which is which.
    /// </summary>
    public static List<(int At, Weekday Day)> InHeader(string[] headings)
    {
        // "Mon 2/3" is a Monday.
        string[] words = Array.ConvertAll(headings, word => word.TrimEnd("0123456789".ToCharArray()));
        return All.Select(language => language.Headed(words)).MaxBy(found => found.Count)!;
    }

    /// <summary>The days that a folded word may name: its whole name, the plural, or any start of it.</summary>
    public Weekday[] Fitting(string word)
    {
        string stem = word.Length > 3 ? word.TrimEnd('s') : word;
        return stem.Length == 0 ? [] :
        [
            .. Enum.GetValues<Weekday>().Where(day => Names[(int)day].StartsWith(stem, StringComparison.Ordinal)
                || Letters.Contains((word, day))),
        ];
    }

    private List<(int At, Weekday Day)> Headed(string[] words)
    {
        Weekday[][] fits = Array.ConvertAll(words, Fitting);
        SortedDictionary<int, Weekday> found = [];
        for (int at = 0; at < words.Length; at++)
        {
            foreach (Weekday first in fits[at].Where(day => day is Weekday.Mon or Weekday.Sat or Weekday.Sun))
            {
                Weekday[] run = [.. Enumerable.Range(0, 7).Select(step => (Weekday)(((int)first + step) % 7))
                    .TakeWhile((day, step) => at + step < words.Length && fits[at + step].Contains(day))];
                for (int step = 0; run.Length >= 5 && step < run.Length; step++)
                {
                    found.TryAdd(at + step, run[step]);
                }
            }

            if (words[at].Length > 1 && fits[at] is [var only])
            {
                found.TryAdd(at, only);
            }
        }

        // Alone, "Do" or "MAR" is more likely something else.
        return found.Count == 1 && words[found.Keys.First()] is var word && !Names.Contains(word)
            && (this != English || word.Length < 3) ? [] : [.. found.Select(one => (one.Key, one.Value))];
    }
}
