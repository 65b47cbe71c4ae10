using System.Numerics;
using System.Runtime.CompilerServices;

namespace Hhc.Planning.Engine;

/// <summary>
/// Steele, Lea and Flood's SplitMix64. A seeded <see cref="Random"/> is several times slower, and promises no stable
/// sequence between versions of .NET.
/// </summary>
internal sealed class Rng(ulong seed)
{
    private ulong state = seed;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Next()
    {
        ulong mixed = state += 0x9E3779B97F4A7C15;
        mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9;
        mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
        return mixed ^ (mixed >> 31);
    }

    /// <summary>From 0 up to, and not including, the bound.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Below(int bound) => (int)(((Next() >> 32) * (ulong)bound) >> 32);

    /// <summary>From 0 up to, and not including, 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Unit() => (long)(Next() >> 11) * (1.0 / (1L << 53));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Chance(double probability) => Unit() < probability;

    /// <summary>One of the bits that are set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong OneOf(ulong bits)
    {
        for (int skipped = Below(BitOperations.PopCount(bits)); skipped > 0; skipped--)
        {
            bits &= bits - 1;
        }

        return bits & (0 - bits);
    }

    /// <summary>Starts another stream.</summary>
    public void Reseed(ulong newSeed) => state = newSeed;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Shuffle<T>(Span<T> items)
    {
        for (int last = items.Length - 1; last > 0; last--)
        {
            int other = Below(last + 1);
            (items[last], items[other]) = (items[other], items[last]);
        }
    }
}
