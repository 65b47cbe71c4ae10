using System.Buffers;
using System.Text;
using System.Text.Unicode;
using Hhc.Planning.Validation;

namespace Hhc.Formats.Text;

/// <summary>Text from before Unicode, as Excel and Notepad still save it.</summary>
internal static class CodePages
{
    private const int Western = 1252;

    // Western words have an accent here and there; other scripts fill whole words with bytes above ASCII.
    private const int LongestRunOfAccents = 3;

    /// <summary>Takes a name such as <c>windows-1251</c> or <c>cp1251</c>, or a number; null if unknown.</summary>
    public static Encoding? Find(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        string bare = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
        (EncoderFallback writing, DecoderFallback reading) =
            (EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
        try
        {
            return int.TryParse(bare, out int number)
                ? Encoding.GetEncoding(number, writing, reading)
                : Encoding.GetEncoding(name, writing, reading);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    public static string Unknown(string name) =>
        $"{Wording.Quote(name)} is no known encoding. Give one such as windows-1250, windows-1251 or shift_jis.";

    /// <summary>
    /// Converts text in the stated code page, or in what looks like Windows-1252, to UTF-8. Anything else, Unicode
    /// included, comes back as it is, for <see cref="TextDecoder"/> to read or refuse.
    /// </summary>
    /// <param name="warn">Told of a guess; null where nobody can be told, and so none is made.</param>
    public static ReadOnlyMemory<byte> ToUnicode(ReadOnlyMemory<byte> bytes, Encoding? stated, Action<string>? warn)
    {
        ReadOnlySpan<byte> text = bytes.Span;
        if (text is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] or [0xEF, 0xBB, 0xBF, ..]
            || TextDecoder.WideEncoding(text) is not null || Utf8.IsValid(text))
        {
            return bytes;
        }

        if (stated is not null)
        {
            return Convert(stated, text);
        }

        if (warn is null || !LooksWestern(text))
        {
            return bytes;
        }

        warn("The text is not UTF-8, and was read as Windows-1252. If names look wrong, name its encoding.");
        return Convert(Find($"{Western}")!, text);
    }

    private static byte[] Convert(Encoding encoding, ReadOnlySpan<byte> text)
    {
        try
        {
            return Encoding.UTF8.GetBytes(encoding.GetString(text));
        }
        catch (DecoderFallbackException)
        {
            throw new InvalidInputException([new InputFault(1, 1, "", $"The text is not {encoding.WebName}.")]);
        }
    }

    /// <summary>A file that is partly UTF-8 is damaged or pasted together, and no one encoding reads it.</summary>
    private static bool LooksWestern(ReadOnlySpan<byte> text)
    {
        int run = 0;
        for (int at = 0; at < text.Length; at++)
        {
            run = text[at] < 0x80 ? 0 : run + 1;
            if (run > LongestRunOfAccents || text[at] is 0 or 0x81 or 0x8D or 0x8F or 0x90 or 0x9D
                || (run > 0 && Rune.DecodeFromUtf8(text[at..], out _, out _) == OperationStatus.Done))
            {
                return false;
            }
        }

        return true;
    }
}
