using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Hhc.Planning.Engine;

/// <summary>A growing list that inlines whole into the search, and costs nothing to clear.</summary>
internal sealed class Pile<T>
    where T : struct
{
    private T[] items = new T[32];

    public int Count { get; set; }

    public Span<T> Items
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref MemoryMarshal.GetArrayDataReference(items), Count);
    }

    public ref T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref items[index];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T item) => Next() = item;

    /// <summary>Adds an item that still holds whatever was there before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T Next()
    {
        if (Count == items.Length)
        {
            Array.Resize(ref items, 2 * Count);
        }

        return ref items[Count++];
    }

    public void Clear() => Count = 0;
}
