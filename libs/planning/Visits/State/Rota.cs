using System.Runtime.CompilerServices;
using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>
/// A week's tours as linked lists of visits, with every change noted so that it can be taken back. After a successful
/// <see cref="Insert"/> or <see cref="Settle"/> the starts break no rule and the totals are true; after a failed one
/// the rota must be rolled back.
/// </summary>
internal sealed partial class Rota
{
    /// <summary>How far over capacity a day may run while overload has a price.</summary>
    private const int MostOverload = 60 * Ticks.PerMinute;

    private readonly Node[] nodes;
    private readonly Route[] routes;
    private readonly Call[] calls;
    private readonly Roads roads;
    private readonly bool corrected;
    private readonly int firstEnd;
    private Totals totals;

    /// <summary>An empty rota. With prices of overload, its days may run over capacity for a while.</summary>
    public Rota(CareWeek care, Tariff tariff, OverloadPrices? overload = null)
    {
        Overload = overload;
        Leeway = overload is null ? 0 : MostOverload;
        Care = care;
        Tariff = tariff;
        (calls, roads, corrected) = (care.Calls, care.Roads, care.Week.IsCorrected);
        firstEnd = calls.Length * care.Days;
        routes = new Route[care.Carers.Length * care.Days];
        nodes = new Node[firstEnd + (2 * routes.Length)];
        noted = new bool[nodes.Length];
        VisitsMade = new int[care.Cares.Length];
        Workloads = new long[care.Carers.Length];
        OpenDays = [.. care.Carers.Select((_, op) => care.WorkingDays(op))];
        IsFixed = [.. care.Week.Patients.Select(patient => !patient.IsServable)];
        totals.Loss = care.Week.Patients.Sum(patient => patient.IsServable ? patient.LossIfMissed : 0);
        Array.ForEach(calls, AddVisits);
        for (int tour = 0; tour < routes.Length; tour++)
        {
            AddTour(tour);
        }
    }

    public CareWeek Care { get; }

    public Tariff Tariff { get; }

    public OverloadPrices? Overload { get; }

    /// <summary>How far a day may run over.</summary>
    public int Leeway { get; }

    /// <summary>For each operator, the days whose tours a search may change, a bit for each.</summary>
    public int[] OpenDays { get; }

    /// <summary>For each patient, whether a search must leave them as they are.</summary>
    public bool[] IsFixed { get; }

    public ReadOnlySpan<Node> Nodes => nodes;

    public ReadOnlySpan<Route> Routes => routes;

    /// <summary>For each patient.</summary>
    public int[] VisitsMade { get; }

    /// <summary>Each operator's expected ticks of work in the week.</summary>
    public long[] Workloads { get; }

    public ref readonly Totals Totals => ref totals;

    public double PlainCost => Tariff.PlainCostOf(totals);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FirstOf(int tour) => firstEnd + (2 * tour);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int LastOf(int tour) => firstEnd + (2 * tour) + 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Call CallOf(int visit) => calls[nodes[visit].Call];

    /// <summary>The operator who makes a visit, or nobody.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int OperatorOf(int visit) =>
        nodes[visit].Tour < 0 ? PatientTerms.Nobody : routes[nodes[visit].Tour].Operator;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double UtilizationOf(int op) => Workloads[op] * Care.Week.Operators[op].UtilizationPerTick;

    /// <summary>A leg on the clock, and as history expects it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Leg, int Travel) LegOf(in Route route, in Node from, in Node to)
    {
        int leg = roads.Leg(from.Site, to.Site);
        return corrected && leg < Ticks.NoWay ? Corrected(route, to, leg) : (leg, leg);
    }

