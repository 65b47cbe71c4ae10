namespace Hhc.Planning.Validation;

/// <summary>Guesses what a misspelt word was meant to be.</summary>
internal static class Spelling
{
    private const int LongestWord = 64;

    /// <summary>" Did you mean ...?", or nothing where no candidate is close.</summary>
    public static string Hint(string word, IEnumerable<string> candidates) =>
        Nearest(word, candidates) is { } nearest ? $" Did you mean {Wording.Quote(nearest)}?" : "";

    /// <summary>
    /// The first of the candidates fewest slips away, if within about one slip for every three letters.
    /// </summary>
    public static string? Nearest(string word, IEnumerable<string> candidates)
    {
        word = word.Trim();
        if (word.Length is 0 or > LongestWord)
        {
            return null;
        }

        string? nearest = null;
        int fewest = Math.Clamp(word.Length / 3, 1, 3) + 1;
        foreach (string candidate in candidates)
        {
            int slips = Math.Abs(candidate.Length - word.Length) < fewest ? Slips(word, candidate) : fewest;
            if (slips < fewest)
            {
                (nearest, fewest) = (candidate, slips);
            }
        }

        return nearest;
    }

    /// <summary>Letters dropped, added, changed or swapped with a neighbour; letter case is free.</summary>
    private static int Slips(string a, string b)
    {
        int width = b.Length + 1;
        Span<int> table = stackalloc int[(a.Length + 1) * width];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                int at = (i * width) + j;
                if (i == 0 || j == 0)
                {
                    table[at] = i + j;
                    continue;
                }

                int changed = table[at - width - 1] + (Same(a[i - 1], b[j - 1]) ? 0 : 1);
                table[at] = Math.Min(changed, Math.Min(table[at - width], table[at - 1]) + 1);
                if (i > 1 && j > 1 && Same(a[i - 1], b[j - 2]) && Same(a[i - 2], b[j - 1]))
                {
                    table[at] = Math.Min(table[at], table[at - (2 * width) - 2] + 1);
                }
            }
        }

        return table[^1];
    }

    private static bool Same(char a, char b) => char.ToUpperInvariant(a) == char.ToUpperInvariant(b);
}
