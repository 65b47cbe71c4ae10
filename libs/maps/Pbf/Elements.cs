namespace Hhc.Maps.Pbf;

/// <summary>The keys and values of a node, way or relation.</summary>
/// <param name="pairs">Each key, followed by its value.</param>
internal readonly struct Tags(string[] pairs)
{
    public static readonly Tags None = new([]);

    public ReadOnlySpan<string> Pairs => pairs;

    public string? this[string key]
    {
        get
        {
            for (int at = 0; at < pairs.Length; at += 2)
            {
                if (pairs[at] == key)
                {
                    return pairs[at + 1];
                }
            }

            return null;
        }
    }

    /// <summary>From texts such as <c>highway=residential</c>.</summary>
    public static Tags Of(params IEnumerable<string> tags) => new([.. tags.SelectMany(tag => tag.Split('=', 2))]);

    /// <summary>The value of the first of these keys that is there.</summary>
    public string? First(params ReadOnlySpan<string> keys)
    {
        foreach (string key in keys)
        {
            if (this[key] is { } value)
            {
                return value;
            }
        }

        return null;
    }
}

/// <summary>In the order, and with the numbers, of the file format.</summary>
internal enum ElementKind
{
    Node,
    Way,
    Relation,
}

internal readonly record struct OsmNode(long Id, Spot Spot, Tags Tags);

internal readonly record struct OsmWay(long Id, long[] Nodes, Tags Tags);

internal readonly record struct Member(ElementKind Kind, long Id, string Role);

internal sealed record OsmRelation(long Id, Member[] Members, Tags Tags)
{
    public long[] Ids(ElementKind kind, params string[] roles) =>
        [.. Members.Where(member => member.Kind == kind && roles.Contains(member.Role)).Select(member => member.Id)];
}
