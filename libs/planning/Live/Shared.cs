namespace Hhc.Planning.Live;

/// <summary>Compares versions of a list in which whatever did not change is the same object.</summary>
internal static class Shared
{
    /// <summary>
    /// The objects of a list that another lacks. A change is mostly in one place, so the ends are skipped.
    /// </summary>
    public static T[] Beyond<T>(this IReadOnlyList<T> list, IReadOnlyList<T> other)
        where T : class
    {
        (int head, int tail, int most) = (0, 0, Math.Min(list.Count, other.Count));
        while (head < most && ReferenceEquals(list[head], other[head]))
        {
            head++;
        }

        while (head + tail < most && ReferenceEquals(list[^(tail + 1)], other[^(tail + 1)]))
        {
            tail++;
        }

        return [.. Middle(list).Except<T>(Middle(other), ReferenceEqualityComparer.Instance)];

        IEnumerable<T> Middle(IReadOnlyList<T> all) => all.Skip(head).Take(all.Count - head - tail);
    }

    /// <summary>The objects that only one of two lists has.</summary>
    public static T[] Apart<T>(this IReadOnlyList<T> list, IReadOnlyList<T> other)
        where T : class => [.. list.Beyond(other), .. other.Beyond(list)];
}
