using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Hhc.Maps.Roads;

/// <summary>
/// The hubs of many places, by vertex, so that one more place meets them all in one pass (Knopp, 2007).
/// </summary>
internal sealed class HubIndex
{
    private readonly Dictionary<int, List<(int Place, Cost Cost)>> buckets = [];
    private readonly int places;

    public HubIndex(IReadOnlyList<Hub[]> hubsByPlace)
    {
        places = hubsByPlace.Count;
        for (int place = 0; place < places; place++)
        {
            foreach (Hub hub in hubsByPlace[place])
            {
                (CollectionsMarshal.GetValueRefOrAddDefault(buckets, hub.Vertex, out _) ??= []).Add((place, hub.Cost));
            }
        }
    }

    /// <summary>
    /// The best route between each place and the one with these hubs, which go in the other direction.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Cost[] Meet(Hub[] hubs)
    {
        var best = new Cost[places];
        Array.Fill(best, Cost.NoWay);
        foreach (Hub hub in hubs)
        {
            foreach ((int place, Cost cost) in CollectionsMarshal.AsSpan(buckets.GetValueOrDefault(hub.Vertex)))
            {
                // Ties are broken so that a leg is the same whichever of its ends was indexed.
                if (hub.Cost.Weight + cost.Weight <= best[place].Weight && (hub.Cost + cost).Beats(best[place]))
                {
                    best[place] = hub.Cost + cost;
                }
            }
        }

        return best;
    }
}
