using Hhc.Planning.Calendars;

namespace Hhc.Planning.Engine;

/// <summary>
/// Turns any tours into lawful ones, by taking out patients, or single visits where they have courses.
/// </summary>
internal static class Repair
{
    /// <summary>As much of some tours as is lawful. They may be out of step, out of order or overfull.</summary>
    /// <param name="given">The tours; their totals are not trusted.</param>
    /// <param name="mend">Tried on each broken tour before anyone is taken out of it.</param>
    public static Snapshot Lawful(Snapshot given, Action<Solution, WorkingTour>? mend = null)
    {
        var solution = new Solution(given.Model);
        FrozenTour[] tours = [.. given.Tours.Select(tour => tour with { Totals = null })];
        while (true)
        {
            var snapshot = new Snapshot(given.Model, tours);
            if (solution.Load(snapshot, Part.Whole(snapshot)))
            {
                Array.ForEach(Array.FindAll(solution.Tours, IsBroken), tour => mend?.Invoke(solution, tour));
                foreach (int patient in given.Model.HasCourses ? solution.Patients : [])
                {
                    Conform(solution, given.Model.Patients[patient]);
                }

                if (solution.Settle() && Shed(solution, mayUnpin: true))
                {
                    return solution.ToSnapshot();
                }
            }

            tours = Untangled(given.Model, tours, solution.Culprit!);
        }
    }

    /// <summary>
    /// Takes patients out of a settled solution until it is lawful. False where a tour cannot be mended without moving
    /// a fixed patient or tangling others. Where it may, it takes out a pinned visit when no other is left to go.
    /// </summary>
    public static bool Shed(Solution solution, bool mayUnpin = false)
    {
        solution.Keep();

        // Without the triangle inequality, taking a patient out can break another of that patient's tours.
        while (!solution.Sums.IsLawful)
        {
            WorkingTour tour = Array.Find(solution.Tours, IsBroken)
                ?? solution.Tours.Where(each => each.Count > 0 && solution.WeekRoomOf(each) < 0).MaxBy(each => each.Day)
                ?? throw new InvalidOperationException("A patient's visits break a rule that spans days.");
            if (LeastMissed(solution, tour, mayUnpin) is not { } need)
            {
                solution.Culprit = tour;
                return false;
            }

            TakeOut(solution, need, tour.Day);
            solution.Settle();
            solution.Keep();
        }

        return true;
    }

    private static bool IsBroken(WorkingTour tour) => tour.Totals.Timing.Fault > 0 || tour.Totals.Room < 0;

    private static void Conform(Solution solution, PatientTerms patient)
    {
        if (patient.HasCourses)
        {
            Upkeep.Conform(solution, patient);
        }
    }

    private static void TakeOut(Solution solution, NeedTerms need, int day)
    {
        PatientTerms patient = solution.Model.Patients[need.Patient];
        if (patient.HasCourses)
        {
            solution.Remove(need, day);
            Upkeep.Conform(solution, patient);
        }
        else
        {
            solution.Remove(patient);
        }
    }

    /// <summary>
    /// The visit that loses least, of those whose leaving mends the tour, or else of all. One that is pinned comes
    /// after those that are not, unless it fails even alone.
    /// </summary>
    private static NeedTerms? LeastMissed(Solution solution, WorkingTour tour, bool mayUnpin)
    {
        if (mayUnpin && PinnedCulprit(solution, tour) is { } culprit)
        {
            return culprit;
        }

        NeedTerms? chosen = null;
        (bool Pinned, bool Broken, long Loss, bool Innocent, long Load) least = (true, true, long.MaxValue, true, 0);
        int fault = tour.Totals.Timing.Fault;

        // On a very long tour, trying a sample is enough.
        for (int position = 0; position < tour.Count; position += 1 + (tour.Count / 64))
        {
            NeedTerms need = tour.NeedAt(position);
            PatientTerms patient = solution.Model.Patients[need.Patient];
            if (solution.CareOf(patient.Index).IsFixed || (need.IsPinnedOn(tour.Day) && !mayUnpin))
            {
                continue;
            }

            Mark mark = solution.Mark();
            TakeOut(solution, need, tour.Day);
            bool settled = solution.Settle();
            long loss = patient.HasCourses ? LossOf(need, tour.Day) : patient.LossIfMissed;
            var outcome = (need.IsPinnedOn(tour.Day), IsBroken(tour), loss,
                fault > 0 && position != fault - 1, -tour.Totals.Room);
            solution.RollBack(mark);
            (chosen, least) = settled && outcome.CompareTo(least) < 0 ? (need, outcome) : (chosen, least);
        }

        return chosen;
    }

    /// <summary>A lock outweighs any priority.</summary>
    private static long LossOf(NeedTerms need, int day) =>
        Bits.Has(need.Course!.Locked, day) ? int.MaxValue : need.Weight * need.MissLoss;

    /// <summary>The visit to take out of a tour whose pinned visits do not fit even by themselves; else null.</summary>
    private static NeedTerms? PinnedCulprit(Solution solution, WorkingTour tour)
    {
        NeedTerms[] needs = [.. Enumerable.Range(0, tour.Count).Select(tour.NeedAt)];
        NeedTerms[] free = Array.FindAll(needs, need => !need.IsPinnedOn(tour.Day));
        if (free.Length == 0 || free.Length == needs.Length)
        {
            return null;
        }

        Mark mark = solution.Mark();
        Array.ForEach(free, need => solution.Remove(need, tour.Day));
        NeedTerms? culprit = solution.Settle() && IsBroken(tour) ? LeastMissed(solution, tour, true) : null;
        solution.RollBack(mark);
        return culprit;
    }

    /// <summary>
    /// Forgets the times that the tours came with or, where there are none, one patient of the culprit's.
    /// </summary>
    private static FrozenTour[] Untangled(Model model, FrozenTour[] tours, WorkingTour culprit)
    {
        bool IsThatDay(int shift) => model.Shifts[shift].Day == culprit.Day;
        if (tours.Where((_, shift) => IsThatDay(shift)).Any(tour => tour.Floors is not null))
        {
            return [.. tours.Select((tour, shift) => IsThatDay(shift) ? tour with { Floors = null } : tour)];
        }

        NeedTerms[] needs = [.. tours[culprit.Index].Needs.Select(need => model.Needs[need])];
        int fault = culprit.Totals.Timing.Fault;
        NeedTerms blamed = fault > 0
            ? needs[Math.Min(fault, needs.Length) - 1]
            : Array.FindLast(needs, need => need.IsTied) ?? needs[^1];
        return
        [
            .. tours.Select((tour, shift) => blamed.Course is null
                ? tour.Without(need => model.Needs[need].Patient == blamed.Patient)
                : tour.Without(need => need == blamed.Number && IsThatDay(shift))),
        ];
    }
}
