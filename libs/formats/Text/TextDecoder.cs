using System.Text;
using System.Text.Unicode;

namespace Hhc.Formats.Text;

/// <summary>The one place where an input's bytes become text.</summary>
internal static class TextDecoder
{
    /// <summary>
    /// Takes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and gives UTF-8 without one. UTF-8 is not
    /// copied. A code page is refused: where one can be named or warned of, <see cref="CodePages"/> goes first.
    /// </summary>
    /// <exception cref="InvalidInputException">The bytes are none of these.</exception>
    public static ReadOnlyMemory<byte> ToUtf8(ReadOnlyMemory<byte> bytes)
    {
        RefuseArchive(bytes.Span);
        if (WideEncoding(bytes.Span) is { } wide)
        {
            bytes = Convert(wide, bytes.Span);
        }

        while (bytes.Span.StartsWith(Encoding.UTF8.Preamble))
        {
            bytes = bytes[Encoding.UTF8.Preamble.Length..];
        }

        return Utf8.IsValid(bytes.Span) ? bytes : throw NotUtf8(bytes);
    }

    private static void RefuseArchive(ReadOnlySpan<byte> bytes)
    {
        if (bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0x1F, 0x8B, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            throw Refusal("This is a workbook or a compressed file, not text.");
        }
    }

    // Without a mark, the zeros around the first character, which is ASCII in every format read, give the encoding.
    public static Encoding? WideEncoding(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [> 0, 0, 0, 0, ..] => new UTF32Encoding(false, false, true),
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, > 0, ..] => new UTF32Encoding(true, false, true),
        [0xFF, 0xFE, ..] or [> 0, 0, ..] => new UnicodeEncoding(false, false, true),
        [0xFE, 0xFF, ..] or [0, > 0, ..] => new UnicodeEncoding(true, false, true),
        _ => null,
    };

    private static byte[] Convert(Encoding encoding, ReadOnlySpan<byte> bytes)
    {
        try
        {
            char[] text = new char[encoding.GetCharCount(bytes)];
            encoding.GetChars(bytes, text);
            return Encoding.UTF8.GetBytes(text);
        }
        catch (DecoderFallbackException)
        {
            throw Refusal($"The text starts as {encoding.WebName} but does not go on so. Save it as UTF-8.");
        }
    }

    private static InvalidInputException NotUtf8(ReadOnlyMemory<byte> bytes)
    {
        int offset = 0;
        while (Rune.DecodeFromUtf8(bytes.Span[offset..], out _, out int length) == System.Buffers.OperationStatus.Done)
        {
            offset += length;
        }

        string message = $"The byte 0x{bytes.Span[offset]:X2} is not UTF-8: the text is probably in a Windows code "
            + "page. Save it as UTF-8, or name its encoding (--encoding windows-1251; over HTTP, ?encoding=).";
        return new InvalidInputException([new TextCursor(bytes).FaultAt(offset, "", message)]);
    }

    private static InvalidInputException Refusal(string message) => new([new InputFault(1, 1, "", message)]);
}
