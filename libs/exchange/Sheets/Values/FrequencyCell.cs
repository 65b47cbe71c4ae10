using System.Text.RegularExpressions;
using Hhc.Exchange.Sheets.Files;

namespace Hhc.Exchange.Sheets.Values;

/// <summary>How often someone is visited.</summary>
/// <param name="PerWeek">Null for every day that the row allows.</param>
internal readonly record struct Frequency(int? PerWeek, int PerDay = 1)
{
    /// <summary>The days, where the cell names them.</summary>
    public Weekday[]? Days { get; init; }

    public int EveryWeeks { get; init; } = 1;

    /// <summary>It was given by the month, and is read by the week.</summary>
    public bool IsMonthly { get; init; }

    public bool Once { get; init; }

    /// <summary>The steps of an order such as 2w3, 1w4. <see cref="PerWeek"/> is then the highest of them.</summary>
    public (int Visits, int Weeks)[]? Steps { get; init; }

    public bool NeedsDates => EveryWeeks > 1 || Once || Steps is not null;
}

/// <summary>Frequencies: <c>2</c>, <c>2x/week</c>, <c>daily</c>, <c>BID</c>, <c>3 volte a settimana</c>.</summary>
internal static partial class FrequencyCell
{
    private static readonly HashSet<string> Fillers = Words.Set(
        "x times time visit visits call calls a per each every volta volte accessi accesso al alla ogni tutti i mal "
        + "pro die in der jeden jede fois passage passages par tous toutes les chaque vez veces visita visitas visite "
        + "visites por la todos los cada");

    /// <summary>Each word as a count, w for a week and d for a day.</summary>
    private static readonly Dictionary<string, string> Meanings = new (string Meaning, string Words)[]
    {
        ("1", "once one una un uno une einmal"),
        ("2", "twice two due zweimal deux dos"),
        ("3", "thrice three tre dreimal trois tres"),
        ("4", "four quattro viermal quatre cuatro"),
        ("5", "five cinque funfmal cinq cinco"),
        ("w", "w wk wkly week weekly pw qw settimana settimanale settimanali sett woche wochentlich woechentlich wo "
            + "wochtl wtl semaine semaines sem hebdomadaire hebdo semana semanal semanales semanalmente"),
        ("d", "d day daily everyday qd od giorno giorni giornaliero giornaliera giornalieri quotidiano quotidiana tag "
            + "taglich taeglich tgl j jour jours quotidien quotidienne tlj dia dias diario diaria diarias diariamente"),
        ("2 w", "biw bisettimanale bihebdomadaire"),
        ("3 w", "tiw trisettimanale"),
        ("2 d", "bid bd bds biquotidien"),
        ("3 d", "tid tds"),
        ("4 d", "qid qds"),
    }.SelectMany(one => Words.List(one.Words), (one, word) => (word, one.Meaning)).ToDictionary();

    public static Reading<Frequency> Read(Cell cell)
    {
        string text = cell.Text!;
        if (NumberCell.Parse(text) is not null || text.Length > 100)
        {
            Reading<int> whole = NumberCell.Whole(cell);
            return new Reading<Frequency>(new Frequency(whole.Value), whole.Fault);
        }

        // The dots of b.i.d. part no words.
        string folded = Words.Fold(text);
        folded = folded is [_, '.', _, '.', ..] ? folded.Replace(".", "", StringComparison.Ordinal) : folded;
        if (Weekly().Match(folded) is { Success: true } weekly)
        {
            return new Frequency(weekly.Groups["count"].Value[0] - '0');
        }

        if (DatedFrequency.Read(folded) is { } dated)
        {
            return dated;
        }

        if (Unsteady().IsMatch(folded))
        {
            return $"{Quote(text)} does not say for certain which weeks have how many visits. Write a frequency such "
                + "as 2x/week, every 2 weeks, once or 2w3 1w4, or name the days. Leave out care as needed.";
        }

        string[] words = [.. Token().Matches(folded).Select(word => word.Value).Where(word => !Fillers.Contains(word))
            .SelectMany(word => Meanings.GetValueOrDefault(word, word).Split(' '))];
        bool hasNumber = folded.Any(char.IsAsciiDigit);
        return words switch
        {
            ["w"] when folded != "w" => new Frequency(1),
            ["d"] when folded.Length > 1 => new Frequency(null),
            [[>= '1' and <= '9'] count] when hasNumber => new Frequency(count[0] - '0'),
            [{ Length: <= 2 } count, "w"] when int.TryParse(count, out int visits) => new Frequency(visits),
            [[>= '1' and <= '7'] count, "d" or "days", "w"] => new Frequency(count[0] - '0'),
            [[>= '1' and <= '4'] count, "d"] when !DayCount().IsMatch(folded) => new Frequency(null, count[0] - '0'),
            _ when text.Length > 2 && new DaysCell([text]).Read(text) is { Fault: null, Value: [_, ..] days } =>
                new Frequency(null) { Days = days },
            _ => $"{Quote(text)} is not a whole number of visits a week, or a frequency such as 2x/week, daily or "
                + "twice a day.",
        };
    }

    [GeneratedRegex(@"[0-9]+(?:[.,][0-9]+)?|\p{L}+")]
    private static partial Regex Token();

    /// <summary>5/7 is five days in seven.</summary>
    [GeneratedRegex(@"^(?<count>[1-7])\s?(?:j|gg)?\s?/\s?7$")]
    private static partial Regex Weekly();

    /// <summary>"3 giorni" counts days, not the visits of a day.</summary>
    [GeneratedRegex(@"^(?:[0-9]\s*|\p{L}+\s+)(?:d|j|day|giorni|jours|dias)$")]
    private static partial Regex DayCount();

    /// <summary>"Biweekly" and "2 weekly" mean twice a week to some, and every second week to others.</summary>
    [GeneratedRegex("""
        fortnight|month|bi-?weekly|other|altern|\b(?:prn|eow|qod|q[0-9]+\s?w\w*)\b
        |as\s(?:needed|required)|one.?off
        |[0-9]\s?(?:wk?|mo?)\s?[0-9]|mensil|\bmese|quindic|bisogno|monat|14.?ta|bedarf|zweiwoch
        |mensu|\bmois|quinz|besoin|\bmes\b
        |quincen|bisemanal|\b(?:every|ogni|alle|jede[nr]?|les|cada)\s(?:[0-9]|two|three|due|tre|zwei|deux|trois|dos)
        |\bsur\s(?:2|deux)|^[2-9][\s-]*(?:w|wks?|wkly|weeks?|weekly|wo\w*|semaines?)$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Unsteady();
}
