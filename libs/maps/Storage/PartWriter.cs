using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Hhc.Maps.Storage;

/// <summary>Writes the arrays of a <see cref="PartFile"/>, one after the other.</summary>
internal sealed class PartWriter(Stream stream)
{
    private const int Most = 1 << 20;

    private readonly long[] table = new long[2 * PartFile.PartCount];

    [OverloadResolutionPriority(-1)]
    public void Write<T>(Part part, List<T> items)
        where T : unmanaged => Write<T>(part, CollectionsMarshal.AsSpan(items));

    /// <summary>Writing the same part again, with no other between, makes it longer.</summary>
    public void Write<T>(Part part, ReadOnlySpan<T> items)
        where T : unmanaged
    {
        if (table[(2 * (int)part) + 1] == 0)
        {
            Align();
            table[2 * (int)part] = stream.Position;
        }

        table[(2 * (int)part) + 1] += items.Length;
        for (; !items.IsEmpty; items = items[Math.Min(items.Length, Most)..])
        {
            stream.Write(MemoryMarshal.AsBytes(items[..Math.Min(items.Length, Most)]));
        }
    }

    /// <summary>Adds the table of parts and the checksum of everything.</summary>
    public void Finish()
    {
        Align();
        stream.Write(MemoryMarshal.AsBytes(table.AsSpan()));
        stream.Position = 0;
        var buffer = new byte[1 << 20];
        uint sum = PartFile.Seed;
        for (int read; (read = stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false)) > 0;)
        {
            sum = PartFile.Checksum(sum, MemoryMarshal.Cast<byte, ulong>(buffer.AsSpan(0, read)));
        }

        stream.Write(BitConverter.GetBytes((ulong)sum));
    }

    private void Align() => stream.Write(new byte[-stream.Position & (sizeof(long) - 1)]);
}
