using System.Buffers.Binary;
using System.IO.Compression;
using Google.Protobuf;
using Google.Protobuf.Collections;
using Hhc.Maps.Pbf;
using Hhc.Maps.Pbf.Wire;

namespace Hhc.Maps.Synthetic;

/// <summary>Collects nodes, ways and relations, numbers them from 1, and writes them as <c>.osm.pbf</c>.</summary>
internal sealed class PbfWriter
{
    private const int ElementsInBlock = 8000;

    private readonly List<OsmNode> nodes = [];
    private readonly List<OsmWay> ways = [];
    private readonly List<OsmRelation> relations = [];

    /// <summary>The string table of the block that is being written.</summary>
    private readonly OrderedDictionary<string, uint> strings = new() { [""] = 0 };

    public long Node(Spot spot, params string[] tags)
    {
        nodes.Add(new OsmNode(nodes.Count + 1, spot, tags.Length == 0 ? Tags.None : Tags.Of(tags)));
        return nodes.Count;
    }

    public long Way(IEnumerable<long> through, params string[] tags)
    {
        ways.Add(new OsmWay(ways.Count + 1, [.. through], Tags.Of(tags)));
        return ways.Count;
    }

    public void Relation(Member[] members, params string[] tags) =>
        relations.Add(new OsmRelation(relations.Count + 1, members, Tags.Of(tags)));

    public void Save(string path)
    {
        using FileStream file = File.Create(path);
        Write(file, "OSMHeader", new HeaderBlock
        {
            RequiredFeatures = { "OsmSchema-V0.6", "DenseNodes" },
            Writingprogram = "Hhc (synthetic data)",
        });
        IEnumerable<PrimitiveGroup> groups = nodes.Chunk(ElementsInBlock).Select(Group)
            .Concat(ways.Chunk(ElementsInBlock).Select(some => new PrimitiveGroup { Ways = { some.Select(Wire) } }))
            .Concat(relations.Chunk(ElementsInBlock)
                .Select(some => new PrimitiveGroup { Relations = { some.Select(Wire) } }));
        foreach (PrimitiveGroup group in groups)
        {
            var table = new StringTable { S = { strings.Keys.Select(ByteString.CopyFromUtf8) } };
            Write(file, "OSMData", new PrimitiveBlock
            {
                Stringtable = table.ToByteString(),
                Primitivegroup = { group.ToByteString() },
            });
            strings.Clear();
            IndexOf("");
        }
    }

    private static void Write(Stream file, string type, IMessage block)
    {
        byte[] raw = block.ToByteArray();
        var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal))
        {
            zlib.Write(raw);
        }

        byte[] blob = new Blob { RawSize = raw.Length, ZlibData = ByteString.CopyFrom(packed.ToArray()) }.ToByteArray();
        byte[] header = new BlobHeader { Type = type, Datasize = blob.Length }.ToByteArray();
        Span<byte> length = stackalloc byte[sizeof(int)];
        BinaryPrimitives.WriteInt32BigEndian(length, header.Length);
        file.Write([.. length, .. header, .. blob]);
    }

    private static IEnumerable<long> Differences(IEnumerable<long> values) =>
        values.Zip(values.Prepend(0), (value, before) => value - before);

    private PrimitiveGroup Group(OsmNode[] some) => new()
    {
        Dense = new DenseNodes
        {
            Id = { Differences(some.Select(node => node.Id)) },
            Lat = { Differences(some.Select(node => (long)node.Spot.North)) },
            Lon = { Differences(some.Select(node => (long)node.Spot.East)) },
            KeysVals = { some.SelectMany(node => node.Tags.Pairs.ToArray().Select(IndexOf).Append(0u)) },
        },
    };

    private Way Wire(OsmWay way)
    {
        var wire = new Way { Id = way.Id, Refs = { Differences(way.Nodes) } };
        Add(way.Tags, wire.Keys, wire.Vals);
        return wire;
    }

    private Relation Wire(OsmRelation relation)
    {
        var wire = new Relation
        {
            Id = relation.Id,
            Memids = { Differences(relation.Members.Select(member => member.Id)) },
            RolesSid = { relation.Members.Select(member => IndexOf(member.Role)) },
            Types_ = { relation.Members.Select(member => (int)member.Kind) },
        };
        Add(relation.Tags, wire.Keys, wire.Vals);
        return wire;
    }

    private void Add(Tags tags, RepeatedField<uint> keys, RepeatedField<uint> values)
    {
        for (int at = 0; at < tags.Pairs.Length; at++)
        {
            (at % 2 == 0 ? keys : values).Add(IndexOf(tags.Pairs[at]));
        }
    }

    private uint IndexOf(string text)
    {
        strings.TryAdd(text, (uint)strings.Count);
        return strings[text];
    }
}
