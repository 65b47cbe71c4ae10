using System.Text.Json;
using Hhc.Formats.Json;

namespace Hhc.Formats.History;

/// <summary>Cuts a text into its JSON records, so that a fault in one does not hide those in the others.</summary>
internal static class JsonRecords
{
    private static ReadOnlySpan<byte> Blanks => " \t\r\n\u001a"u8;

    /// <summary>Each record's bytes, and the line on which it starts.</summary>
    public static List<(Range Range, int Line)> Split(ReadOnlySpan<byte> text)
    {
        ReadOnlySpan<byte> start = text.TrimStart(Blanks);
        ReadOnlySpan<byte> firstLine = start.IndexOfAny("\r\n"u8) is >= 0 and int end ? start[..end] : start;
        if (start.StartsWith("["u8))
        {
            return Values(text, depth: 1) ?? [(.., 1)];
        }

        return firstLine.TrimEnd(Blanks).EndsWith("}"u8)
            ? Lines(text)
            : Values(text, depth: 0) ?? (firstLine.TrimEnd(Blanks).SequenceEqual("{"u8) ? [(.., 1)] : Lines(text));
    }

    private static List<(Range, int)> Lines(ReadOnlySpan<byte> text)
    {
        List<(Range, int)> records = [];
        for ((int start, int line) = (0, 1); start < text.Length; line++)
        {
            int end = text[start..].IndexOfAny("\r\n"u8) is >= 0 and int length ? start + length : text.Length;
            if (!text[start..end].Trim(Blanks).IsEmpty)
            {
                records.Add((start..end, line));
            }

            start = end + (text[end..].StartsWith("\r\n"u8) ? 2 : 1);
        }

        return records;
    }

    /// <summary>The values at one depth, however they are laid out; null where the text is not JSON.</summary>
    private static List<(Range, int)>? Values(ReadOnlySpan<byte> text, int depth)
    {
        List<(Range, int)> records = [];
        var reader = new Utf8JsonReader(text, JsonParser.Options with { AllowMultipleValues = depth == 0 });
        try
        {
            for ((int counted, int line) = (0, 1); reader.Read();)
            {
                if (reader.CurrentDepth == depth)
                {
                    int start = (int)reader.TokenStartIndex;
                    reader.Skip();
                    (counted, line) = (start, line + text[counted..start].Count((byte)'\n'));
                    records.Add((start..(int)reader.BytesConsumed, line));
                }
            }

            return records;
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
