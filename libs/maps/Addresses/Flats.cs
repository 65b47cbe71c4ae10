namespace Hhc.Maps.Addresses;

/// <summary>The parts of an address that say where in a building someone lives.</summary>
internal static class Flats
{
    private static readonly HashSet<string> Numbered = Set(
        "# apt apartment appt app apto unit suite ste flat room rm lot space spc trlr trailer no nr top whg wohnung "
        + "zimmer tur int interno appartement");

    /// <summary>These stand before or after their number.</summary>
    private static readonly HashSet<string> Levels = Set(
        "floor fl flr level bldg building stock og ug etage stiege haus piano scala piso bat batiment");

    private static readonly HashSet<string> Alone = Set(
        "rear front frnt side upper uppr lower lowr upstairs downstairs basement bsmt penthouse ph eg dg parterre "
        + "links rechts hinterhaus");

    /// <summary>Whether the words are one such part, as <i>Apt 4B</i>, <i>2nd floor</i> and <i>rear</i> are.</summary>
    /// <param name="words">What may be the part.</param>
    /// <param name="unit">Its own number, where it names one home; else null.</param>
    public static bool IsOne(ReadOnlySpan<Word> words, out string? unit)
    {
        unit = null;
        if (words.Length < 2)
        {
            return Alone.Contains(words[0].Text);
        }

        if (Levels.Contains(words[^1].Text) && words.Length == 2)
        {
            return words[0] is { IsNumber: true, Text.Length: <= 2 } || Vocabulary.Ordinal(words[0].Text) > 0
                || words[0].Text is "ground" or "top" or "upper" or "lower";
        }

        ReadOnlySpan<Word> id = words[(words.Length > 2 && words[1].Text is "#" or "no" or "nr" ? 2 : 1)..];
        if (Numbered.Contains(words[0].Text) && IsId(id, 5))
        {
            unit = Regions.Letters(id);
            return true;
        }

        // FL 33101 is in Florida.
        return Levels.Contains(words[0].Text) && IsId(id, words[0].Text == "fl" ? 2 : 4);
    }

    /// <summary>Whether the words are a short mark such as <i>4</i>, <i>B</i>, <i>4 B</i> or <i>C-12</i>.</summary>
    public static bool IsId(ReadOnlySpan<Word> words, int mostDigits)
    {
        for (int at = 0; at < words.Length; at++)
        {
            bool isShort =
                words[at].Text.Length <= (words[at].IsNumber ? mostDigits : 2) || Alone.Contains(words[at].Text);
            if (!isShort || (at > 0 && !words[at].IsAttached && !(words[at] is { IsLetter: true, Joint: Joint.Space })))
            {
                return false;
            }
        }

        return words.Length is > 0 and <= 4;
    }

    /// <summary>Parts a map's house number, such as <i>12 Suite 4</i> or <i>#4-12</i>, from the flat in it.</summary>
    public static (Word[] Number, string? Unit) Without(Word[] words)
    {
        for (int at = 1; at < words.Length; at++)
        {
            if (IsOne(words.AsSpan(at), out string? unit) || (at == 2 && IsOne(words.AsSpan(0, at), out unit)))
            {
                return (words[0].IsNumber ? words[..at] : words[at..], unit);
            }
        }

        return (words, null);
    }

    /// <summary>A map's <c>addr:unit</c>, in the form that <see cref="IsOne"/> gives.</summary>
    public static string Key(string mapped) => Word.Split(mapped) is { Length: > 0 } words
        ? (IsOne(words, out string? unit) ? unit : null) ?? Regions.Letters(words)
        : "";

    private static HashSet<string> Set(string words) => [.. words.Split(' ')];
}
