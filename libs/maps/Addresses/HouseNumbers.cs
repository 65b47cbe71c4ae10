using System.Text;

namespace Hhc.Maps.Addresses;

/// <summary>Gives all ways of writing a house number one key, and reads a map's lists and ranges.</summary>
internal static class HouseNumbers
{
    /// <summary>One building is taken to span no more numbers than this.</summary>
    private const int WidestRange = 20;

    /// <summary>
    /// <c>12a</c> for <i>12 A</i> and <i>12-a</i>; <c>12 1/2</c>; <c>3-7</c>; <c>76;76a</c> for a list.
    /// </summary>
    public static string Key(ReadOnlySpan<Word> words)
    {
        var key = new StringBuilder();
        for (int at = 0; at < words.Length; at++)
        {
            Word word = words[at];
            key.Append(at == 0 ? "" : word.Joint switch
            {
                Joint.Comma => ";",
                _ when !word.IsNumber => "",
                Joint.Dash => "-",
                Joint.Slash => "/",
                _ => words[at - 1].IsNumber || word.Joint == Joint.Space ? " " : "",
            });
            key.Append(
                at == 0 && word.IsNumber ? word.Text.TrimStart('0').PadLeft(1, '0')
                : Vocabulary.Cardinal(word.Text) is > 0 and int number ? $"{number}"
                : word.Text);
        }

        return key.ToString();
    }

    /// <summary>Whether a number is one of those in a map's list or range, such as 5 in <c>3-7</c>.</summary>
    public static bool IsAmong(string number, string mapped, bool hasRanges) =>
        mapped.AsSpan().ContainsAny(';', '-') && mapped.Split(';').Any(one => one == number
            || (hasRanges && Ends(one) is (int first, int last) && last > first && last - first <= WidestRange
                && Whole(number) is { } whole
                && (whole == first || whole == last
                    || (whole > first && whole < last && first % 2 == last % 2 && whole % 2 == first % 2))));

    /// <summary>Whether a street's dashes mean ranges. In Queens and Hawaii they are part of every number.</summary>
    public static bool HasRanges(IReadOnlyCollection<string> street)
    {
        (int First, int Last)[] dashed = [.. street.Select(Ends).OfType<(int, int)>()];
        return 2 * dashed.Length <= street.Count
            || dashed.All(ends => ends.Last > ends.First && ends.Last - ends.First <= WidestRange
                && ends.First % 2 == ends.Last % 2 && dashed.All(other => other == ends || other.First != ends.First));
    }

    /// <summary>The first digits, by which numbers are near each other.</summary>
    public static int Size(string number) =>
        Whole(string.Concat(number.SkipWhile(c => !char.IsAsciiDigit(c)).TakeWhile(char.IsAsciiDigit))) ?? 0;

    private static (int First, int Last)? Ends(string number) =>
        number.Split('-') is [var from, var to] && Whole(from) is { } first && Whole(to) is { } last
            ? (first, last)
            : null;

    private static int? Whole(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;
}
