namespace Hhc.Planning.Engine;

/// <summary>Turns any tours into lawful ones, by taking patients out.</summary>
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
                if (Shed(solution))
                {
                    return solution.ToSnapshot();
                }
            }

            tours = Untangled(given.Model, tours, solution.Culprit!);
        }
    }

    /// <summary>
    /// Takes patients out of a settled solution until it is lawful. False where a tour cannot be mended without moving
    /// a fixed patient or tangling others.
    /// </summary>
    public static bool Shed(Solution solution)
    {
        // Without the triangle inequality, taking a patient out can break another of that patient's tours.
        while (!solution.Sums.IsLawful)
        {
            WorkingTour tour = Array.Find(solution.Tours, IsBroken)!;
            if (LeastMissed(solution, tour) is not { } patient)
            {
                solution.Culprit = tour;
                return false;
            }

            solution.Remove(patient);
            solution.Settle();
            solution.Keep();
        }

        return true;
    }

    private static bool IsBroken(WorkingTour tour) => tour.Totals.Timing.Fault > 0 || tour.Totals.Room < 0;

    /// <summary>Of those whose leaving mends the tour, or else of all, the patient whose loss is least.</summary>
    private static PatientTerms? LeastMissed(Solution solution, WorkingTour tour)
    {
        PatientTerms? chosen = null;
        (bool Broken, long Loss, bool Innocent, long Load) least = (true, long.MaxValue, true, 0);
        int fault = tour.Totals.Timing.Fault;

        // On a very long tour, trying a sample is enough.
        for (int position = 0; position < tour.Count; position += 1 + (tour.Count / 64))
        {
            PatientTerms patient = solution.Model.Patients[tour.NeedAt(position).Patient];
            if (solution.CareOf(patient.Index).IsFixed)
            {
                continue;
            }

            Mark mark = solution.Mark();
            solution.Remove(patient);
            bool settled = solution.Settle();
            var outcome = (IsBroken(tour), patient.LossIfMissed, fault > 0 && position != fault - 1, -tour.Totals.Room);
            solution.RollBack(mark);
            (chosen, least) = settled && outcome.CompareTo(least) < 0 ? (patient, outcome) : (chosen, least);
        }

        return chosen;
    }

    /// <summary>
    /// Forgets the times that the tours came with or, where there are none, one patient of the culprit's.
    /// </summary>
    private static FrozenTour[] Untangled(Model model, FrozenTour[] tours, WorkingTour culprit)
    {
        if (tours.Where((_, shift) => shift % Model.Days == culprit.Day).Any(tour => tour.Floors is not null))
        {
            return
            [
                .. tours.Select((tour, shift) => shift % Model.Days == culprit.Day ? new FrozenTour(tour.Needs) : tour),
            ];
        }

        NeedTerms[] needs = [.. tours[culprit.Index].Needs.Select(need => model.Needs[need])];
        int fault = culprit.Totals.Timing.Fault;
        NeedTerms blamed = fault > 0
            ? needs[Math.Min(fault, needs.Length) - 1]
            : Array.FindLast(needs, need => need.IsTied) ?? needs[^1];
        int patient = blamed.Patient;
        return [.. tours.Select(tour => tour.Without(need => model.Needs[need].Patient == patient))];
    }
}
