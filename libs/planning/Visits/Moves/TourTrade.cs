using System.Runtime.CompilerServices;
using Hhc.Planning.Patterns;
using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>
/// Trades whole tours, in their order: two days of one operator, or some days of two. As in <see cref="Exchange"/>,
/// patients whose new week would break a rule are taken out instead, and wait to be put back.
/// </summary>
internal sealed class TourTrade(Rota rota, VisitRuin ruin, Candidates candidates, Rng rng)
{
    private const int MostEvictions = 12;

    private readonly CareWeek week = rota.Care;

    /// <summary>The tours that trade, in pairs.</summary>
    private Pile pairs = new();
    private Pile visits = new();
    private Pile destinations = new();
    private Pile movers = new();
    private Pile misfits = new();

    /// <summary>Returns false where the step must be given up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Days(int tour)
    {
        pairs.Count = 0;
        int first = tour - (tour % week.Days);
        Pair(tour, first + rng.Below(week.Days));
        if (rng.Chance(0.5))
        {
            Pair(first + rng.Below(week.Days), first + rng.Below(week.Days));
        }

        return Trade();
    }

    /// <summary>Swaps two operators' tours on some days, at times shifted to where the other's week begins.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Caseloads(int one, int other, int days)
    {
        pairs.Count = 0;
        int offset = int.TrailingZeroCount(rota.OpenDays[other]) - int.TrailingZeroCount(rota.OpenDays[one]);
        int shift = rng.Chance(0.7) ? offset + (32 * week.Days) : 0;
        for (int day = 0; day < week.Days && one != other; day++)
        {
            if ((days & (1 << day)) != 0)
            {
                Pair((one * week.Days) + day, (other * week.Days) + ((day + shift) % week.Days));
            }
        }

        return Trade();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Pair(int one, int other)
    {
        if (one != other && IsOpen(one) && IsOpen(other) && !pairs.Has(one) && !pairs.Has(other))
        {
            pairs.Add(one);
            pairs.Add(other);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsOpen(int tour) => rota.IsOpen(tour / week.Days, tour % week.Days);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int DestinationOf(int tour) => pairs.Items.IndexOf(tour) is >= 0 and int at ? pairs[at ^ 1] : tour;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Trade()
    {
        if (!Gather())
        {
            return false;
        }

        foreach (int patient in misfits.Items)
        {
            ruin.Evict(patient);
        }

        foreach (int visit in visits.Items)
        {
            rota.Lift(visit);
        }

        if (!rota.Settle())
        {
            return false;
        }

        for (int index = 0; index < visits.Count; index++)
        {
            Call call = rota.CallOf(visits[index]);
            ref readonly Route route = ref rota.Routes[destinations[index]];
            int visit = week.VisitOf(call, route.Day);
            Mark mark = rota.Mark();
            if (!candidates.Allow(call.Role, route.Operator)
                || double.IsInfinity(rota.Insert(visit, rota.Nodes[rota.LastOf(destinations[index])].Previous)))
            {
                rota.RollBack(mark);
                ruin.Await(visit);
            }
        }

        return true;
    }

    /// <summary>
    /// Lists the visits that move, and the patients who cannot. Returns whether the trade is worth it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Gather()
    {
        ReadOnlySpan<Node> nodes = rota.Nodes;
        (visits.Count, destinations.Count, movers.Count, misfits.Count) = (0, 0, 0, 0);
        foreach (int tour in pairs.Items)
        {
            for (int at = nodes[rota.FirstOf(tour)].Next; nodes[at].Call != Node.None; at = nodes[at].Next)
            {
                int patient = nodes[at].Site;
                if (rota.IsFixed[patient] || misfits.Has(patient))
                {
                    continue;
                }

                if (movers.Has(patient) || CanMove(patient))
                {
                    movers.AddOnce(patient);
                    visits.Add(at);
                    destinations.Add(DestinationOf(tour));
                    continue;
                }

                misfits.Add(patient);
                if (misfits.Count > MostEvictions)
                {
                    return false;
                }
            }
        }

        return visits.Count > 0;
    }

    /// <summary>Whether a patient would still have an allowed week, with one fit operator in each role.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool CanMove(int patient)
    {
        (Pattern pattern, int visitCount) = (default, 0);
        Care care = week.Cares[patient];
        foreach (Role role in care.Roles)
        {
            int holder = PatientTerms.Nobody;
            foreach (Call call in role.Calls)
            {
                int days = 0;
                for (int day = 0; day < week.Days; day++)
                {
                    if (rota.Nodes[week.VisitOf(call, day)].Tour is >= 0 and int tour)
                    {
                        ref readonly Route to = ref rota.Routes[DestinationOf(tour)];
                        holder = role.Roves || holder == PatientTerms.Nobody ? to.Operator : holder;
                        if (holder != to.Operator || !role.Crew.Has[holder])
                        {
                            return false;
                        }

                        days |= 1 << to.Day;
                        pattern = pattern.With(call.Group, (int)week.Week.Problem.Days[to.Day]);
                    }
                }

                visitCount += int.PopCount(days);
            }
        }

        // Linked visits that went to different days give the pattern too many, and two that met on one day too few.
        return visitCount == rota.VisitsMade[patient]
            && week.Week.Patients[patient].Patterns.AsSpan().Contains(pattern);
    }
}
