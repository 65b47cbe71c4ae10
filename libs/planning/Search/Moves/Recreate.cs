using System.Runtime.CompilerServices;
using Hhc.Planning.Patterns;

namespace Hhc.Planning.Search;

/// <summary>Puts waiting patients back one at a time, each with the operator and pattern that cost least.</summary>
internal sealed class Recreate(Schedule schedule, Rng rng)
{
    private static readonly int NearOperators = (int)Tune.P("NO", 6);
    private static readonly int NearPatients = (int)Tune.P("NP", 30);
    private static readonly int FewOperators = (int)Tune.P("FO", 6);
    private static readonly int Strangers = (int)Tune.P("ST", 1);

    private readonly Region region = schedule.Region;
    private readonly Pricer pricer = new(schedule, rng);
    private readonly long[] askedAt = new long[schedule.Region.Operators.Length];
    private readonly double[] keys = new double[schedule.Region.Patients.Length];
    private long asking;

    /// <summary>Gives up, and returns false, as soon as the cost is sure to pass the limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Run(Span<int> waiting, double costLimit)
    {
        pricer.Blinks = true;
        Order(waiting);
        long loss = 0;
        foreach (int patient in waiting)
        {
            loss += region.Patients[patient].LossIfMissed;
        }

        foreach (int patient in waiting)
        {
            loss -= region.Patients[patient].LossIfMissed;
            Insert(patient, everyone: false);
            if (schedule.PlainCost - (schedule.Prices.Loss * loss) > costLimit && AreDrivable())
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Takes one patient in at the best place with any operator, if there is one.</summary>
    public void InsertAnywhere(int patient)
    {
        pricer.Blinks = false;
        Insert(patient, everyone: true);
    }

    /// <summary>
    /// Takes a patient in on any days of an operator, whatever it costs and even if it cannot be driven. Cheapest
    /// insertion never opens a new day or builds a tour that only works as a whole; this lets the others follow.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Force(int patient, int op)
    {
        PatientTerms terms = region.Patients[patient];
        Pattern pattern = terms.Patterns[rng.Below(terms.Patterns.Length)];
        if (!region.Operators[op].MayServe(terms) || !pattern.FallsWithin(region.Operators[op].DayBits))
        {
            return false;
        }

        var placement = new Placement { Operator = op, Pattern = pattern };
        ReadOnlySpan<LegPair> row = region.Legs.RowOf(patient);
        foreach (int slot in pattern)
        {
            WorkingTour tour = schedule.TourOf(op, Pattern.DayOf(slot));
            int position = tour.BestPosition(row, patient, terms.Needs[Pattern.NeedOf(slot)], WorkingTour.NoPosition);
            placement.Positions[tour.Day] = position == WorkingTour.NoPosition ? rng.Below(tour.Count + 1) : position;
        }

        schedule.Place(patient, placement);
        return true;
    }

    /// <summary>Whether the tours that this step changed can all be driven.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool AreDrivable()
    {
        foreach (WorkingTour tour in schedule.ChangedTours)
        {
            if (!tour.IsDrivable)
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Insert(int patient, bool everyone)
    {
        PatientTerms terms = region.Patients[patient];
        ReadOnlySpan<LegPair> row = region.Legs.RowOf(patient);
        Placement best = Placement.Under(schedule.Prices.Loss * terms.LossIfMissed);
        int firstPattern = rng.Below(terms.Patterns.Length);
        int operators = askedAt.Length;
        asking++;
        if (!everyone && operators > FewOperators)
        {
            int[] neighbours = region.NeighboursOf(patient);
            for (int rank = 0, asked = 0; rank < neighbours.Length && rank < NearPatients && asked < NearOperators; rank++)
            {
                int op = schedule.OperatorOf(neighbours[rank]);
                asked += op != PatientTerms.Nobody && Ask(ref best, patient, op, row, firstPattern) ? 1 : 0;
            }

            foreach ((int op, _, _) in schedule.ChangedOperators)
            {
                Ask(ref best, patient, op, row, firstPattern);
            }

            for (int stranger = 0; stranger < Strangers; stranger++)
            {
                Ask(ref best, patient, rng.Below(operators), row, firstPattern);
            }
        }

        if (!best.IsFound)
        {
            for (int left = operators, op = rng.Below(operators); left > 0; left--, op++)
            {
                op = op == operators ? 0 : op;
                Ask(ref best, patient, op, row, firstPattern);
            }
        }

        if (best.IsFound)
        {
            schedule.Place(patient, best);
        }
    }

    /// <summary>Prices the patient with an operator who may serve them, and who has not been asked yet.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Ask(ref Placement best, int patient, int op, ReadOnlySpan<LegPair> row, int firstPattern)
    {
        if (askedAt[op] == asking)
        {
            return false;
        }

        askedAt[op] = asking;
        if (!region.Operators[op].MayServe(region.Patients[patient]))
        {
            return false;
        }

        pricer.Improve(ref best, patient, op, row, firstPattern);
        return true;
    }

    /// <summary>At random, or those first who are hardest to place, furthest out or nearest in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Order(Span<int> waiting)
    {
        rng.Shuffle(waiting);
        int rule = rng.Below(11);
        if (rule < 4)
        {
            return;
        }

        int someBase = region.BaseOf(schedule.ChangedOperators.IsEmpty ? 0 : schedule.ChangedOperators[0].Operator);
        for (int next = 0; next < waiting.Length; next++)
        {
            int patient = waiting[next];
            PatientTerms terms = region.Patients[patient];
            double key = rule switch
            {
                < 6 => -terms.Service,
                < 8 => -terms.Service * (terms.HasWindow ? 2 : 1) * terms.Skill * terms.Skill,
                < 10 => -region.Legs.Leg(patient, someBase),
                _ => region.Legs.Leg(patient, someBase),
            };

            int at = next;
            for (; at > 0 && keys[at - 1] > key; at--)
            {
                keys[at] = keys[at - 1];
                waiting[at] = waiting[at - 1];
            }

            keys[at] = key;
            waiting[at] = patient;
        }
    }
}
