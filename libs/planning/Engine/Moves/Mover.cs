using System.Runtime.CompilerServices;
using Hhc.Planning.Patterns;

namespace Hhc.Planning.Engine;

/// <summary>Makes one step of the search: chooses where and how to disturb the solution, then mends it.</summary>
internal sealed class Mover
{
    /// <summary>The most patients who are noted as being in trouble at a time.</summary>
    private const int MostTrouble = 64;

    // How often a step starts from a patient in trouble: while days are overloaded, and while there is any loss.
    private const double OverloadShare = 0.12;
    private const double LossShare = 0.5;

    /// <summary>Otherwise, how often it starts with one of the operators who weigh most on the balance.</summary>
    private const double BusiestShare = 0.25;

    // The rearrangements, as a running total of their shares of the steps.
    private const double DaysShare = 0.012;
    private const double CaseloadsShare = DaysShare + 0.04;
    private const double ToursShare = CaseloadsShare + 0.04;
    private const double SplitShare = ToursShare + 0.02;
    private const double WholeTourShare = SplitShare + 0.01;

    /// <summary>That a rearrangement is followed by a ruin.</summary>
    private const double ThenRuinChance = 0.6;

    // That a ruin first frees room anywhere in two operators' weeks: in any step, and in one that starts from trouble.
    private const double ScatterChance = 0.22;
    private const double TroubleScatterChance = 0.6;

    /// <summary>That one waiting patient's operator and days are drawn at random, whatever they cost.</summary>
    private const double ForceChance = 0.03;

    /// <summary>A step draws one of these, so each is listed as often as it is to be used.</summary>
    private static readonly Order[] Orders =
    [
        Order.Random, Order.Random, Order.Random, Order.Random,
        Order.MostCare, Order.MostCare, Order.Hardest, Order.Hardest,
        Order.Furthest, Order.Furthest, Order.Nearest,
    ];

    private static readonly Order[] WindowOrders =
    [
        .. Orders,
        Order.MostVisits, Order.Earliest, Order.Latest,
        Order.MostVisits, Order.Earliest, Order.Latest,
    ];

    private readonly bool hasWindows;
    private readonly Solution solution;
    private readonly PatientTerms[] patients;
    private readonly Meter meter;
    private readonly Placer placer;
    private readonly Rng rng;
    private readonly Pile<int> trouble = new();
    private readonly Ruin ruin;
    private readonly Exchange exchange;
    private double[] keys = new double[64];
    private double troubleShare;

    public Mover(Solution solution, Meter meter, Placer placer, Rng rng)
    {
        (this.solution, this.meter, this.placer, this.rng) = (solution, meter, placer, rng);
        patients = solution.Model.Patients;
        hasWindows = Array.Exists(patients, patient => patient.HasWindow);
        ruin = new Ruin(solution, meter.Prices, rng);
        exchange = new Exchange(solution, ruin, rng);
    }

    /// <summary>Which of the waiting patients is put back first.</summary>
    private enum Order
    {
        Random,
        MostCare,
        Hardest,
        Furthest,
        Nearest,
        MostVisits,
        Earliest,
        Latest,
    }

    /// <summary>The patients around whom steps are made, beside those in trouble.</summary>
    public int[] Seeds { get; set; } = [];

    /// <summary>
    /// Leaves the step open for the caller to keep or undo. False where it must be undone: it breaks a rule, or its
    /// plain cost and the loss that it adds are sure to pass the limit.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Step(in Mark mark, double limit)
    {
        bool troubled = trouble.Count > 0 && rng.Chance(troubleShare);
        int seed = troubled ? trouble[rng.Below(trouble.Count)] : Seeds[rng.Below(Seeds.Length)];
        ruin.Begin(seed);
        bool rearranged = solution.CareOf(seed).Visits > 0 && Rearrange(seed);
        if (!rearranged || rng.Chance(ThenRuinChance))
        {
            ruin.Around(rng.Chance(troubled ? TroubleScatterChance : ScatterChance) ? Scatter(seed) : seed);
        }

        Span<int> waiting = ruin.Waiting.Items;
        if (!rearranged && !waiting.IsEmpty && rng.Chance(ForceChance)
            && !Force(patients[waiting[rng.Below(waiting.Length)]]))
        {
            return false;
        }

        placer.Shortlist.NoteFreed();
        if (meter.Prices.Idle > 0 && solution.Tours.Length > 0)
        {
            placer.Shortlist.Idlest = solution.Idleness.Draw(rng).Operator;
        }

        return (!solution.IsOutOfStep || !hasWindows || solution.Settle())
            && Recreate(waiting, mark, limit) && solution.Settle()
            && solution.Sums.Faults == 0 && (solution.HasLeeway || solution.Sums.Overload == 0);
    }

