namespace Hhc.Maps.Addresses;

/// <summary>One way to find a street's name and a house number side by side in a typed address.</summary>
/// <param name="Words">The whole address.</param>
/// <param name="Name">Where the street's name is.</param>
/// <param name="Number">Where the number is, with any <i>No.</i> before it.</param>
/// <param name="NumberKey">As <see cref="HouseNumbers.Key"/> gives it.</param>
internal sealed record Reading(Word[] Words, Range Name, Range Number, string NumberKey)
{
    private const int LongestName = 9;
    private const int LongestNumber = 12;

    public bool IsNumberFirst => Number.Start.Value < Name.Start.Value;

    public int Start => Math.Min(Name.Start.Value, Number.Start.Value);

    public int End => Math.Max(Name.End.Value, Number.End.Value);

    /// <summary>Every run of words that could be a street's name. Only a direction may follow a comma in one.</summary>
    public static IEnumerable<Range> NamesIn(Word[] words)
    {
        for (int start = 0; start < words.Length; start++)
        {
            for (int end = start + 1; end <= Math.Min(words.Length, start + LongestName); end++)
            {
                yield return start..end;
                if (end < words.Length && words[end].Joint == Joint.Comma
                    && Vocabulary.Direction(words[end].Text) is null
                    && words[end].Text is not ("jr" or "junior"))
                {
                    break;
                }
            }
        }
    }

    /// <summary>The readings with a number just before or just after a name, the shortest number first.</summary>
    public static IEnumerable<Reading> Around(Word[] words, Range name)
    {
        (int start, int end) = (name.Start.Value, name.End.Value);
        bool IsBoundary(int at) => at == words.Length || !words[at].IsAttached || words[at - 1].Text == "#";
        for (int first = start - 1; first >= Math.Max(0, start - LongestNumber); first--)
        {
            // In 12 N Main St the letter is no part of the number, and 12N Main St is another house than that.
            bool hasDirection = Vocabulary.Direction(words[start - 1].Text) is not null && !words[start - 1].IsAttached;
            bool followsFlat =
                first >= 2 && Flats.IsOne(words.AsSpan(first - 2, 2), out _) && words[first].Joint == Joint.Dash;
            if ((IsBoundary(first) || followsFlat) && !hasDirection && IsNumber(words.AsSpan(first..start))
                && !(words[start] is { Joint: Joint.None, IsLetter: true }
                    && Vocabulary.Direction(words[start].Text) is null))
            {
                int marked = first > 0 && IsMark(words[first - 1]) ? first - 1 : first;
                yield return new Reading(words, name, marked..start, HouseNumbers.Key(words.AsSpan(first..start)));
            }
        }

        int from = end + 1 < words.Length && IsMark(words[end]) ? end + 1 : end;
        for (int last = from + 1; last <= Math.Min(words.Length, from + LongestNumber); last++)
        {
            bool isFlatNext = last < words.Length && words[last] is { Joint: Joint.Slash };
            if ((IsBoundary(last) || isFlatNext) && words[from].IsNumber && IsNumber(words.AsSpan(from..last)))
            {
                yield return new Reading(words, name, end..last, HouseNumbers.Key(words.AsSpan(from..last)));
            }
        }
    }

    private static bool IsMark(Word word) => word.Text is "#" or "no" or "nr" or "n" or "num" or "number";

    private static bool IsNumber(ReadOnlySpan<Word> words)
    {
        if (words is [var only] && Vocabulary.Cardinal(only.Text) > 0)
        {
            return true;
        }

        // Wisconsin has numbers such as N64W23760.
        bool isNumber = words[0].IsNumber || words is [{ IsLetter: true }, { IsNumber: true, IsAttached: true }, ..];
        foreach (Word word in words)
        {
            isNumber &= word.IsNumber ? !word.IsOrdinal : word.IsLetter || word.Text is "bis" or "ter" or "quater";
        }

        return isNumber;
    }
}
