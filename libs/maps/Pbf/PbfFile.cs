using System.Buffers.Binary;
using System.IO.Compression;
using Google.Protobuf;
using Hhc.Maps.Pbf.Wire;

namespace Hhc.Maps.Pbf;

/// <summary>The blocks of an <c>.osm.pbf</c> file. Opening it checks that it is one, and that it is whole.</summary>
internal sealed class PbfFile
{
    public const long MostBytes = 2L << 30;

    // The format's own limits.
    private const int MostHeaderBytes = 64 << 10;
    private const int MostBlockBytes = 32 << 20;

    /// <summary>Real extracts unpack to two or three times their size.</summary>
    private const long MostUnpackedBytes = 4 * MostBytes;

    private readonly Stream stream;
    private readonly List<(long Offset, int Size)> blocks = [];

    /// <summary>For each block that has been read, a bit for each kind of element in it.</summary>
    private readonly List<int> kinds = [];
    private long unpacked;

    /// <exception cref="MapException">The file is foreign, cut off or too large.</exception>
    public PbfFile(Stream stream)
    {
        this.stream = stream;
        RequireStart();
        if (stream.Length > MostBytes)
        {
            throw MapException.TooLarge($"it has {Number(stream.Length >> 20)} MB, and the limit is 2,048");
        }

        for (long offset = 0; offset < stream.Length;)
        {
            int length = BinaryPrimitives.ReadInt32BigEndian(Bytes(offset, sizeof(int)));
            BlobHeader header = length is > 0 and <= MostHeaderBytes
                ? Decode(offset, () => BlobHeader.Parser.ParseFrom(Bytes(offset + sizeof(int), length)))
                : throw MapException.Damaged(offset);
            offset += sizeof(int) + length;
            if (header.Datasize is <= 0 or > MostBlockBytes)
            {
                throw MapException.Damaged(offset);
            }

            RequireUpTo(offset + header.Datasize);
            if (header.Type == "OSMHeader")
            {
                RequireFeatures(Decode(offset, () => HeaderBlock.Parser.ParseFrom(Unpack(offset, header.Datasize))));
            }
            else if (header.Type == "OSMData")
            {
                blocks.Add((offset, header.Datasize));
            }

            offset += header.Datasize;
        }
    }

    /// <summary>Gives each block that holds elements of a kind, and then the share of the file that is done.</summary>
    public void Read(ElementKind kind, Action<PbfBlock> take, Action<double> progress)
    {
        unpacked = 0;
        foreach ((int at, (long offset, int size)) in blocks.Index())
        {
            if (at == kinds.Count || (kinds[at] & (1 << (int)kind)) != 0)
            {
                PbfBlock block = Decode(offset, () => new PbfBlock(Unpack(offset, size), offset, kind));
                if (at == kinds.Count)
                {
                    kinds.Add(block.Kinds);
                }

                take(block);
            }

            progress((double)(offset + size) / stream.Length);
        }
    }

    private static T Decode<T>(long offset, Func<T> decode)
    {
        try
        {
            return decode();
        }
        catch (Exception fault) when (fault is InvalidProtocolBufferException or InvalidDataException)
        {
            throw MapException.Damaged(offset);
        }
    }

    private static void RequireFeatures(HeaderBlock header)
    {
        if (header.RequiredFeatures.FirstOrDefault(name => name is not ("OsmSchema-V0.6" or "DenseNodes")) is { } other)
        {
            throw new MapException(other == "HistoricalInformation"
                ? "This file holds the map's history. Download an ordinary extract."
                : $"This file needs the feature {Quote(other)}, which Hhc lacks. Download an ordinary extract.");
        }
    }

    private void RequireStart()
    {
        ReadOnlySpan<byte> start = Bytes(0, (int)Math.Min(stream.Length, 512));
        if (start is [0, 0, ..] && start.IndexOf("OSMHeader"u8) >= 0)
        {
            return;
        }

        const string Convert = "Download the .osm.pbf, or convert this with \"osmium cat FILE -o map.osm.pbf\".";
        throw new MapException(start switch
        {
            [] => "The file is empty. Download it again.",
            _ when start.IndexOf("<osm"u8) >= 0 => $"This is OpenStreetMap's XML. {Convert}",
            [0x1f, 0x8b, ..] or [(byte)'B', (byte)'Z', (byte)'h', ..] => $"This is a compressed file. {Convert}",
            _ when start.TrimStart(" \r\n"u8) is [(byte)'<', ..] =>
                "This is a web page or XML, not an .osm.pbf extract. The download may have failed.",
            _ => "This is not an OpenStreetMap extract in the .osm.pbf format.",
        });
    }

    private void RequireUpTo(long end)
    {
        if (end > stream.Length)
        {
            throw new MapException($"The file is cut off after {Count(stream.Length, "byte")}. Download it again.");
        }
    }

    private byte[] Bytes(long offset, int count)
    {
        RequireUpTo(offset + count);
        var bytes = new byte[count];
        stream.Position = offset;
        stream.ReadExactly(bytes);
        return bytes;
    }

    private byte[] Unpack(long offset, int size)
    {
        Blob blob = Blob.Parser.ParseFrom(Bytes(offset, size));
        if (blob.HasRaw)
        {
            return blob.Raw.ToByteArray();
        }

        if (blob.RawSize is <= 0 or > MostBlockBytes)
        {
            throw MapException.Damaged(offset);
        }

        if (!blob.HasZlibData)
        {
            throw new MapException(
                "This file is not compressed with zlib, as is usual. Convert it: \"osmium cat FILE -o map.osm.pbf\".");
        }

        if ((unpacked += blob.RawSize) > MostUnpackedBytes)
        {
            throw MapException.TooLarge("it unpacks to more than 8 GB");
        }

        var bytes = new byte[blob.RawSize];
        using var zlib = new ZLibStream(new MemoryStream(blob.ZlibData.ToByteArray()), CompressionMode.Decompress);

        // Reading past the end makes zlib compare its checksum.
        return zlib.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) == bytes.Length && zlib.ReadByte() < 0
            ? bytes
            : throw MapException.Damaged(offset);
    }
}