    /// <summary>The ticks of legs that a tour can still take beside more care; negative if it is too full.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long RoomIn(in Route route, long care)
    {
        OperatorTerms op = Care.Week.Operators[route.Operator];
        long forLegs = Math.Min(Ticks.NoWay / 2, op.Capacity - route.Service - route.Margin - care);
        return (corrected ? (long)Math.Floor(forLegs / op.MarginFactor) : forLegs) - route.Legs;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsOpen(int op, int day) => (OpenDays[op] & (1 << day)) != 0;

    /// <summary>Presses the days that run over harder, and the others less.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AdaptOverload(bool wasLawful, double dearest)
    {
        totals.OverloadCost = 0;
        for (int tour = 0; tour < routes.Length && Overload is not null; tour++)
        {
            ref Route route = ref routes[tour];
            if (IsOpen(route.Operator, route.Day))
            {
                route.OverloadPrice = Overload.Adapt(route.Operator, route.Day, route.Overload > 0, wasLawful, dearest);
                totals.OverloadCost += route.OverloadPrice * route.Overload;
            }
        }
    }

    /// <summary>Puts a visit into a tour and leaves the clock alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Attach(int visit, int after)
    {
        ref Node node = ref nodes[visit];
        (node.Tour, node.Previous, node.Next) = (nodes[after].Tour, after, nodes[after].Next);
        nodes[after].Next = visit;
        nodes[node.Next].Previous = visit;
        ref Route route = ref routes[node.Tour];
        ref Node next = ref nodes[node.Next];
        (node.Leg, node.Travel) = LegOf(route, nodes[after], node);
        (int leg, int travel) = LegOf(route, node, next);
        Count(ref route, calls[node.Call], 1, node.Leg + leg - next.Leg, node.Travel + travel - next.Travel);
        (next.Leg, next.Travel) = (leg, travel);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Detach(int visit)
    {
        ref Node node = ref nodes[visit];
        ref Node next = ref nodes[node.Next];
        ref Route route = ref routes[node.Tour];
        nodes[node.Previous].Next = node.Next;
        next.Previous = node.Previous;
        node.Tour = Node.None;
        (int leg, int travel) = LegOf(route, nodes[node.Previous], next);
        Count(ref route, calls[node.Call], -1, leg - node.Leg - next.Leg, travel - node.Travel - next.Travel);
        (next.Leg, next.Travel) = (leg, travel);
    }

    /// <summary>Brings the sums up to date for a visit that is added (1) or taken out (-1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Count(ref Route route, Call call, int sign, int legs, int travel)
    {
        Carer carer = Care.Carers[route.Operator];
        long before = route.Workload;
        route.Count += sign;
        route.Legs += legs;
        route.Travel += travel;
        route.Service += sign * call.Terms.Service;
        route.Margin += sign * call.Terms.Margin;
        Workloads[route.Operator] += route.Workload - before;
        totals.Travel += travel;
        totals.Fees += (sign * carer.FeeOf(call)) + carer.FeeOfOvertime(route.Workload) - carer.FeeOfOvertime(before);
        if (Leeway > 0)
        {
            long more = Math.Max(0, -RoomIn(route, 0)) - route.Overload;
            route.Overload += more;
            totals.Overload += more;
            totals.OverloadCost += more * route.OverloadPrice;
        }

        totals.Loss += sign * carer.LossOf(call, route.Day);
        if ((VisitsMade[call.Patient] += sign) == (sign > 0 ? 1 : 0))
        {
            totals.Loss -= sign * Care.Week.Patients[call.Patient].LossIfMissed;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Leg, int Travel) Corrected(in Route route, in Node to, int leg)
    {
        (double slowdown, int extra) = to.Call == Node.None
            ? (Care.Week.Operators[route.Operator].ReturnSlowdown, 0)
            : (Care.Week.Patients[to.Site].Slowdown, calls[to.Call].Terms.Extra);
        int travel = (int)Math.Min(Ticks.NoWay, Ticks.Up(leg * route.Pace * slowdown) + extra);
        return (Math.Max(leg, travel), travel);
    }

    private void AddVisits(Call call) => nodes.AsSpan(Care.VisitOf(call, 0), Care.Days).Fill(new Node
    {
        Tour = Node.None,
        Site = call.Patient,
        Service = call.Terms.Service,
        Opens = call.Terms.Opens,
        Due = call.Due,
        Closes = call.Terms.Closes,
        Call = call.Number,
        IsLinked = call.Links.Length > 0,
    });

    private void AddTour(int tour)
    {
        (int index, int day) = Math.DivRem(tour, Care.Days);
        OperatorTerms op = Care.Week.Operators[index];
        double pace = op.Pace[(int)Care.Week.Problem.Days[day]];
        routes[tour] = new Route { Operator = index, Day = day, AfterBreak = Node.None, Pace = pace };
        var end = new Node
        {
            Tour = tour,
            Start = op.Leaves,
            Site = Care.Cares.Length + index,
            Opens = op.Leaves,
            Due = Ticks.Never,
            Closes = Math.Max(op.Leaves, op.Returns),
            Call = Node.None,
        };
        nodes[FirstOf(tour)] = end with { Previous = Node.None, Next = LastOf(tour) };
        nodes[LastOf(tour)] = end with { Previous = FirstOf(tour), Next = Node.None };
    }
}
