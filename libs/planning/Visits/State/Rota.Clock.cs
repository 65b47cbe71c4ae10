using System.Runtime.CompilerServices;

namespace Hhc.Planning.Visits;

// Keeps every start as early as its tour and its links allow. A delay is spread only as far as it reaches.
internal sealed partial class Rota
{
    /// <summary>
    /// A delay that is still spreading after this many changes for each visit it began with is a cycle.
    /// </summary>
    private const int MostChangesPerVisit = 200;
    private const int MostChanges = 4000;

    private Pile delayed = new();
    private bool maxIsStale;

    /// <summary>The node at which the last failure showed.</summary>
    public int Culprit { get; private set; }

    private double LatenessCost => (Tariff.Lateness * totals.Lateness) + (Tariff.MaxLateness * totals.MaxLateness);

    /// <summary>
    /// Makes a visit after a node, if the tour has room, and delays whatever must wait for it. Returns what lateness
    /// then costs more; infinity where a rule breaks or that reaches the limit.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Insert(int visit, int after, double limit = double.PositiveInfinity)
    {
        double before = LatenessCost;
        ref Node node = ref nodes[visit];
        Add(visit, after);
        ref Route route = ref routes[node.Tour];
        if (RoomIn(route, 0) < -Leeway || (node.IsLinked && !TakeTurn(visit)))
        {
            return double.PositiveInfinity;
        }

        delayed.Count = 0;
        bool rests = NeedsBreak(route) || route.AfterBreak != Node.None;
        bool lawful = rests
            ? Delay(visit, FloorOf(visit)) && Rebreak(node.Tour) && Spread(Node.None, before + limit, MostChanges)
            : Delay(visit, Math.Max(FloorOf(visit), nodes[after].End + node.Leg))
                && Spread(visit, before + limit, MostChanges);
        RefreshMax();
        return lawful && LatenessCost - before < limit ? LatenessCost - before : double.PositiveInfinity;
    }

    /// <summary>The earliest start that a visit's window and the visits linked to it allow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FloorOf(int visit)
    {
        int floor = nodes[visit].Opens;
        if (nodes[visit].IsLinked)
        {
            foreach (Link link in calls[nodes[visit].Call].Links)
            {
                int other = visit + link.Offset;
                floor = Binds(link, other, visit) ? Math.Max(floor, nodes[other].Start + link.Lag) : floor;
            }
        }

        return floor;
    }

    /// <summary>Whether a link between two visits makes the second wait for the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Binds(in Link link, int first, int second)
    {
        ref Node one = ref nodes[first];
        ref Node two = ref nodes[second];
        return link.Kind == LinkKind.EitherFirst
            ? one.Tour >= 0 && two.Tour >= 0 && one.Tour != two.Tour
                && (one.Turn == two.Turn ? first < second : one.Turn < two.Turn)
            : one.Tour >= 0;
    }

    /// <summary>Starts a visit later than it need, with all that follows from it.</summary>
    public bool Postpone(int visit, int start)
    {
        delayed.Count = 0;
        return start <= nodes[visit].Start
            || (Delay(visit, start) && Spread(Node.None, double.PositiveInfinity, int.MaxValue / 2));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int visit, int after)
    {
        Note(Changed.Inserted, visit, after, nodes[after].Tour);
        Attach(visit, after);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasRoom(int tour)
    {
        Culprit = LastOf(tour);
        return RoomIn(routes[tour], 0) >= -Leeway;
    }

    /// <summary>
    /// Settles which of a patient's other visits a new one goes before: those that it has time to end before, and those
    /// that it would be late after. Fails if it is to start together with another visit of its own tour.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TakeTurn(int visit)
    {
        ref Node node = ref nodes[visit];
        int start = Math.Max(node.Opens, nodes[node.Previous].End + node.Leg);
        foreach (Link link in calls[node.Call].Links)
        {
            ref Node other = ref nodes[visit + link.Offset];
            if (link.Kind == LinkKind.Together && other.Tour == node.Tour)
            {
                return false;
            }

            bool binds = link.Kind != LinkKind.EitherFirst && other.Tour >= 0;
            start = binds ? Math.Max(start, other.Start + link.Lag) : start;
        }

        if (Care.Week.Problem.Patients[node.Site].VisitsPerDay == 1)
        {
            return true;
        }

        foreach (Link link in calls[node.Call].Links)
        {
            ref Node other = ref nodes[visit + link.Offset];
            if (other.Tour >= 0)
            {
                SetTurn(visit + link.Offset, other.Start);
                bool overlaps =
                    link.Kind == LinkKind.EitherFirst && start < other.End && start + node.Service > other.Start;
                start = overlaps && other.Tour != node.Tour && other.End <= node.Due ? other.End : start;
            }
        }

        SetTurn(visit, start);
        return true;
    }

    /// <summary>
    /// Passes the delays on along tours and links. The starts were lawful before, so a delay that comes back to the
    /// visit that caused it has gone round a cycle, and would never end.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Spread(int cause, double mostCost, int mostChanges)
    {
        int stop = changes + mostChanges;
        for (int index = 0; index < delayed.Count; index++)
        {
            for (int at = delayed[index]; ;)
            {
                ref Node node = ref nodes[at];
                if (node.IsLinked && !DelayLinked(at, cause))
                {
                    return false;
                }

                at = node.Next;
                int arrival = at == Node.None ? 0 : ArrivalAt(at);
                if (at == Node.None || arrival <= nodes[at].Start)
                {
                    break;
                }

                if (at == cause || arrival > nodes[at].Closes)
                {
                    return Fail(at);
                }

                SetStart(at, arrival);
            }

            if (changes > stop || LatenessCost >= mostCost)
            {
                return Fail(delayed[index]);
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool DelayLinked(int visit, int cause)
    {
        foreach (Link link in calls[nodes[visit].Call].Links)
        {
            int other = visit + link.Offset;
            int start = nodes[visit].Start + link.Lead;
            if (nodes[other].Tour >= 0 && start > nodes[other].Start && Binds(link, visit, other)
                && (other == cause ? !Fail(other) : !Delay(other, start)))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Delay(int node, int start)
    {
        if (start > nodes[node].Closes)
        {
            return Fail(node);
        }

        SetStart(node, start);
        delayed.Add(node);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Fail(int node)
    {
        Culprit = node;
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetStart(int index, int start)
    {
        ref Node node = ref nodes[index];
        Note(Changed.Start, index, node.Start);
        if (Math.Max(start, node.Start) > node.Due)
        {
            (int was, int late) = (Math.Max(0, node.Start - node.Due), Math.Max(0, start - node.Due));
            totals.Lateness += late - was;
            maxIsStale |= late < was && was == totals.MaxLateness;
            totals.MaxLateness = Math.Max(totals.MaxLateness, late);
        }

        node.Start = start;
    }

    private void SetTurn(int visit, int turn)
    {
        Note(Changed.Turn, visit, nodes[visit].Turn, nodes[visit].Tour);
        nodes[visit].Turn = turn;
    }

    /// <summary>A visit that is not made starts at 0, and so is never late.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RefreshMax()
    {
        if (maxIsStale)
        {
            int most = 0;
            foreach (ref readonly Node node in nodes.AsSpan(0, totals.Lateness > 0 ? firstEnd : 0))
            {
                most = Math.Max(most, node.Start - node.Due);
            }

            (totals.MaxLateness, maxIsStale) = (most, false);
        }
    }
}
