using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using Hhc.Formats.Text;
using Hhc.Planning;
using Hhc.Planning.Validation;

namespace Hhc.Formats.Json;

/// <summary>
/// Writes JSON for people to read and edit: indented, but with each small record on a line of its own.
/// </summary>
internal static class JsonOutput
{
    // Names keep their accents. The result is a document of its own, and must not be pasted into a page unescaped.
    private static readonly JsonWriterOptions Compact = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
    private static readonly JsonWriterOptions Indented = Compact with { Indented = true, NewLine = "\n" };

    /// <summary>UTF-8; indented text ends with a line end.</summary>
    public static byte[] ToBytes(Action<Utf8JsonWriter> write, bool indented = true)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(buffer, indented ? Indented : Compact))
        {
            write(writer);
        }

        buffer.Write(indented ? "\n"u8 : []);
        return buffer.WrittenSpan.ToArray();
    }

    public static string Word<T>(T value)
        where T : struct, Enum => value.ToString().ToLowerInvariant();

    /// <summary>A list with one item on each line.</summary>
    public static void WriteRows<T>(
        this Utf8JsonWriter writer, string key, IEnumerable<T> items, Action<Utf8JsonWriter, T> write)
    {
        writer.WriteStartArray(key);
        var line = new ArrayBufferWriter<byte>();
        using var lineWriter = new Utf8JsonWriter(line, Compact);
        int indent = writer.Options.Indented ? 1 + (writer.CurrentDepth * writer.Options.IndentSize) : 0;
        foreach (T item in items)
        {
            line.ResetWrittenCount();
            Span<byte> margin = line.GetSpan(indent + 1);
            margin[..indent].Fill((byte)' ');
            margin[0] = (byte)'\n';
            line.Advance(indent);
            lineWriter.Reset();
            write(lineWriter, item);
            lineWriter.Flush();
            writer.WriteRawValue(line.WrittenSpan, skipInputValidation: true);
        }

        writer.WriteEndArray();
    }

    /// <summary>Writes nothing for null, as do the others here.</summary>
    public static void WriteOptional(this Utf8JsonWriter writer, string key, string? text)
    {
        if (text is not null)
        {
            writer.WriteString(key, text);
        }
    }

    public static void WriteOptional(this Utf8JsonWriter writer, string key, double? number)
    {
        if (number is { } value)
        {
            writer.WriteNumber(key, value);
        }
    }

    public static void WriteTexts(this Utf8JsonWriter writer, string key, IReadOnlyList<string>? texts)
    {
        if (texts is not null)
        {
            writer.WriteStartArray(key);
            foreach (string text in texts)
            {
                writer.WriteStringValue(text);
            }

            writer.WriteEndArray();
        }
    }

    /// <summary>Writes nothing for the usual value.</summary>
    public static void WriteUnusual(this Utf8JsonWriter writer, string key, double number, double usual) =>
        writer.WriteOptional(key, number == usual ? null : number);

    public static void WriteRounded(this Utf8JsonWriter writer, string key, double? number, int decimals) =>
        writer.WriteOptional(key, number is { } value ? Math.Round(value, decimals) + 0.0 : null);

    public static void WriteDays(this Utf8JsonWriter writer, string key, IReadOnlyList<Weekday>? days)
    {
        if (days is not null)
        {
            writer.WritePropertyName(key);
            writer.WriteRawValue($"[{string.Join(',', days.Select(day => $"\"{DayText.Short[(int)day]}\""))}]", true);
        }
    }

    public static void WriteWindow(this Utf8JsonWriter writer, string key, Window? window)
    {
        if (window is { } span)
        {
            writer.WritePropertyName(key);
            WriteWindow(writer, span);
        }
    }

    public static void WriteWindows(this Utf8JsonWriter writer, string key, IReadOnlyList<Window>? windows)
    {
        if (windows is not null)
        {
            writer.WriteStartArray(key);
            foreach (Window window in windows)
            {
                WriteWindow(writer, window);
            }

            writer.WriteEndArray();
        }
    }

    /// <summary>Writes nothing for false.</summary>
    public static void WriteFlag(this Utf8JsonWriter writer, string key, bool flag)
    {
        if (flag)
        {
            writer.WriteBoolean(key, true);
        }
    }

    private static void WriteWindow(Utf8JsonWriter writer, Window window)
    {
        writer.WriteStartArray();
        WriteClock(writer, window.From);
        WriteClock(writer, window.To);
        writer.WriteEndArray();
    }

    private static void WriteClock(Utf8JsonWriter writer, double minutes)
    {
        if (double.IsPositiveInfinity(minutes))
        {
            writer.WriteNullValue();
        }
        else if (double.IsInteger(minutes))
        {
            writer.WriteStringValue(Wording.Clock(minutes));
        }
        else
        {
            writer.WriteNumberValue(minutes);
        }
    }
}