    /// <summary>Notes who needs attention most: those with a loss, and those on overloaded days.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LookForTrouble()
    {
        trouble.Clear();
        troubleShare = solution.Sums.Loss > 0 ? LossShare : OverloadShare;
        int[] all = solution.Sums.Loss > 0 ? solution.Patients : [];
        for (int left = all.Length, at = rng.Below(all.Length); left > 0 && trouble.Count < MostTrouble; left--)
        {
            at = at + 1 == all.Length ? 0 : at + 1;
            if (solution.HasLoss(patients[all[at]]))
            {
                trouble.Add(all[at]);
            }
        }

        for (int left = meter.Prices.Balance + meter.Prices.Idle > 0 && trouble.Count == 0 ? 8 : 0; left > 0; left--)
        {
            WorkingTour tour = meter.Prices.Idle > 0 && solution.Tours.Length > 0
                ? solution.Idleness.Draw(rng)
                : solution.TourOf(solution.Balance.Draw(rng), rng.Below(solution.Model.Days));
            if (tour.Count > 0 && NoteTroubleIn(tour))
            {
                troubleShare = BusiestShare;
            }
        }

        foreach (WorkingTour tour in solution.Sums.Overload > 0 ? solution.Tours : [])
        {
            if (tour.Totals.Room < 0)
            {
                NoteTroubleIn(tour);
            }
        }
    }

    /// <summary>Draws one of a tour's patients. False where they are fixed, or enough have been noted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool NoteTroubleIn(WorkingTour tour)
    {
        int patient = tour.NeedAt(rng.Below(tour.Count)).Patient;
        if (solution.CareOf(patient).IsFixed || trouble.Count >= MostTrouble)
        {
            return false;
        }

        trouble.Add(patient);
        return true;
    }

    /// <summary>
    /// Puts the waiting patients back one at a time, and gives up as soon as the limit is out of reach.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Recreate(Span<int> waiting, in Mark mark, double limit)
    {
        Sort(waiting);
        (long hoped, long unskipped) = (0, 0);
        foreach (int patient in waiting)
        {
            hoped += solution.MissedOf(patients[patient]);
            unskipped += solution.SkippedOf(patients[patient]);
        }

        // The fewer patients are left to fill idle time, the more a detour counts as doing so.
        int left = waiting.Length;
        double filling = meter.Prices.Idle > 0 ? rng.Unit() / 2 : 1;
        foreach (int patient in waiting)
        {
            meter.Filling = filling + ((1 - filling) / left--);
            placer.Shortlist.Former = ruin.FormerOf(patient);
            double most = limit - meter.LossSince(mark, hoped) + (meter.Prices.Fee * unskipped) + meter.Recoverable;
            unskipped -= solution.SkippedOf(patients[patient]);
            long missed = solution.MissedOf(patients[patient]);
            if ((meter.PlainCost > most && !solution.HasNoWay())
                || ((patients[patient].HasCourses || solution.Lacks(patients[patient]))
                    && !placer.Place(patients[patient], most)))
            {
                return false;
            }

            hoped -= missed;
        }

        return true;
    }

    /// <summary>Lets chance choose a patient's operator and days. False where the step must be given up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Force(PatientTerms patient)
    {
        int op = SomeOperatorNear(patient.Index);
        Pattern pattern = patient.Patterns is [] ? default : patient.Patterns[rng.Below(patient.Patterns.Length)];
        OperatorTerms terms = solution.Model.Operators[op];
        if (solution.CareOf(patient.Index).Visits > 0 || !terms.MayServe(patient))
        {
            return true;
        }

        if (!patient.IsPlain || solution.Model.Serve != ServePolicy.Patient)
        {
            placer.Shortlist.NoteFreed();
            placer.Shortlist.Former = Model.Nobody;
            return solution.Settle() && placer.Place(patient, asked: new Wish(op, rng.Chance(0.5) ? pattern.Slots : 0));
        }

        if (pattern.FallsWithin(terms.DayBits))
        {
            placer.Force(patient, op, pattern);
        }

        return true;
    }

