using System.Runtime.CompilerServices;

namespace Hhc.Planning.Visits;

/// <summary>A growing list of numbers that inlines whole into the search.</summary>
internal struct Pile()
{
    public int Count;
    private int[] items = new int[32];

    public readonly Span<int> Items => items.AsSpan(0, Count);

    public readonly int this[int index] => items[index];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int item)
    {
        if (Count == items.Length)
        {
            Array.Resize(ref items, 2 * Count);
        }

        items[Count++] = item;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ReadOnlySpan<int> more)
    {
        foreach (int item in more)
        {
            Add(item);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddOnce(int item)
    {
        if (!Has(item))
        {
            Add(item);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool Has(int item)
    {
        foreach (int each in Items)
        {
            if (each == item)
            {
                return true;
            }
        }

        return false;
    }
}
