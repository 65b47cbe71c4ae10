using System.Numerics;
using System.Runtime.CompilerServices;

namespace Hhc.Planning.Calendars;

/// <summary>Enumerates the bits that are set in a number, lowest first, without allocating.</summary>
internal struct Bits(ulong bits)
{
    private ulong left = bits;

    public int Current { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Count(ulong bits) => BitOperations.PopCount(bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int First(ulong bits) => BitOperations.TrailingZeroCount(bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Has(ulong bits, int bit) => ((bits >> bit) & 1) != 0;

    public static IEnumerable<int> In(ulong bits) => Enumerable.Range(0, 64).Where(bit => Has(bits, bit));

    public readonly Bits GetEnumerator() => this;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        Current = BitOperations.TrailingZeroCount(left);
        bool any = left != 0;
        left &= left - 1;
        return any;
    }
}
