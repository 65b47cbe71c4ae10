using System.Runtime.CompilerServices;
using Hhc.Planning.Patterns;

namespace Hhc.Planning.Search;

/// <summary>Makes one step of the search: chooses where and how to disturb the schedule, then mends it.</summary>
internal sealed class Mover
{
    private const int MostTrouble = 64;

    // How often a step starts from a patient in trouble: while days are overloaded, and while there is any loss.
    private const double OverloadShare = 0.12;
    private const double LossShare = 0.5;

    // The rearrangements, as a running total of their shares of the steps.
    private const double DaysShare = 0.012;
    private const double CaseloadsShare = DaysShare + 0.06;
    private const double ToursShare = CaseloadsShare + 0.04;
    private const double SplitShare = ToursShare + 0.02;
    private const double WholeTourShare = SplitShare + 0.01;

    private const double ThenRuinChance = 0.4;
    private const double ScatterChance = 0.22;
    private const double TroubleScatterChance = 0.6;
    private const double ForceChance = 0.03;

    private readonly Schedule schedule;
    private readonly Region region;
    private readonly Rng rng;
    private readonly Scratch<int> waiting;
    private readonly Scratch<int> trouble = new(MostTrouble);
    private readonly Ruin ruin;
    private readonly Exchange exchange;
    private readonly Recreate recreate;
    private double troubleShare;

    public Mover(Schedule schedule, Rng rng)
    {
        this.schedule = schedule;
        this.rng = rng;
        region = schedule.Region;
        waiting = new Scratch<int>(region.Patients.Length);
        ruin = new Ruin(schedule, waiting, rng);
        exchange = new Exchange(schedule, ruin, rng);
        recreate = new Recreate(schedule, rng);
    }

    /// <summary>
    /// Leaves the step open for the caller to keep or undo. False where it must be undone: a tour cannot be driven, or
    /// the cost without balance is over the limit.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Step(double costLimit)
    {
        waiting.Clear();
        bool troubled = trouble.Count > 0 && rng.Chance(troubleShare);
        int seed = troubled ? trouble.Items[rng.Below(trouble.Count)] : rng.Below(region.Patients.Length);
        bool rearranged = schedule.IsAssigned(seed) && Rearrange(seed);
        if (!rearranged || rng.Chance(ThenRuinChance))
        {
            if (rng.Chance(troubled ? TroubleScatterChance : ScatterChance))
            {
                seed = Scatter(seed);
            }

            ruin.Around(seed);
        }

        Span<int> left = waiting.Items;
        if (!rearranged && !left.IsEmpty && rng.Chance(ForceChance))
        {
            int chosen = rng.Below(left.Length);
            if (recreate.Force(left[chosen], SomeOperatorNear(left[chosen])))
            {
                left[chosen] = left[0];
                left = left[1..];
            }
        }

        return recreate.Run(left, costLimit) && schedule.IsDrivable();
    }

    /// <summary>Notes who needs attention most: the unassigned, the changed, and those on overloaded days.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LookForTrouble()
    {
        trouble.Clear();
        troubleShare = schedule.Loss > 0 ? LossShare : OverloadShare;
        int patients = schedule.Loss > 0 ? region.Patients.Length : 0;
        for (int left = patients, patient = rng.Below(patients); left > 0 && trouble.Count < MostTrouble; left--)
        {
            patient = patient + 1 == patients ? 0 : patient + 1;
            if (schedule.LossOf(patient) > 0)
            {
                trouble.Add(patient);
            }
        }

        foreach (WorkingTour tour in schedule.Tours)
        {
            if (tour.Totals.Room < 0 && trouble.Count < MostTrouble)
            {
                trouble.Add(tour.Visits[rng.Below(tour.Count)].Node);
            }
        }
    }

    /// <summary>Frees room anywhere in two operators' weeks; returns a patient to go on ruining around.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Scatter(int seed)
    {
        if (!schedule.IsAssigned(seed) && !waiting.Items.Contains(seed))
        {
            waiting.Add(seed);
        }

        ruin.Scatter(schedule.IsAssigned(seed) ? schedule.OperatorOf(seed) : SomeOperatorNear(seed));
        ruin.Scatter(SomeOperatorNear(seed));
        return waiting.Items[^1];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Rearrange(int seed)
    {
        double choice = rng.Unit();
        int op = schedule.OperatorOf(seed);
        if (choice >= WholeTourShare)
        {
            return false;
        }

        if (choice < DaysShare)
        {
            return exchange.Days(op);
        }

        if (choice < CaseloadsShare)
        {
            int days = rng.Chance(0.5) ? Pattern.AllDays : schedule.PatternOf(seed).DayBits;
            return exchange.Caseloads(op, SomeOperatorNear(seed), days);
        }

        if (choice < ToursShare)
        {
            int neighbour = SomeNeighbour(seed, 12);
            return schedule.IsAssigned(neighbour) && exchange.Tours(seed, neighbour, whole: rng.Chance(0.2));
        }

        if (choice < SplitShare)
        {
            return exchange.Split(seed);
        }

        ruin.WholeTour(seed);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SomeNeighbour(int patient, int nearest)
    {
        int[] neighbours = region.NeighboursOf(patient);
        return neighbours.Length == 0 ? patient : neighbours[rng.Below(Math.Min(nearest, neighbours.Length))];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SomeOperatorNear(int patient)
    {
        int op = schedule.OperatorOf(SomeNeighbour(patient, 40));
        return op == PatientTerms.Nobody || rng.Chance(0.4) ? rng.Below(region.Operators.Length) : op;
    }
}
