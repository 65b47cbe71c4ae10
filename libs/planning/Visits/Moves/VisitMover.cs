using System.Runtime.CompilerServices;
using Hhc.Planning.Patterns;
using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>One step of the search: takes some visits out, and puts them and any newcomers in again.</summary>
internal sealed class VisitMover
{
    /// <summary>The chance of overlooking a gap, which keeps steps from repeating themselves.</summary>
    private const double Blink = 0.01;

    // The shares of the kinds of step. The rest cut strings around a patient.
    private const double ForceShare = 0.03;
    private const double SwapShare = 0.1;
    private const double TradeShare = 0.06;
    private const double WholeTourShare = 0.01;
    private const double ScatterShare = 0.15;

    /// <summary>That a trade is between two days of one operator, rather than between two operators.</summary>
    private const double DaysChance = 0.25;

    /// <summary>That a step starts from a patient who is unassigned or in a day that runs over.</summary>
    private const double TroubleChance = 0.3;

    /// <summary>The weights of the orders of <see cref="Sort"/>.</summary>
    private static readonly double[] Orders = [4, 5, 1, 1, 1];

    private readonly Rota rota;
    private readonly CareWeek week;
    private readonly Rng rng;
    private readonly CarePlacer placer;
    private readonly VisitRuin ruin;
    private readonly StretchSwap swap;
    private readonly TourTrade trade;
    private readonly int[] seeds;
    private Pile troubled = new();
    private double[] keys = [];

    /// <param name="rota">The rota to change.</param>
    /// <param name="balance">Its balance.</param>
    /// <param name="seeds">The patients around whom steps are made.</param>
    /// <param name="rng">The source of the choices.</param>
    public VisitMover(Rota rota, Balance balance, int[] seeds, Rng rng)
    {
        (this.rota, week, this.seeds, this.rng) = (rota, rota.Care, seeds, rng);
        placer = new CarePlacer(rota, balance, rng);
        placer.Finder.Blink = Blink;
        ruin = new VisitRuin(rota, placer.Candidates, rng);
        swap = new StretchSwap(rota, ruin, placer.Candidates, rng);
        trade = new TourTrade(rota, ruin, placer.Candidates, rng);
    }

    public bool HasSeeds => seeds.Length > 0;

    /// <summary>The price of a unit of loss.</summary>
    public double LossPrice { get; set; } = Tariff.Loss;

    /// <summary>Notes who is unassigned or in a day that runs over, to be tried more often.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LookForTrouble()
    {
        troubled.Count = 0;
        foreach (int patient in rota.Totals.Loss > 0 ? seeds : [])
        {
            if (rota.VisitsMade[patient] == 0)
            {
                troubled.Add(patient);
            }
        }

        for (int tour = 0; tour < rota.Routes.Length && rota.Totals.Overload > 0; tour++)
        {
            int patient = rota.Routes[tour].Overload > 0 ? rota.Nodes[ruin.AnyVisitIn(tour)].Site : Node.None;
            if (patient != Node.None && !rota.IsFixed[patient])
            {
                troubled.Add(patient);
            }
        }
    }

