using Google.Protobuf;
using Google.Protobuf.Collections;
using Hhc.Maps.Pbf.Wire;

namespace Hhc.Maps.Pbf;

/// <summary>The elements of one kind in one block of a file.</summary>
internal sealed class PbfBlock
{
    private readonly PrimitiveBlock block;
    private readonly PrimitiveGroup[] groups;
    private readonly string[] strings;
    private readonly long offset;

    public PbfBlock(byte[] bytes, long offset, ElementKind wanted)
    {
        this.offset = offset;
        block = PrimitiveBlock.Parser.ParseFrom(bytes);
        Kinds = block.Primitivegroup.Aggregate(0, (bits, group) => bits | (1 << (int)KindOf(group)));
        groups =
            [.. block.Primitivegroup.Where(group => KindOf(group) == wanted).Select(PrimitiveGroup.Parser.ParseFrom)];
        strings = groups.Length == 0
            ? []
            : [.. StringTable.Parser.ParseFrom(block.Stringtable).S.Select(text => text.ToStringUtf8())];
    }

    /// <summary>A bit for each kind of element in the block, wanted or not.</summary>
    public int Kinds { get; }

    public IEnumerable<OsmNode> Nodes => groups.SelectMany(group => group.Dense is { } dense
        ? Unfold(dense)
        : group.Nodes.Select(node => new OsmNode(node.Id, SpotAt(node.Lat, node.Lon), TagsOf(node.Keys, node.Vals))));

    public IEnumerable<OsmWay> Ways => groups.SelectMany(group => group.Ways)
        .Select(way => new OsmWay(way.Id, Sums(way.Refs), TagsOf(way.Keys, way.Vals)));

    public IEnumerable<OsmRelation> Relations => groups.SelectMany(group => group.Relations).Select(relation =>
    {
        Require(relation.Types_.Count == relation.Memids.Count && relation.RolesSid.Count == relation.Memids.Count);
        IEnumerable<Member> members = Sums(relation.Memids)
            .Select((id, at) => new Member((ElementKind)relation.Types_[at], id, Text(relation.RolesSid[at])));
        return new OsmRelation(relation.Id, [.. members], TagsOf(relation.Keys, relation.Vals));
    });

    /// <summary>A group holds one kind only, so the number of its first field tells which.</summary>
    private static ElementKind KindOf(ByteString group) => (group.IsEmpty ? 0 : group[0] >> 3) switch
    {
        PrimitiveGroup.WaysFieldNumber => ElementKind.Way,
        PrimitiveGroup.RelationsFieldNumber => ElementKind.Relation,
        _ => ElementKind.Node,
    };

    private static long[] Sums(RepeatedField<long> differences)
    {
        long[] sums = [.. differences];
        for (int at = 1; at < sums.Length; at++)
        {
            sums[at] += sums[at - 1];
        }

        return sums;
    }

    private IEnumerable<OsmNode> Unfold(DenseNodes dense)
    {
        Require(dense.Lat.Count == dense.Id.Count && dense.Lon.Count == dense.Id.Count);
        (long[] ids, long[] lats, long[] lons) = (Sums(dense.Id), Sums(dense.Lat), Sums(dense.Lon));
        RepeatedField<uint> texts = dense.KeysVals;
        List<string> pairs = [];
        for (int at = 0, next = 0; at < ids.Length; at++, next++)
        {
            pairs.Clear();
            for (; next + 1 < texts.Count && texts[next] != 0; next += 2)
            {
                pairs.Add(Text(texts[next]));
                pairs.Add(Text(texts[next + 1]));
            }

            yield return new OsmNode(ids[at], SpotAt(lats[at], lons[at]), new Tags(pairs.ToArray()));
        }
    }

    private Spot SpotAt(long lat, long lon)
    {
        double north = (block.LatOffset + ((double)block.Granularity * lat)) / 1e9;
        double east = (block.LonOffset + ((double)block.Granularity * lon)) / 1e9;
        Require(Math.Abs(north) <= 90 && Math.Abs(east) <= 180);
        return Spot.At(north, east);
    }

    private Tags TagsOf(RepeatedField<uint> keys, RepeatedField<uint> values)
    {
        Require(keys.Count == values.Count);
        var pairs = new string[2 * keys.Count];
        for (int at = 0; at < keys.Count; at++)
        {
            (pairs[2 * at], pairs[(2 * at) + 1]) = (Text(keys[at]), Text(values[at]));
        }

        return new Tags(pairs);
    }

    private string Text(uint index) => index < strings.Length ? strings[index] : throw MapException.Damaged(offset);

    private void Require(bool holds)
    {
        if (!holds)
        {
            throw MapException.Damaged(offset);
        }
    }
}
