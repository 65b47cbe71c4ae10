using System.Text;

namespace Hhc.Maps.Addresses;

/// <summary>Gives all ways of writing the name of a street or a town one key.</summary>
internal static class Names
{
    private static readonly string[] StreetEndings = ["strasse", "straat", "str"];

    public static string Key(string name) => Key(Word.Split(name));

    /// <summary>
    /// Words are written in full and joined, so <i>Lk View Dr</i> is <i>Lakeview Drive</i>, and <i>Schaaner Str.</i> is
    /// <i>Schaanerstrasse</i>.
    /// </summary>
    public static string Key(ReadOnlySpan<Word> words) => Joined(Parts(words));

    /// <summary>Reads <i>N Ave</i> as North Avenue, for a map that has no street called by that letter.</summary>
    public static string SpeltOutKey(ReadOnlySpan<Word> words) => Key(
        Array.ConvertAll(words.ToArray(), word => word.Text switch
        {
            "n" => word with { Text = "north" },
            "s" => word with { Text = "south" },
            "e" => word with { Text = "east" },
            "w" => word with { Text = "west" },
            _ => word,
        }));

    /// <summary>The key without directions and kinds of street. Streets that share it are easily confused.</summary>
    public static string Core(ReadOnlySpan<Word> words)
    {
        List<string> parts = Parts(words);
        return Joined(parts.Exists(IsProper) ? parts.FindAll(IsProper) : parts).TrimEnd(Vocabulary.Street[0]);
    }

    /// <summary>The vowels as written, which tell <i>Böda</i> from <i>Boda</i> where a map has both.</summary>
    public static string Accents(ReadOnlySpan<Word> words) =>
        string.Concat(words.ToArray().SelectMany(word => word.Spelled.Where(c => c > '\u00df' && char.IsLetter(c))));

    private static bool IsProper(string part) => Vocabulary.Kind(part) is null && !char.IsAsciiLetterUpper(part[0]);

    private static List<string> Parts(ReadOnlySpan<Word> words)
    {
        List<string> parts = [];
        List<int> sources = [];
        for (int at = 0; at < words.Length; at++)
        {
            sources.Add(at);
            parts.Add(Part(words, ref at));
        }

        // Where nothing else is left, a direction is the name: North Street is not N Street.
        if (!parts.Exists(IsProper) && parts.FindIndex(part => Vocabulary.Kind(part) is not null) is >= 0 and int kind
            && (kind > 0 ? kind - 1 : 1) is var name && name < parts.Count && char.IsAsciiLetterUpper(parts[name][0]))
        {
            parts[name] = words[sources[name]].Text;
        }

        return parts;
    }

    /// <summary>Reads one word, or two that belong together.</summary>
    private static string Part(ReadOnlySpan<Word> words, ref int at)
    {
        string word = words[at].Text;
        string? next = at + 1 < words.Length ? words[at + 1].Text : null;
        if (words[at].IsNumber)
        {
            return $"<{word.TrimStart('0')}>";
        }

        if (next is not null && Vocabulary.Ten(word) is > 0 and int ten
            && Vocabulary.Ordinal(next) is > 0 and < 10 and int unit)
        {
            at++;
            return $"<{ten + unit}>";
        }

        if (Vocabulary.Ordinal(word) is > 0 and int ordinal)
        {
            return $"<{ordinal}>";
        }

        if (next is not null && ((word, next) is ("u", "s") ? "us" : Vocabulary.Phrase($"{word}+{next}")) is { } joined)
        {
            (word, at) = (joined, at + 1);
        }

        if (at + 1 < words.Length && words[at + 1] is { IsNumber: true, IsOrdinal: false }
            && Vocabulary.Phrase(word) is { } road)
        {
            return road;
        }

        if (at + 2 < words.Length && words[at + 2].IsNumber && Vocabulary.Kind(next!) is "road" or "route" or "highway"
            && word is "st" or "co")
        {
            return word == "st" ? "state" : "county";
        }

        string? ending = Array.Find(StreetEndings, end => word.EndsWith(end, StringComparison.Ordinal));
        return Vocabulary.Direction(word) ?? (ending is null || word == ending
            ? Vocabulary.InFull(word)
            : word[..^ending.Length] + Vocabulary.Street);
    }

    /// <summary>Drops the e of ae, oe and ue, which is how umlauts are typed without them.</summary>
    private static string Joined(List<string> parts)
    {
        var key = new StringBuilder();
        foreach (char c in parts.SelectMany(part => part))
        {
            if (c != 'e' || key.Length == 0 || key[^1] is not ('a' or 'o' or 'u'))
            {
                key.Append(c);
            }
        }

        return key.ToString();
    }
}
