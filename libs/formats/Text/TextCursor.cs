using System.Text;

namespace Hhc.Formats.Text;

/// <summary>
/// Turns rising offsets in UTF-8 text into lines and columns. LF, CR LF and a lone CR each end a line.
/// </summary>
internal sealed class TextCursor(ReadOnlyMemory<byte> utf8, int firstLine = 1)
{
    private int at;
    private int line = firstLine;
    private int column = 1;

    public InputFault FaultAt(int offset, string path, string message)
    {
        ReadOnlySpan<byte> text = utf8.Span;
        offset = Math.Clamp(offset, at, text.Length);
        while (text[at..offset].IndexOfAny((byte)'\n', (byte)'\r') is >= 0 and int next)
        {
            at += next + 1;
            if (text[at - 1] == '\r' || at < 2 || text[at - 2] != '\r')
            {
                line++;
            }

            column = 1;
        }

        column += Encoding.UTF8.GetCharCount(text[at..offset]);
        at = offset;
        return new InputFault(line, column, path, message);
    }
}
