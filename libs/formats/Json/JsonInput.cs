using Hhc.Formats.Text;
using Hhc.Planning;
using Hhc.Planning.Validation;

namespace Hhc.Formats.Json;

/// <summary>
/// One JSON text being read, and the faults found in it. Reading never stops at a fault: a bad value yields a
/// stand-in, and whatever is later said about that same field is dropped, so each slip is reported once.
/// </summary>
internal sealed class JsonInput
{
    /// <summary>Several times what the largest problem holds outside its matrix.</summary>
    private const int UsualValues = 3_000_000;

    private readonly List<(int Offset, string Path, string Message)> faults = [];
    private readonly HashSet<string> settled = [];
    private readonly int firstLine;

    private JsonInput(ReadOnlyMemory<byte> utf8, int firstLine)
    {
        Utf8 = utf8;
        this.firstLine = firstLine;
    }

    public ReadOnlyMemory<byte> Utf8 { get; }

    public int MostValues { get; private init; }

    /// <summary>Decodes and parses the bytes, and hands the root to <paramref name="read"/>.</summary>
    /// <param name="firstLine">The number of the first line, where the bytes are one line of a longer file.</param>
    /// <param name="mostValues">A text with more is refused as too large.</param>
    /// <exception cref="InvalidInputException">With every fault found.</exception>
    public static T Read<T>(
        ReadOnlyMemory<byte> bytes, Func<JsonField, T> read, int firstLine = 1, int mostValues = UsualValues)
    {
        var input = new JsonInput(TextDecoder.ToUtf8(bytes), firstLine) { MostValues = mostValues };
        T result = read(JsonParser.Parse(input));
        return input.faults.Count == 0 ? result : throw input.Refusal();
    }

    public void Fail(int offset, string path, string message)
    {
        if (IsSettled(path))
        {
            return;
        }

        settled.Add(path);
        if (faults.Count == Limits.Faults)
        {
            throw Abandon(Utf8.Length, "", $"Reading stopped after {Wording.Count(Limits.Faults, "fault")}.");
        }

        faults.Add((offset, path, message));
    }

    /// <summary>Places faults that were found in what was read, by their paths.</summary>
    public void Fail(JsonField root, IEnumerable<Fault> found)
    {
        foreach (Fault fault in found)
        {
            Fail(root.Nearest(fault.Path).Offset, fault.Path, fault.Message);
        }
    }

    /// <summary>
    /// Drops later faults at and under a path, where they would only follow from one already reported.
    /// </summary>
    public void Settle(string path) => settled.Add(path);

    /// <summary>For a fault after which nothing else can be understood. The caller throws the result.</summary>
    public InvalidInputException Abandon(int offset, string path, string message)
    {
        faults.Add((offset, path, message));
        return Refusal();
    }

    private bool IsSettled(string path)
    {
        for (int end = path.Length; end > 0; end = path.AsSpan(0, end).LastIndexOfAny('.', '['))
        {
            if (settled.Contains(path[..end]))
            {
                return true;
            }
        }

        return settled.Contains("");
    }

    private InvalidInputException Refusal()
    {
        var cursor = new TextCursor(Utf8, firstLine);
        return new InvalidInputException(
            [.. faults.OrderBy(fault => fault.Offset).Select(f => cursor.FaultAt(f.Offset, f.Path, f.Message))]);
    }
}
