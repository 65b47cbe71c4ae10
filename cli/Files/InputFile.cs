using Hhc.Formats;
using Hhc.Planning.Validation;

namespace Hhc.Cli.Files;

/// <summary>Reads what the user names: a file, a pipe, or standard input for a dash.</summary>
internal static class InputFile
{
    private const int MostBytes = 1_000_000_000;

    /// <param name="path">The file that faults are in, unless they name another.</param>
    /// <exception cref="RefusalException">There are faults, each on a line that editors can follow.</exception>
    public static T Parse<T>(string path, Func<T> parse)
    {
        try
        {
            return parse();
        }
        catch (InvalidInputException invalid)
        {
            string files = string.Join(" and ", invalid.Faults.Select(fault => fault.File ?? NameOf(path)).Distinct());
            throw new RefusalException(
            [
                .. invalid.Faults.Select(fault => $"{fault.File ?? NameOf(path)}:{fault}"),
                $"hhc: {Wording.Count(invalid.Faults.Count, "fault")} in {files}; nothing was written.",
            ]);
        }
    }

    public static ReadOnlyMemory<byte> ReadBytes(string path)
    {
        try
        {
            using Stream stream = path == OutputFile.Dash ? Console.OpenStandardInput() : File.OpenRead(path);
            return ReadWithinLimit(stream) ?? throw Unreadable(path, "it is larger than the limit of 1 GB.");
        }
        catch (Exception error) when (FileTrouble.Explain(error, path) is { } cause)
        {
            throw Unreadable(path, cause);
        }
    }

    public static string NameOf(string path) => path == OutputFile.Dash ? "standard input" : path;

    private static RefusalException Unreadable(string path, string cause) =>
        new($"cannot read {NameOf(path)}: {cause}");

    private static ReadOnlyMemory<byte>? ReadWithinLimit(Stream stream)
    {
        long expected = stream.CanSeek ? stream.Length : 0;
        if (expected > MostBytes)
        {
            return null;
        }

        // A byte to spare shows the end of a file without growing the buffer; a pipe's length is not known.
        byte[] buffer = GC.AllocateUninitializedArray<byte>(Math.Max((int)expected + 1, 1 << 16));
        int length = 0;
        while ((length += stream.ReadAtLeast(buffer.AsSpan(length), buffer.Length - length, false)) == buffer.Length)
        {
            if (length > MostBytes)
            {
                return null;
            }

            Array.Resize(ref buffer, (int)Math.Min(MostBytes + 1, 2L * length));
        }

        return buffer.AsMemory(0, length);
    }
}
