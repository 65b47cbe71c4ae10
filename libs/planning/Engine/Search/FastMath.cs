using System.Runtime.CompilerServices;

namespace Hhc.Planning.Engine;

/// <summary>
/// Powers and logarithms of two, good to about six digits, that inline into the search and never branch.
/// </summary>
internal static class FastMath
{
    private const long One = 1023L << 52;
    private const long RootHalf = 0x3FE6A09E667F3BCD;

    /// <summary>The exponent must be within 1000 of zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Exp2(double exponent)
    {
        double whole = Math.Round(exponent);
        double x = (exponent - whole) * 0.6931471805599453;
        double square = x * x;
        double high = (1.0 / 24) + (x * (1.0 / 120)) + (square * (1.0 / 720));
        double series = 1 + x + (square * (0.5 + (x * (1.0 / 6)) + (square * high)));
        return series * BitConverter.Int64BitsToDouble(One + (double.ConvertToIntegerNative<long>(whole) << 52));
    }

    /// <summary>The value must be positive, finite and not subnormal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Log2(double value)
    {
        long bits = BitConverter.DoubleToInt64Bits(value);
        long whole = (bits - RootHalf) >> 52;
        double near = BitConverter.Int64BitsToDouble(bits - (whole << 52));
        double x = (near - 1) / (near + 1);
        double square = x * x;
        double series = 1 + (square * (1.0 / 3)) + (square * square * ((1.0 / 5) + (square * (1.0 / 7))));
        return whole + (x * series * (2 / 0.6931471805599453));
    }
}
