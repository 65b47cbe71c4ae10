using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Hhc.Planning.Search;

/// <summary>A list of fixed room for the hot loop: it never allocates, and clearing it costs nothing.</summary>
internal sealed class Scratch<T>(int room)
{
    private readonly T[] items = new T[room];

    public int Count { get; private set; }

    public Span<T> Items
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(
            ref MemoryMarshal.GetArrayDataReference(items), Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T item)
    {
        items[Count] = item;
        Count++;
    }

    public void Clear() => Count = 0;
}
