namespace Hhc.Planning.Search;

/// <summary>Turns any schedule into a lawful one, and fills it greedily. An empty one becomes the first plan.</summary>
internal static class Repair
{
    /// <summary>Takes patients out until every tour can be driven and is within capacity.</summary>
    public static void Shed(Schedule schedule)
    {
        // Without the triangle inequality, taking a patient out can break another of that patient's tours.
        while (Array.Find(schedule.Tours, tour => !tour.IsDrivable || tour.Totals.Room < 0) is { } tour)
        {
            schedule.Remove(LeastMissed(schedule, tour));
            schedule.Keep();
        }
    }

    /// <summary>Takes in every waiting patient who fits, hardest first.</summary>
    public static void Fill(Schedule schedule, Rng rng, double width)
    {
        foreach (WorkingTour tour in schedule.Tours)
        {
            tour.OverloadPrice = schedule.Prices.ForbiddenOverload;
        }

        PatientTerms[] patients = schedule.Region.Patients;
        int[] waiting = [.. Enumerable.Range(0, patients.Length).Where(patient => !schedule.IsAssigned(patient))];
        rng.Shuffle<int>(waiting);
        var recreate = new Recreate(schedule, rng);
        foreach (int patient in waiting.OrderByDescending(patient => Hardness(patients[patient])))
        {
            schedule.Reprice(width, schedule.Prices.CareUtilization);
            recreate.InsertAnywhere(patient);
            schedule.Keep();
        }
    }

    private static (long Promised, bool Pinned, int Skill, int Visits) Hardness(PatientTerms patient) =>
        (patient.Commitment.LossPerMissedVisit, patient.Pin != PatientTerms.Nobody, patient.Skill, patient.Visits);

    /// <summary>Of those whose leaving mends the tour, or else of all, the patient with the fewest visits.</summary>
    private static int LeastMissed(Schedule schedule, WorkingTour tour)
    {
        int chosen = 0;
        (bool Broken, long Loss, long Load) least = (true, long.MaxValue, 0);

        // On a very long tour, trying a sample is enough.
        for (int position = 0; position < tour.Count; position += 1 + (tour.Count / 64))
        {
            int patient = tour.Visits[position].Node;
            schedule.RemoveStop(tour, position);
            bool broken = !tour.IsDrivable || tour.Totals.Room < 0;
            var outcome = (broken, schedule.Region.Patients[patient].LossIfMissed, -tour.Totals.Room);
            schedule.Undo();
            if (outcome.CompareTo(least) < 0)
            {
                (chosen, least) = (patient, outcome);
            }
        }

        return chosen;
    }
}