    /// <summary>
    /// Returns false where the step failed, or was given up on seeing that the plain cost and the loss that it adds
    /// cannot stay under the limit. The rota must then be rolled back.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Step(double limit)
    {
        long loss = rota.Totals.Loss;
        bool trouble = troubled.Count > 0 && rng.Chance(TroubleChance);
        int seed = trouble ? troubled[rng.Below(troubled.Count)] : seeds[rng.Below(seeds.Length)];
        ruin.Begin(seed);
        return Disturb(seed) && Recreate(limit, loss);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Disturb(int seed)
    {
        int visit = ruin.AnyVisitOf(seed, Node.None);
        if (visit == Node.None)
        {
            return rng.Chance(0.5) ? Force(seed) : Around(seed);
        }

        int tour = rota.Nodes[visit].Tour;
        double choice = rng.Unit();
        if ((choice -= ForceShare) < 0)
        {
            return Force(seed);
        }

        if ((choice -= SwapShare) < 0 && rota.CallOf(visit).Role.IsLoose)
        {
            return swap.At(visit);
        }

        if (choice >= 0 && (choice -= TradeShare) < 0 && week.Days > 1)
        {
            return Trade(seed, tour);
        }

        if (choice >= 0 && (choice -= WholeTourShare) < 0)
        {
            ruin.WholeTour(tour);
            return rota.Settle();
        }

        if (choice >= 0 && choice < ScatterShare && week.Days > 1)
        {
            ruin.Scatter(rota.OperatorOf(visit));
            ruin.Scatter(SomeOperatorNear(seed));
            seed = ruin.Waiting.Count > 0 ? ruin.Waiting.Items[^1] : seed;
        }

        return Around(seed);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Trade(int patient, int tour)
    {
        int days = rng.Chance(0.5) ? Pattern.AllDays : 0;
        for (int day = 0; day < week.Days; day++)
        {
            days |= ruin.AnyVisitOf(patient, day) == Node.None ? 0 : 1 << day;
        }

        return rng.Chance(DaysChance)
            ? trade.Days(tour)
            : trade.Caseloads(tour / week.Days, SomeOperatorNear(patient), days);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SomeOperatorNear(int patient)
    {
        int[] neighbours = week.Week.Neighbours.Of(patient);
        bool near = neighbours.Length > 0 && rng.Chance(0.6);
        int visit = near
            ? ruin.AnyVisitOf(neighbours[rng.Below(Math.Min(40, neighbours.Length))], Node.None)
            : Node.None;
        return visit == Node.None ? rng.Below(week.Carers.Length) : rota.OperatorOf(visit);
    }

    private bool Around(int seed)
    {
        ruin.Around(seed);
        return rota.Settle();
    }

    /// <summary>Cheapest insertion never opens a day or tries a distant operator, so at times chance chooses.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Force(int patient)
    {
        int[] crew = week.Cares[patient].Roles[0].Crew.Operators;
        int held = rota.OperatorOf(Math.Max(0, ruin.AnyVisitOf(patient, Node.None)));
        int op = rota.VisitsMade[patient] > 0 && week.Days > 1 && rng.Chance(0.5) ? held : crew[rng.Below(crew.Length)];
        if (rota.OpenDays[op] == 0)
        {
            return false;
        }

        if (ruin.Invite(patient))
        {
            ruin.Scatter(op);
        }

        if (rota.VisitsMade[patient] > 0 || rng.Chance(0.5))
        {
            ruin.Around(patient);
            ruin.Evict(patient);
        }

        int pattern = rng.Chance(0.5) ? rng.Below(week.Week.Patients[patient].Patterns.Length) : Node.None;
        placer.Candidates.AreAll = false;
        if (!rota.Settle() || double.IsInfinity(placer.Place(patient, double.PositiveInfinity, op, pattern)))
        {
            return false;
        }

        // Its old visits are not to be made again.
        int kept = 0;
        foreach (int visit in ruin.Lifted.Items)
        {
            ruin.Lifted.Items[kept] = visit;
            kept += rota.Nodes[visit].Site == patient ? 0 : 1;
        }

        ruin.Lifted.Count = kept;
        placer.Candidates.Freed.AddOnce(op);
        return true;
    }

    /// <param name="limit">What the plain cost and the loss added must stay under.</param>
    /// <param name="loss">The loss before the step.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Recreate(double limit, long loss)
    {
        // A placement's cost counts balance, which the limit does not.
        bool comparable = rota.Tariff.Prices.Balance == 0;
        long toSave = 0;
        foreach (int patient in ruin.Waiting.Items)
        {
            toSave += rota.VisitsMade[patient] == 0 ? week.Week.Patients[patient].LossIfMissed : 0;
        }

        Sort(ruin.Waiting.Items);
        placer.Candidates.AreAll = false;
        foreach (int patient in ruin.Waiting.Items)
        {
            double left = limit - rota.PlainCost - (LossPrice * (rota.Totals.Loss - toSave - loss));
            double cap = comparable ? left : double.PositiveInfinity;
            if (left < 0
                || (rota.VisitsMade[patient] > 0 && !(placer.PlaceAgain(patient, ruin.Lifted.Items, cap) < cap)))
            {
                return false;
            }

            if (rota.VisitsMade[patient] == 0)
            {
                long missed = week.Week.Patients[patient].LossIfMissed;
                placer.Place(patient, Math.Min(cap, LossPrice * missed));
                toSave -= missed;
            }
        }

        return true;
    }

    /// <summary>At random, the hardest first, or by the opening of their windows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sort(Span<int> patients)
    {
        keys = keys.Length < patients.Length ? new double[2 * patients.Length] : keys;
        double pick = rng.Unit() * (Orders[0] + Orders[1] + Orders[2] + Orders[3] + Orders[4]);
        int order = 0;
        while (order < 4 && (pick -= Orders[order]) > 0)
        {
            order++;
        }

        for (int index = 0; index < patients.Length; index++)
        {
            int patient = patients[index];
            PatientTerms terms = week.Week.Patients[patient];
            Call first = week.Cares[patient].Calls[0];
            double key = rng.Unit() + order switch
            {
                0 => 0,
                1 => -terms.Visits,
                2 => first.Terms.Opens,
                3 => -first.Terms.Opens,
                _ => first.Role.Crew.Operators.Length,
            };
            int at = index;
            for (; at > 0 && keys[at - 1] > key; at--)
            {
                (keys[at], patients[at]) = (keys[at - 1], patients[at - 1]);
            }

            (keys[at], patients[at]) = (key, patient);
        }
    }
}
