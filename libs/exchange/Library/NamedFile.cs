namespace Hhc.Exchange;

/// <summary>A file's bytes, wherever they came from.</summary>
/// <param name="name">Stands in messages. Its extension, or else the bytes, tell a sheet from JSON.</param>
/// <param name="bytes">The whole file.</param>
public sealed class NamedFile(string name, ReadOnlyMemory<byte> bytes)
{
    internal string Name => name;

    internal ReadOnlyMemory<byte> Bytes => bytes;

    /// <summary>Reads a file from disk.</summary>
    public static NamedFile Open(string path) => new(path, File.ReadAllBytes(path));
}
