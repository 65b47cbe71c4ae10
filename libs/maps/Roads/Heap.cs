using System.Runtime.CompilerServices;

namespace Hhc.Maps.Roads;

/// <summary>
/// Vertices by key, least first. Each entry is one number, so that the searches, which live in here, compare once.
/// </summary>
internal sealed class Heap
{
    private long[] entries = new long[256];

    public int Count { get; private set; }

    public int LeastKey => (int)(entries[0] >> 32);

    public void Clear() => Count = 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Push(int key, int vertex)
    {
        if (Count == entries.Length)
        {
            Array.Resize(ref entries, 2 * Count);
        }

        (long[] all, long entry, int at) = (entries, ((long)key << 32) | (uint)vertex, Count++);
        for (; at > 0 && all[(at - 1) >> 1] > entry; at = (at - 1) >> 1)
        {
            all[at] = all[(at - 1) >> 1];
        }

        all[at] = entry;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Key, int Vertex) Pop()
    {
        (long[] all, int count, int at) = (entries, --Count, 0);
        (long least, long last) = (all[0], all[count]);
        for (int child = 1; child < count; child = (2 * at) + 1)
        {
            child += all[child + 1] < all[child] ? 1 : 0;
            if (all[child] >= last)
            {
                break;
            }

            (all[at], at) = (all[child], child);
        }

        all[at] = last;
        return ((int)(least >> 32), (int)least);
    }
}
