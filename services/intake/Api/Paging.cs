using System.Buffers.Text;
using System.Text;
using Hhc.Planning.Validation;

namespace Hhc.Services.Intake.Api;

/// <summary>
/// The <c>limit</c> and <c>after</c> of a list. A cursor holds the key of a page's last item and not its place, so
/// nothing is skipped or repeated when items come and go between two pages.
/// </summary>
/// <param name="After">The key that the page begins after; null for the first page.</param>
internal sealed record Paging(int Limit, string? After)
{
    public const int Usual = 100;
    public const int Most = 1000;

    /// <summary>As the usual limit of a list that was released without one.</summary>
    public const int Whole = int.MaxValue - 1;

    /// <summary>Sets a cursor apart from an id that is sent in its place.</summary>
    private const string Mark = "after:";

    /// <summary>Where the keys are numbers.</summary>
    public long? AfterNumber => After is null ? null
        : long.TryParse(After, out long number) && number >= 0 ? number
        : throw NoCursor(CursorOf(After));

    /// <exception cref="Refusal">One of the two is wrong.</exception>
    public static Paging Of(string? limit, string? after, int usual = Usual, int most = Most) =>
        new((int)(Requests.Whole(nameof(limit), limit, 1, most) ?? usual), after is null ? null : KeyIn(after));

    /// <summary>The page of some items, in ordinal order of their keys, which must differ.</summary>
    public (IReadOnlyList<T> Items, string? Next) Take<T>(IEnumerable<T> items, Func<T, string> keyOf) => Cut(
        items.Where(item => After is null || string.CompareOrdinal(keyOf(item), After) > 0)
            .OrderBy(keyOf, StringComparer.Ordinal),
        keyOf);

    /// <summary>The page of items that are in order and begin after the cursor. It reads one more.</summary>
    public (IReadOnlyList<T> Items, string? Next) Cut<T>(IEnumerable<T> items, Func<T, string> keyOf)
    {
        List<T> found = [.. items.Take(Limit + 1)];
        return found.Count > Limit ? (found[..Limit], CursorOf(keyOf(found[Limit - 1]))) : (found, null);
    }

    private static string CursorOf(string key) => Base64Url.EncodeToString(Encoding.UTF8.GetBytes(Mark + key));

    private static string KeyIn(string cursor)
    {
        string text = Base64Url.IsValid(cursor) ? Encoding.UTF8.GetString(Base64Url.DecodeFromChars(cursor)) : "";
        return text.StartsWith(Mark, StringComparison.Ordinal) ? text[Mark.Length..] : throw NoCursor(cursor);
    }

    private static Refusal NoCursor(string cursor) =>
        new(400, "after", $"Must be the \"next\" of a page of this list, but is {Wording.Quote(cursor)}.");
}
