using System.Text.RegularExpressions;
using Hhc.Exchange.Sheets.Files;

namespace Hhc.Exchange.Sheets.Values;

/// <summary>Frequencies that differ from week to week: <c>fortnightly</c>, <c>once</c>, <c>2w3, 1w4</c>.</summary>
internal static partial class DatedFrequency
{
    private static readonly HashSet<string> OneOff = Words.Set("once onceonly onlyonce oneoff oneoffvisit onetime "
        + "onetimeonly singlevisit unatantum unavoltasola accessosingolo einmalig ponctuel ponctuelle uneseulefois "
        + "puntual unasolavez");

    private static readonly Dictionary<string, int> Counts = new (int Count, string Words)[]
    {
        (1, "once one una une einmal"),
        (2, "twice two other second 2nd due zwei zweite zweimal deux dos"),
        (3, "three third 3rd tre drei dritte trois tres"),
        (4, "four fourth 4th quattro vier vierte quatre cuatro"),
    }.SelectMany(one => Words.List(one.Words), (one, word) => (word, one.Count)).ToDictionary();

    private static readonly HashSet<string> Fillers =
        Words.Set("x time times visit visits volta volte mal fois vez veces on");

    /// <summary>Null for any other text.</summary>
    /// <param name="text">Folded.</param>
    public static Frequency? Read(string text)
    {
        if (OneOff.Contains(Words.Squeeze(text)))
        {
            return new Frequency(1) { Once = true };
        }

        if (Order().Match(text) is { Success: true } order)
        {
            (int Visits, int Weeks)[] steps = [.. order.Groups["visits"].Captures.Zip(
                order.Groups["weeks"].Captures, (visits, weeks) => (CountIn(visits.Value), CountIn(weeks.Value)))];
            return steps.Max(step => step.Visits) is > 0 and int most ? new Frequency(most) { Steps = steps } : null;
        }

        if (Turn(text) is not var (weeks, rest, monthly))
        {
            return null;
        }

        // "Twice a fortnight" does not say whether both visits fall in one week, but "2x/week, alternate weeks" does.
        return Words.Of(rest.Replace('x', ' ')).Where(word => !Fillers.Contains(word)).ToArray() switch
        {
            [] => new Frequency(1) { EveryWeeks = weeks, IsMonthly = monthly },
            [var count] when CountIn(count) == 1 => new Frequency(1) { EveryWeeks = weeks, IsMonthly = monthly },
            [var count] when CountIn(count) == 2 && monthly => new Frequency(1) { EveryWeeks = 2, IsMonthly = true },
            [var count] when CountIn(count) > 0 => null,
            _ => !monthly && FrequencyCell.Read(new Cell(rest)) is { Fault: null, Value: { NeedsDates: false } each }
                ? each with { EveryWeeks = weeks }
                : null,
        };
    }

    /// <summary>The words for one week in so many, and what is left of a folded text without them.</summary>
    public static (int Weeks, string Left, bool Monthly)? Turn(string text)
    {
        GroupCollection parts = Every().Match(text).Groups;
        int weeks = parts["month"].Success ? 4
            : parts["weeks"].Success ? CountIn(parts["weeks"].Value)
            : parts["days"].Success ? CountIn(parts["days"].Value) / 7
            : 2;
        return parts[0].Success && weeks > 0
            ? (weeks, text.Remove(parts[0].Index, parts[0].Length).Trim(' ', ',', '(', ')'), parts["month"].Success)
            : null;
    }

    private static int CountIn(string word) =>
        int.TryParse(word, out int count) ? count : Counts.GetValueOrDefault(word);

    [GeneratedRegex("""
        ^(?:(?:sn|rn|lpn|pt|ot|st|hha|msw):?\s)?
        (?:(?<visits>[0-7])\s?(?:x|times)?\s?(?:/|a\s|per\s)?(?:w|wk|week|weekly)\s?(?:x|for)?\s?
            (?<weeks>[1-9][0-9]?)\s?(?:weeks?|wks?)?(?:[\s,;+.]+(?:then\s)?|$))+$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Order();

    [GeneratedRegex("""
        (?:/|\b(?:a|per|every)\s)?fortnight(?:ly)?|\b(?:eow|qow)\b
        |\b(?:every\s(?:other|second|2nd)|alt(?:ernate|ernating)?\b\.?)
            (?:\s?w(?:ee)?k(?:end)?s?\b|(?=\s(?:mon|tue|wed|thu|fri|sat|sun))|(?=\)|$|\sfrom))
        |\b(?:every|ogni|alle|jede|toutes\sles|cada|q)\s?(?<weeks>[0-9]{1,2}|\p{L}+(?=\s)|2nd|3rd|4th)\.?\s?
            (?:w|wks?|weeks?|settimane|wochen?|semaines|semanas)\b
        |\b(?:every|ogni|alle|tous\sles|cada)\s(?<days>14|15|21|28)\s(?:days|giorni|tage|jours|dias)\b
        |\b(?:14.?tae?g\w+|zweiwoe?chentlich|quindicinale|quincenal\w*|(?:a\s)?settimane\salterne)\b
        |(?:une\s)?semaine\ssur\s(?:2|deux)
        |(?<month>\b(?:monthly|mensile|monatlich|mensuel(?:le)?|mensual)
            |(?:/|\b(?:a|per|every|al|ogni|pro|im|par|cada)\s)(?:month|mese|monat|mois|mes))\b
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Every();
}
