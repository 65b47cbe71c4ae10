using System.Runtime.CompilerServices;
using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>One step of the search: takes some visits out, and puts them and any newcomers in again.</summary>
internal sealed class VisitMover
{
    private static readonly double Blink = Knob.Of("BLINK", 0.01);
    private static readonly double SwapChance = Knob.Of("SWAP", 0.1);
    private static readonly double ForceChance = Knob.Of("FORCE", 0.1);
    private static readonly double NewcomerChance = Knob.Of("NEWC", 0.3);
    private static readonly double[] Orders = [Knob.Of("O1", 4), Knob.Of("O2", 4), Knob.Of("O3", 1), Knob.Of("O4", 1), Knob.Of("O5", 1)];

    private readonly Rota rota;
    private readonly CareWeek week;
    private readonly Rng rng;
    private readonly CarePlacer placer;
    private readonly VisitRuin ruin;
    private readonly StretchSwap swap;
    private readonly int[] seeds;
    private Pile unassigned = new();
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
    }

    /// <summary>Notes who is unassigned, to be tried more often.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LookForTrouble()
    {
        unassigned.Count = 0;
        foreach (int patient in rota.Totals.Loss > 0 ? seeds : [])
        {
            if (rota.VisitsMade[patient] == 0)
            {
                unassigned.Add(patient);
            }
        }
    }

    /// <summary>
    /// Returns false where the step failed, or was given up on seeing that it cannot lower the loss or keep the plain
    /// cost under the limit. The rota must then be rolled back.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Step(double limit)
    {
        long loss = rota.Totals.Loss;
        bool trouble = unassigned.Count > 0 && rng.Chance(NewcomerChance);
        int seed = trouble ? unassigned[rng.Below(unassigned.Count)] : seeds[rng.Below(seeds.Length)];
        ruin.Begin(seed);
        int visit = rng.Chance(SwapChance) ? ruin.AnyVisitOf(seed, Node.None) : Node.None;
        bool ruined = visit != Node.None && rota.CallOf(visit).Role.IsLoose ? swap.At(visit)
            : rng.Chance(trouble ? 0.5 : ForceChance) ? Force(seed)
            : Around(seed);
        bool mayGain = ruin.HasNewcomers || (loss > 0 && week.HasPromises);
        return ruined && Recreate(mayGain ? double.PositiveInfinity : limit, mayGain ? loss : long.MaxValue);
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

    /// <param name="limit">The plain cost to stay under.</param>
    /// <param name="mostLoss">With some left out, the loss that the step may end with; otherwise none may be.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Recreate(double limit, long mostLoss)
    {
        bool plain = rota.Tariff.Prices.Balance == 0 && !week.HasPromises;
        long missed = 0;
        Sort(ruin.Waiting.Items);
        foreach (int patient in ruin.Waiting.Items)
        {
            double left = limit - rota.PlainCost;
            if (left < 0)
            {
                return false;
            }

            placer.Candidates.AreAll = false;
            double cap = plain ? left : double.PositiveInfinity;
            if (rota.VisitsMade[patient] > 0)
            {
                if (double.IsInfinity(placer.PlaceAgain(patient, ruin.Lifted.Items, cap)))
                {
                    return false;
                }
            }
            else if (double.IsInfinity(placer.Place(patient, cap)))
            {
                missed += week.Week.Patients[patient].LossIfMissed;
                if (mostLoss == long.MaxValue || missed > mostLoss)
                {
                    return false;
                }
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
