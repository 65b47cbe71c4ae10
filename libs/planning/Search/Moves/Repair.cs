namespace Hhc.Planning.Search;

/// <summary>Turns any schedule into a lawful one.</summary>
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
