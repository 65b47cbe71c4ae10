using System.IO.MemoryMappedFiles;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Hhc.Maps.Storage;

/// <summary>
/// A file of arrays that are read where they lie: the arrays, then the offset and length of each, then a checksum.
/// No span of it may be used once it is disposed.
/// </summary>
internal sealed unsafe class PartFile : IDisposable
{
    /// <summary>Starts the checksum, so that a file of another version fails it.</summary>
    public const uint Seed = 0x48686300 + MapCache.Version;

    public static readonly int PartCount = Enum.GetValues<Part>().Length;

    private readonly MemoryMappedViewAccessor view;
    private readonly long* table;
    private byte* start;

    private PartFile(FileStream file)
    {
        using MemoryMappedFile mapped = MemoryMappedFile.CreateFromFile(
            file, null, 0, MemoryMappedFileAccess.Read, HandleInheritability.None, leaveOpen: true);
        view = mapped.CreateViewAccessor(0, 0, MemoryMappedFileAccess.Read);
        view.SafeMemoryMappedViewHandle.AcquirePointer(ref start);
        table = (long*)(start + file.Length) - 1 - (2 * PartCount);
    }

    /// <summary>Null where the file is missing, damaged or of another version.</summary>
    public static PartFile? Open(string path)
    {
        if (!File.Exists(path))
        {
            return null;
        }

        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
        long words = (file.Length / sizeof(long)) - 1;
        if (file.Length % sizeof(long) != 0 || words < 2 * PartCount || words > int.MaxValue)
        {
            return null;
        }

        var parts = new PartFile(file);
        if (Checksum(Seed, new ReadOnlySpan<ulong>(parts.start, (int)words)) == ((ulong*)parts.start)[words])
        {
            return parts;
        }

        parts.Dispose();
        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static uint Checksum(uint sum, ReadOnlySpan<ulong> words)
    {
        foreach (ulong word in words)
        {
            sum = BitOperations.Crc32C(sum, word);
        }

        return sum;
    }

    public ReadOnlySpan<T> Get<T>(Part part)
        where T : unmanaged
    {
        ObjectDisposedException.ThrowIf(start is null, this);
        return new ReadOnlySpan<T>(start + table[2 * (int)part], (int)table[(2 * (int)part) + 1]);
    }

    public void Dispose()
    {
        if (start is not null)
        {
            start = null;
            view.SafeMemoryMappedViewHandle.ReleasePointer();
            view.Dispose();
        }
    }
}
