using System.Buffers.Text;
using System.Runtime.CompilerServices;

namespace Hhc.Formats.Json;

/// <summary>
/// Reads a long list of nothing but numbers and nulls, several times faster than token by token. It only ever
/// accepts valid JSON; anything else it leaves to the ordinary reader, which knows how to complain.
/// </summary>
internal sealed class NumberRowScanner
{
    private const int ShortestRow = 16;

    // Up to this many digits, the whole number and the power of ten are both exact, so their quotient is too.
    private const int ExactDigits = 15;

    private double[] cells = new double[ShortestRow];

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>The numbers, with infinity for null; null if the list is of another kind.</summary>
    /// <param name="at">Just after the opening bracket.</param>
    /// <param name="end">The offset of the closing bracket.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[]? Scan(ReadOnlySpan<byte> text, int at, out int end)
    {
        end = 0;
        for (int count = 1; ; count++)
        {
            at = SkipSpace(text, at);
            at = ReadCell(text, at, out double cell);
            if (at < 0)
            {
                return null;
            }

            if (count > cells.Length)
            {
                Array.Resize(ref cells, 2 * cells.Length);
            }

            cells[count - 1] = cell;
            end = SkipSpace(text, at);
            if (Peek(text, end) != ',')
            {
                return Peek(text, end) == ']' && count >= ShortestRow ? cells[..count] : null;
            }

            at = end + 1;
        }
    }

    /// <summary>The offset after the cell, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadCell(ReadOnlySpan<byte> text, int start, out double cell)
    {
        cell = double.PositiveInfinity;
        if (Peek(text, start) == 'n')
        {
            return text[start..].StartsWith("null"u8) ? start + 4 : -1;
        }

        int first = Peek(text, start) == '-' ? start + 1 : start;
        long digits = 0;
        int point = ReadDigits(text, first, ref digits);
        int at = Peek(text, point) == '.' ? ReadDigits(text, point + 1, ref digits) : point;
        if (point == first || at == point + 1 || (text[first] == '0' && point > first + 1))
        {
            return -1;
        }

        if (first == start && at - start <= ExactDigits && (Peek(text, at) | 0x20) != 'e')
        {
            cell = at == point ? digits : digits / PowersOfTen[at - point - 1];
            return at;
        }

        return Utf8Parser.TryParse(text[start..], out cell, out int length) ? start + length : -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadDigits(ReadOnlySpan<byte> text, int at, ref long digits)
    {
        for (; Peek(text, at) is >= '0' and <= '9' and int digit; at++)
        {
            digits = (digits * 10) + (digit - '0');
        }

        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SkipSpace(ReadOnlySpan<byte> text, int at)
    {
        while (Peek(text, at) is ' ' or '\n' or '\r' or '\t')
        {
            at++;
        }

        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Peek(ReadOnlySpan<byte> text, int at) => (uint)at < (uint)text.Length ? text[at] : 0;
}
