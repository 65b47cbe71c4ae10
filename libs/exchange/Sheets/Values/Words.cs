using System.Text;

namespace Hhc.Exchange.Sheets.Values;

/// <summary>Words as they are compared: in lower case, and without accents.</summary>
internal static class Words
{
    private const string Accented = "àáâãäçèéêëìíîïñòóôõöùúûü\u2013\u2014\u2019\u00d7";
    private const string Plain = "aaaaaceeeeiiiinooooouuuu--'x";

    /// <summary>Each accent that may follow its letter, then pairs of a letter and that letter with it.</summary>
    private static readonly string[] Accents =
    [
        "\u0300aàeèiìoòuù", "\u0301aáeéiíoóuúyýcćnńsśzź", "\u0302aâeêiîoôuû", "\u0303aãnñoõ",
        "\u0308aäeëiïoöuüyÿ", "\u030aaå", "\u030ccčeěrřsšzž", "\u0327cçsş",
    ];

    /// <summary>
    /// Joins the usual accents to their letters, so that text which looks the same is the same. Without culture data,
    /// <see cref="string.Normalize()"/> does nothing.
    /// </summary>
    public static string Composed(string text)
    {
        foreach (string accent in Accents.Where(accent => text.Contains(accent[0])))
        {
            foreach (char[] pair in (accent[1..] + accent[1..].ToUpperInvariant()).Chunk(2))
            {
                text = text.Replace($"{pair[0]}{accent[0]}", $"{pair[1]}", StringComparison.Ordinal);
            }
        }

        return text;
    }

    public static string Fold(string text)
    {
        text = text.ToLowerInvariant();
        if (Ascii.IsValid(text))
        {
            return text;
        }

        // A Mac writes an accent as a character of its own, and a tick may carry the mark of an emoji.
        return string.Concat(text.Replace("ß", "ss", StringComparison.Ordinal)
            .Where(letter => letter is not ((>= '\u0300' and <= '\u036f') or 'º' or 'ª' or '\ufe0f'))
            .Select(letter => Accented.IndexOf(letter) is >= 0 and int at ? Plain[at] : letter));
    }

    /// <summary>Letters and digits alone.</summary>
    public static string Squeeze(string text) => string.Concat(Fold(text).Where(char.IsLetterOrDigit));

    /// <summary>The runs of letters and digits.</summary>
    public static string[] Of(string text) =>
        List(string.Concat(Fold(text).Select(letter => char.IsLetterOrDigit(letter) ? letter : ' ')));

    public static string[] List(string words) => words.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    public static HashSet<string> Set(string words) => [.. List(words)];

    /// <summary>Every first word joined to every second.</summary>
    public static string Pairs(string firsts, string seconds) =>
        string.Join(' ', List(firsts).SelectMany(first => List(seconds).Select(second => first + second)));
}