    /// <summary>Frees room anywhere in two operators' weeks; returns a patient to go on ruining around.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Scatter(int seed)
    {
        bool isServed = solution.CareOf(seed).Visits > 0;
        if (!isServed)
        {
            ruin.Invite(seed);
        }

        ruin.Scatter(isServed ? ruin.AnyVisitOf(seed).Tour.Operator : SomeOperatorNear(seed));
        ruin.Scatter(SomeOperatorNear(seed));
        return ruin.Waiting.Count > 0 ? ruin.Waiting.Items[^1] : seed;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Rearrange(int seed)
    {
        double choice = rng.Unit();
        int op = solution.OperatorOf(seed);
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
            int days = rng.Chance(0.5) ? Pattern.AllDays : WeekdaysOf(patients[seed]);
            return exchange.Caseloads(op, SomeOperatorNear(seed), days);
        }

        if (choice < ToursShare)
        {
            int neighbour = SomeNeighbour(seed, 12);
            return solution.CareOf(neighbour).Visits > 0 && exchange.Tours(seed, neighbour, whole: rng.Chance(0.2));
        }

        if (choice < SplitShare)
        {
            return exchange.Split(seed);
        }

        ruin.WholeTour(seed);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int WeekdaysOf(PatientTerms patient) => !solution.Model.IsDated
        ? new Pattern(solution.CareOf(patient.Index).Slots).DayBits
        : solution.Model.Timeline.WeekdaysOf(patient.Roles[0].IsLoose
            ? 1UL << ruin.AnyVisitOf(patient.Index).Tour.Day
            : solution.Ledger.Made(ruin.AnyVisitOf(patient.Index).Need));

    /// <summary>At random, or those first who are hardest to place, furthest out, nearest in or earliest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sort(Span<int> waiting)
    {
        rng.Shuffle(waiting);
        Order[] rules = waiting.Length > 0 && patients[waiting[0]].HasWindow ? WindowOrders : Orders;
        Order rule = rules[rng.Below(rules.Length)];
        keys = keys.Length < waiting.Length ? new double[2 * waiting.Length] : keys;
        int someone = solution.Changed.IsEmpty ? solution.Operators[0] : solution.Changed[0].Operator;
        int someBase = solution.NodeOf(patients.Length + someone);
        for (int next = 0; next < waiting.Length && rule != Order.Random; next++)
        {
            PatientTerms patient = patients[waiting[next]];
            double key = rule switch
            {
                Order.MostCare => -patient.Service,
                Order.Hardest => -patient.Service * (patient.HasWindow ? 2 : 1) * patient.Skill * patient.Skill,
                Order.Furthest => -solution.Legs.Leg(solution.NodeOf(patient.Index), someBase),
                Order.Nearest => solution.Legs.Leg(solution.NodeOf(patient.Index), someBase),
                Order.Earliest => patient.Needs[0].Opens,
                Order.Latest => -patient.Needs[0].Opens,
                _ => -patient.Visits,
            };
            int at = next;
            for (; at > 0 && keys[at - 1] > key; at--)
            {
                (keys[at], waiting[at]) = (keys[at - 1], waiting[at - 1]);
            }

            (keys[at], waiting[at]) = (key, patient.Index);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SomeNeighbour(int patient, int nearest)
    {
        int[] neighbours = solution.NeighboursOf(patient);
        return neighbours.Length == 0 ? patient : neighbours[rng.Below(Math.Min(nearest, neighbours.Length))];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SomeOperatorNear(int patient)
    {
        int op = solution.OperatorOf(SomeNeighbour(patient, 40));
        return op == Model.Nobody || rng.Chance(0.4) ? solution.Operators[rng.Below(solution.Operators.Length)] : op;
    }
}
