using System.Text;
using System.Text.Json;
using Hhc.Planning.Validation;

namespace Hhc.Formats.Json;

/// <summary>Says where and why a text is not JSON, in a user's words rather than a parser's.</summary>
internal static class JsonSyntax
{
    public static (int Offset, string Message) Explain(ReadOnlySpan<byte> text)
    {
        if (text.Trim(" \t\r\n"u8).IsEmpty)
        {
            return (0, "There is nothing to read: the text is empty.");
        }

        // Told that more may follow, the reader throws only at a real slip, and just stops where the text is cut off.
        var reader = new Utf8JsonReader(text, isFinalBlock: false, new JsonReaderState(JsonParser.Options));
        try
        {
            while (reader.Read())
            {
            }

            return (text.Length, "The JSON ends too early: a closing bracket or quote is missing, or it was cut off.");
        }
        catch (JsonException error)
        {
            int offset = OffsetOf(text, error.LineNumber ?? 0, error.BytePositionInLine ?? 0);
            return (offset, $"This is not valid JSON. {Cause(text, offset, reader)}");
        }
    }

    private static string Cause(ReadOnlySpan<byte> text, int offset, in Utf8JsonReader reader)
    {
        Rune.DecodeFromUtf8(text[offset..], out Rune found, out _);
        ReadOnlySpan<byte> sinceToken = text[(int)Math.Min(reader.BytesConsumed, offset)..offset];
        bool afterComma = text[..offset].TrimEnd(" \t\r\n"u8).EndsWith(","u8);
        bool afterValue = !afterComma && reader.TokenType
            is not (JsonTokenType.PropertyName or JsonTokenType.StartArray or JsonTokenType.StartObject);
        return found.Value switch
        {
            _ when reader.TokenType == JsonTokenType.None =>
                "It should start with {. Spreadsheets and other formats cannot be read.",
            _ when reader.CurrentDepth == 0 && reader.TokenType is JsonTokenType.EndObject or JsonTokenType.EndArray =>
                "More text follows the closing bracket.",
            '[' or '{' when reader.CurrentDepth >= JsonParser.Options.MaxDepth - 1 =>
                $"It is nested more than {JsonParser.Options.MaxDepth} deep.",
            < ' ' when sinceToken.Contains((byte)'"') =>
                "A closing quote is missing, or a line break or tab is not escaped.",
            '\'' or '\u2018' or '\u2019' or '\u201c' or '\u201d' => "Text goes in straight double quotes.",
            '\u00a0' => "This is a no-break space; use an ordinary one.",
            'N' or 'I' when text[offset..].StartsWith("NaN"u8) || text[offset..].StartsWith("Infinity"u8) =>
                "NaN and Infinity are not numbers in JSON; write null where there is no way.",
            >= '0' and <= '9' when text[..offset].EndsWith("0"u8) =>
                "A number cannot start with 0. Ids and clock times go in quotes.",
            >= '0' and <= '9' when afterComma => "Numbers take a decimal point, not a comma; keys go in quotes.",
            '"' or '{' or '[' when afterValue && !sinceToken.Contains((byte)'"') => "A comma is missing before this.",
            _ => $"{Wording.Quote(found.ToString())} cannot stand here: look for a missing comma, quote or bracket.",
        };
    }

    // The reader counts lines by LF alone, and bytes within them.
    private static int OffsetOf(ReadOnlySpan<byte> text, long line, long byteInLine)
    {
        int start = 0;
        for (; line > 0 && text[start..].IndexOf((byte)'\n') is >= 0 and int next; line--)
        {
            start += next + 1;
        }

        return (int)Math.Min(text.Length, start + byteInLine);
    }
}
