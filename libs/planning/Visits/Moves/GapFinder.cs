using System.Runtime.CompilerServices;
using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>
/// Prices the gaps of a tour for one visit without changing anything. It sees how far the visit would delay its own
/// tour and those it is linked to, but not what these pass on, nor where a break would go: a gap may cost more than its
/// bound, or fail, when it is tried.
/// </summary>
internal sealed class GapFinder(Rota rota, Balance balance, Rng rng)
{
    private readonly Tariff tariff = rota.Tariff;
    private int visit;
    private Call call = null!;

    /// <summary>
    /// The earliest start, the latest that makes no linked visit later than it is, and the latest of all.
    /// </summary>
    private int floor;
    private int comfort;
    private int ceiling;

    /// <summary>The chance of overlooking a gap, which lets the same ruin be recreated in different ways.</summary>
    public double Blink { get; set; }

    /// <summary>The price of a day's last tick of room. It falls with the square of how full the day is.</summary>
    public double Crowding { get; set; }

    /// <summary>Chooses the visit that the following scans are for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Aim(int target)
    {
        ReadOnlySpan<Node> nodes = rota.Nodes;
        (visit, call) = (target, rota.CallOf(target));
        (floor, comfort, ceiling) = (rota.FloorOf(target), Ticks.Never, nodes[target].Closes);
        foreach (Link link in call.Links)
        {
            int other = target + link.Offset;
            if (nodes[other].Tour >= 0 && link.Kind != LinkKind.EitherFirst && link.Lead != Link.Free)
            {
                (int free, int latest) = (Ticks.Never, Ticks.Never);
                for (int at = other, ahead = link.Lead; at != Node.None; at = nodes[at].Next)
                {
                    ref readonly Node node = ref nodes[at];
                    ahead += at == other ? 0 : node.Leg;
                    free = Math.Min(free, Math.Max(node.Due, node.Start) - ahead);
                    latest = Math.Min(latest, node.Closes - ahead);
                    ahead += node.Service;
                }

                (comfort, ceiling) = (Math.Min(comfort, free), Math.Min(ceiling, latest));
            }
        }
    }

    /// <summary>Offers the gaps of an operator's day, from the last to the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scan(int op, int day, Cheapest gaps)
    {
        int tour = (op * rota.Care.Days) + day;
        ReadOnlySpan<Node> nodes = rota.Nodes;
        ref readonly Route route = ref rota.Routes[tour];
        ref readonly Node node = ref nodes[visit];
        long room = rota.RoomIn(route, node.Service + call.Terms.Margin);
        if (room < -rota.Leeway || !rota.IsOpen(op, day))
        {
            return;
        }

        Carer carer = rota.Care.Carers[op];
        double slope = balance.SlopeOf(op);
        if (Crowding > 0)
        {
            slope += Crowding * Math.Pow((route.Workload + (node.Service / 2)) / carer.Terms.DailyCapacity, 2);
        }

        double perTick = tariff.Prices.Travel + slope;
        double perLate = tariff.Lateness;
        double anywhere = (Tariff.Loss * carer.LossOf(call, day)) + (slope * node.Service)
            + (tariff.Fee * (carer.FeeOf(call) - carer.FeeOfOvertime(route.Workload)))
            + (route.OverloadPrice * (Math.Max(0, -room) - route.Overload));
        long workload = route.Workload + node.Service;

        // A break may move out of the way.
        int ease = route.AfterBreak == Node.None ? 0 : carer.Break.Length;
        int soonestEnd = floor + node.Service;
        ref readonly Node next = ref nodes[rota.LastOf(tour)];
        (int free, int latest) = (Ticks.Never, next.Closes);
        while (soonestEnd <= latest && anywhere + (perLate * Math.Max(0, soonestEnd - free)) < gaps.Cutoff)
        {
            ref readonly Node previous = ref nodes[next.Previous];
            int left = previous.End - (previous.Call == Node.None ? 0 : ease);
            if (left <= ceiling && anywhere + (perLate * Math.Max(0, left - node.Due)) < gaps.Cutoff)
            {
                (int legIn, int travelIn) = rota.LegOf(route, previous, node);
                (int legOut, int travelOut) = rota.LegOf(route, node, next);
                int start = Math.Max(floor, left + legIn);
                int arrival = start + node.Service + legOut;
                long over = legIn + legOut - next.Leg - room;
                if (start <= ceiling && arrival <= latest && over <= rota.Leeway)
                {
                    int detour = travelIn + travelOut - next.Travel;
                    int late = Math.Max(0, start - node.Due);
                    int passedOn = Math.Max(0, Math.Max(arrival - free, start - comfort));
                    double known = anywhere + (perTick * detour) + (tariff.Fee * carer.FeeOfOvertime(workload + detour))
                        + (route.OverloadPrice * (Math.Max(0, over) - Math.Max(0, -room)));
                    double bound = known + (perLate * ((long)late + passedOn))
                        + (tariff.MaxLateness * Math.Max(0, Math.Max(late, passedOn) - rota.Totals.MaxLateness));
                    if (bound < gaps.Cutoff && !rng.Chance(Blink))
                    {
                        gaps.Add(new Choice(bound, known, next.Previous));
                    }
                }
            }

            if (previous.Call == Node.None)
            {
                return;
            }

            int before = next.Leg + previous.Service;
            free = Math.Min(Math.Max(previous.Due, previous.Start), free - before);
            latest = Math.Min(previous.Closes, latest - before);
            next = ref previous;
        }
    }
}
