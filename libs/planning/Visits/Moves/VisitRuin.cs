using System.Runtime.CompilerServices;
using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>
/// Takes visits out of a rota: strings of them around a patient, as <see cref="Ruin"/> does, or a few from anywhere.
/// A step lifts either single visits, which then keep their days, or their patients whole.
/// </summary>
internal sealed class VisitRuin(Rota rota, Candidates candidates, Rng rng)
{
    private const int MostNewcomers = 3;
    private const int LongestTour = 18;
    private const double MeanPatients = 8;
    private const double LongestString = 8;
    private const double SplitChance = 0.3;

    /// <summary>
    /// That a step lifts patients whole; less often where their visits may go to different operators.
    /// </summary>
    private const double WholeChance = 0.9;
    private const double RovingWholeChance = 0.5;

    /// <summary>That strings are cut only at about the time of the first.</summary>
    private const double TimelyChance = 0.6;
    private const int TimelySpan = 90 * Ticks.PerMinute;

    private readonly CareWeek week = rota.Care;
    private Pile ruined = new();
    private Pile cut = new();
    private bool whole;

    /// <summary>The visits taken out in this step.</summary>
    public Pile Lifted = new();

    /// <summary>Their patients, and the unassigned ones who are to be tried with them.</summary>
    public Pile Waiting = new();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(int seed)
    {
        (Lifted.Count, Waiting.Count, ruined.Count, candidates.Freed.Count) = (0, 0, 0, 0);
        bool roves = week.Days > 1 && week.Cares[seed].Roles[0].Roves;
        whole = rng.Chance(roves ? RovingWholeChance : WholeChance);
    }

    /// <summary>Cuts a string from each of the tours near a patient, at any time or at about the same.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Around(int seed)
    {
        double perPatient = whole && week.Days > 1 ? rota.Tariff.Prices.VisitsPerPatient : 1;
        int wanted = 2 + (int)(rng.Unit() * ((2 * MeanPatients * perPatient) - 3));
        int first = AnyVisitOf(seed, Node.None);
        int day = whole || first == Node.None ? Node.None : first % week.Days;
        int time = first != Node.None && rng.Chance(TimelyChance) ? rota.Nodes[first].Start : Node.None;
        int newcomers = 0;
        int[] neighbours = week.Week.Neighbours.Of(seed);
        for (int rank = -1; rank < neighbours.Length && (Lifted.Count < wanted || Waiting.Count < 2); rank++)
        {
            int patient = rank < 0 ? seed : neighbours[rank];
            int visit = rank < 0 ? first : rota.IsFixed[patient] ? Node.None : AnyVisitOf(patient, day);
            if (visit != Node.None)
            {
                ref readonly Node node = ref rota.Nodes[visit];
                if (!ruined.Has(node.Tour) && (time == Node.None || Math.Abs(node.Start - time) < TimelySpan))
                {
                    ruined.Add(node.Tour);
                    double longest = Math.Min(LongestString, wanted - Lifted.Count) / perPatient;
                    int most = Math.Clamp((int)Math.Ceiling(longest), 1, rota.Routes[node.Tour].Count);
                    CutString(visit, 1 + rng.Below(most));
                }
            }
            else if (newcomers < MostNewcomers && Invite(patient))
            {
                newcomers++;
            }
        }
    }

    /// <summary>Takes a few visits from the tours of one operator, whom a newcomer is then to be tried with.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scatter(int op)
    {
        candidates.Freed.AddOnce(op);
        for (int left = 1 + rng.Below(4); left > 0; left--)
        {
            int tour = (op * week.Days) + rng.Below(week.Days);
            if (rota.Routes[tour].Count > 0)
            {
                Take(AnyVisitIn(tour));
            }
        }
    }

    /// <summary>The tour must have one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int AnyVisitIn(int tour)
    {
        int at = rota.FirstOf(tour);
        for (int steps = 1 + rng.Below(rota.Routes[tour].Count); steps > 0; steps--)
        {
            at = rota.Nodes[at].Next;
        }

        return at;
    }

    /// <summary>Lets a patient who has no visit wait with the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Invite(int patient)
    {
        if (rota.VisitsMade[patient] > 0 || rota.IsFixed[patient] || Waiting.Has(patient))
        {
            return false;
        }

        Waiting.Add(patient);
        return true;
    }

    /// <summary>One of a patient's visits, on a day or on any; none if there is no such.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int AnyVisitOf(int patient, int day)
    {
        Call[] calls = week.Cares[patient].Calls;
        (int first, int count) = (week.VisitOf(calls[0], 0), calls.Length * week.Days);
        int found = Node.None;
        int seen = 0;
        for (int at = Math.Max(0, day); at < count; at += day == Node.None ? 1 : week.Days)
        {
            found = rota.Nodes[first + at].Tour >= 0 && (seen++ == 0 || rng.Below(seen) == 0) ? first + at : found;
        }

        return found;
    }

    /// <summary>Lifts every visit of a patient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evict(int patient)
    {
        for (int visit = week.VisitOf(week.Cares[patient].Calls[0], 0); rota.VisitsMade[patient] > 0; visit++)
        {
            if (rota.Nodes[visit].Tour >= 0)
            {
                Lift(visit);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Lift(int visit)
    {
        candidates.Freed.AddOnce(rota.OperatorOf(visit));
        Await(visit);
        rota.Lift(visit);
    }

    /// <summary>Notes a visit that must be made before the step is done.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Await(int visit)
    {
        Waiting.AddOnce(rota.Nodes[visit].Site);
        Lifted.Add(visit);
    }

    /// <summary>Empties a tour, so that others may take its patients and spare its trip.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WholeTour(int tour) => CutString(AnyVisitIn(tour), Math.Min(rota.Routes[tour].Count, LongestTour));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Take(int visit)
    {
        if (rota.IsFixed[rota.Nodes[visit].Site])
        {
            return;
        }

        if (whole)
        {
            Evict(rota.Nodes[visit].Site);
        }
        else
        {
            Lift(visit);
        }
    }

    /// <summary>Cuts a string through a visit, at times sparing its middle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CutString(int visit, int length)
    {
        ReadOnlySpan<Node> nodes = rota.Nodes;
        int count = rota.Routes[nodes[visit].Tour].Count;
        int spared = length > 1 && length < count && rng.Chance(SplitChance) ? 1 + rng.Below(count - length) : 0;
        int firstSpared = spared > 0 ? 1 + rng.Below(length - 1) : 0;
        (int first, int last) = (visit, visit);
        for (int span = 1; span < length + spared; span++)
        {
            bool backward = nodes[nodes[last].Next].Call == Node.None
                || (nodes[nodes[first].Previous].Call != Node.None && rng.Chance(0.5));
            (first, last) = backward ? (nodes[first].Previous, last) : (first, nodes[last].Next);
        }

        cut.Count = 0;
        for (int index = 0; index < length + spared; index++, first = nodes[first].Next)
        {
            if (index < firstSpared || index >= firstSpared + spared)
            {
                cut.Add(first);
            }
        }

        foreach (int each in cut.Items)
        {
            if (nodes[each].Tour >= 0)
            {
                Take(each);
            }
        }
    }
}
