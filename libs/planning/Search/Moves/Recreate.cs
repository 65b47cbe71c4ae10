using System.Runtime.CompilerServices;
using Hhc.Planning.Patterns;

namespace Hhc.Planning.Search;

/// <summary>Puts waiting patients back one at a time, each with the operator and pattern that cost least.</summary>
internal sealed class Recreate(Schedule schedule, Rng rng)
{
    private readonly Region region = schedule.Region;
    private readonly Pricer pricer = new(schedule, rng);
    private readonly Shortlist shortlist = new(schedule, rng);
    private readonly double[] keys = new double[schedule.Region.Patients.Length];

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
            if (schedule.PlainCost - (schedule.Prices.Loss * loss) > costLimit && schedule.IsDrivable())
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Insert(int patient, bool everyone)
    {
        PatientTerms terms = region.Patients[patient];
        ReadOnlySpan<LegPair> row = region.Legs.RowOf(patient);
        Placement best = Placement.Under(schedule.Prices.Loss * terms.LossIfMissed);
        int firstPattern = rng.Below(terms.Patterns.Length);
        shortlist.Clear();
        int asked = 0;
        if (!everyone)
        {
            shortlist.AddLikely(patient);
            Ask(ref best, patient, ref asked, row, firstPattern);
        }

        if (!best.IsFound)
        {
            shortlist.AddEveryone();
            Ask(ref best, patient, ref asked, row, firstPattern);
        }

        if (best.IsFound)
        {
            schedule.Place(patient, best);
        }
    }

    /// <summary>Prices the patient with the operators on the shortlist who have not been asked yet.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Ask(ref Placement best, int patient, ref int asked, ReadOnlySpan<LegPair> row, int firstPattern)
    {
        PatientTerms terms = region.Patients[patient];
        foreach (int op in shortlist.Operators[asked..])
        {
            if (region.Operators[op].MayServe(terms))
            {
                pricer.Improve(ref best, patient, op, row, firstPattern);
            }
        }

        asked = shortlist.Operators.Length;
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
