using System.Runtime.CompilerServices;

namespace Hhc.Planning.Visits;

// Takes visits out. A start is then brought forward only where something that held it has gone.
internal sealed partial class Rota
{
    /// <summary>Marks the nodes whose starts are being worked out anew.</summary>
    private readonly bool[] noted;

    /// <summary>Nodes that have lost what may have held them.</summary>
    private Pile unsettled = new();
    private Pile changedTours = new();

    /// <summary>Takes a visit out. The starts are wrong until <see cref="Settle"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Lift(int visit)
    {
        ref Node node = ref nodes[visit];
        unsettled.Add(node.Next);
        changedTours.AddOnce(node.Tour);
        foreach (Link link in calls[node.Call].Links)
        {
            unsettled.Add(visit + link.Offset);
        }

        if (routes[node.Tour].AfterBreak == visit)
        {
            SetBreak(node.Tour, node.Next);
        }

        SetStart(visit, 0);
        Note(Changed.Lifted, visit, node.Previous, node.Tour);
        Detach(visit);
    }

    /// <summary>
    /// Works out the starts after visits were lifted. It can fail, since a matrix may have no quick way between the
    /// neighbours of a visit that has gone.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Settle()
    {
        bool lawful = Retime();
        foreach (int tour in changedTours.Items)
        {
            lawful = lawful && HasRoom(tour) && (!HasBreakToChoose(tour) || ChooseBreakAnew(tour));
        }

        changedTours.Count = 0;
        RefreshMax();
        return lawful;
    }

    /// <summary>
    /// Forgets the start of every node that a lifted visit held, directly or not, and finds each again.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Retime()
    {
        int count = 0;
        Span<int> seeds = unsettled.Items;
        foreach (int seed in seeds)
        {
            if (nodes[seed].Tour >= 0 && !noted[seed])
            {
                noted[seed] = true;
                seeds[count++] = seed;
            }
        }

        unsettled.Count = count;
        for (int index = 0; index < unsettled.Count; index++)
        {
            UnsettleHeldBy(unsettled[index]);
        }

        foreach (int node in unsettled.Items)
        {
            noted[node] = false;
            SetStart(node, nodes[node].Opens);
        }

        delayed.Count = 0;
        bool lawful = true;
        foreach (int node in unsettled.Items)
        {
            int start = Math.Max(FloorOf(node), ArrivalAt(node));
            lawful = lawful && Delay(node, start);
        }

        int most = MostChanges + (MostChangesPerVisit * unsettled.Count);
        unsettled.Count = 0;
        return lawful && Spread(Node.None, double.PositiveInfinity, most);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void UnsettleHeldBy(int holder)
    {
        ref Node node = ref nodes[holder];
        if (node.Next != Node.None)
        {
            Unsettle(node.Next, ArrivalAt(node.Next));
        }

        if (node.IsLinked)
        {
            foreach (Link link in calls[node.Call].Links)
            {
                int other = holder + link.Offset;
                if (nodes[other].Tour >= 0 && Binds(link, holder, other))
                {
                    Unsettle(other, node.Start + link.Lead);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Unsettle(int node, int heldUntil)
    {
        if (heldUntil >= nodes[node].Start && heldUntil > nodes[node].Opens && !noted[node])
        {
            noted[node] = true;
            unsettled.Add(node);
        }
    }
}
