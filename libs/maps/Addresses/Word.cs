using System.Text;

namespace Hhc.Maps.Addresses;

/// <summary>What stands between a word and the one before. Of several marks, the last in this list counts.</summary>
internal enum Joint
{
    /// <summary>Nothing, as between the parts of <c>12a</c>.</summary>
    None,
    Space,
    Dash,
    Slash,
    Comma,
}

/// <summary>A run of letters or of digits in an address, in lower case; or the sign <c>#</c>.</summary>
/// <param name="Text">Without accents.</param>
/// <param name="Spelled">With them.</param>
/// <param name="IsOrdinal">It was written as in <c>5th</c>, and so is no house number.</param>
internal readonly record struct Word(string Text, string Spelled, Joint Joint, bool IsOrdinal = false)
{
    private const string Accented =
        "àáâãäåāăąạảấầậçćčďđðèéêëēėęěếềệğģìíîïīįıịķĺļľłñńņňòóôõöøōőọốồộơŕřśşšșţťțùúûüūůűųưýÿźżžάέήίόύώςё";

    private const string Plain =
        "aaaaaaaaaaaaaacccdddeeeeeeeeeeeggiiiiiiiikllllnnnnooooooooooooorrsssstttuuuuuuuuuyyzzzαεηιουωσе";

    public bool IsNumber => char.IsAsciiDigit(Text[0]);

    public bool IsLetter => Text.Length == 1 && char.IsLetter(Text[0]);

    /// <summary>
    /// Whether it is written as one with the word before, as in <c>12a</c>, <c>3-7</c> and <c>4/12</c>.
    /// </summary>
    public bool IsAttached => Joint is Joint.None or Joint.Dash or Joint.Slash;

    public static Word[] Split(string address)
    {
        string text = address.ToLowerInvariant().Replace('İ', 'i').Replace("½", " 1/2", StringComparison.Ordinal);
        List<Word> words = [];
        Joint joint = Joint.Comma;
        for (int at = 0; at < text.Length;)
        {
            int start = at++;
            if (char.IsDigit(text[start]) || IsInWord(text[start]) || text[start] == '#')
            {
                while (at < text.Length && text[start] != '#'
                    && (char.IsDigit(text[start]) ? char.IsDigit(text[at]) : IsInWord(text[at])))
                {
                    at++;
                }

                joint = Add(words, text[start..at], joint) ? Joint.None : joint;
            }
            else
            {
                joint = (Joint)Math.Max((int)joint, (int)JointAt(text, start));
            }
        }

        return [.. words];
    }

    private static bool IsInWord(char c) => (char.IsLetter(c) && c is not ('º' or 'ª')) || IsIgnored(c)
        || char.GetUnicodeCategory(c) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    private static bool IsIgnored(char c) => c is '\'' or '’' or '‘' or '`' or '´' or 'ʻ' or '\u00ad' or '\u200b';

    private static Joint JointAt(string text, int at) => text[at] switch
    {
        ',' or ';' or '\n' or '\r' or '(' or ')' or '|' => Joint.Comma,
        '/' => Joint.Slash,
        '-' or (>= '‐' and <= '—') => IsSetApart(text, at) ? Joint.Comma : Joint.Dash,
        _ => Joint.Space,
    };

    /// <summary>
    /// A dash between spaces parts an address as a comma does, unless it is in a range such as 3 - 7.
    /// </summary>
    private static bool IsSetApart(string text, int at) =>
        at > 1 && text.AsSpan(at - 2) is [var before, ' ', _, ' ', var after, ..]
        && !(char.IsDigit(before) && char.IsDigit(after));

    private static bool Add(List<Word> words, string spelled, Joint joint)
    {
        var folded = new StringBuilder();
        foreach (char c in spelled.Where(c => !IsIgnored(c) && c is not (>= '\u0300' and <= '\u036f')))
        {
            _ = Accented.IndexOf(c, StringComparison.Ordinal) is >= 0 and int at ? folded.Append(Plain[at])
                : char.IsDigit(c) ? folded.Append((int)char.GetNumericValue(c))
                : folded.Append(c switch { 'ß' or 'ẞ' => "ss", 'æ' => "ae", 'œ' => "oe", 'þ' => "th", _ => $"{c}" });
        }

        string text = folded.ToString();
        if (words is [.., { IsNumber: true, IsOrdinal: false } number] && joint <= Joint.Space
            && (text == "th" || (joint == Joint.None && text == EndingOf(number.Text))))
        {
            words[^1] = number with { IsOrdinal = true };
        }
        else if (text.Length > 0)
        {
            words.Add(new Word(text, spelled, text == "#" && joint == Joint.None ? Joint.Space : joint));
        }

        return text.Length > 0;
    }

    private static string EndingOf(string number) =>
        number[^1] switch { '1' => "st", '2' => "nd", '3' => "rd", _ => "th" };
}
