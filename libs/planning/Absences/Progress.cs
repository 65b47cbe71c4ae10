namespace Hhc.Planning.Absences;

/// <summary>Tells which of a date's visits are finished: by the tours reported, and otherwise by the clock.</summary>
internal static class Progress
{
    /// <param name="agenda">The date.</param>
    /// <param name="told">What people were last told.</param>
    /// <param name="reports">The completed tours of the date.</param>
    public static void Mark(Agenda agenda, Dictionary<DueVisit, Booking> told, IEnumerable<CompletedTour> reports)
    {
        ILookup<string, string?> reported = reports.DistinctBy(tour => tour.Id)
            .SelectMany(tour => tour.Stops, (tour, stop) => (tour.Operator, stop.Patient))
            .ToLookup(made => made.Operator, made => made.Patient);
        foreach (IGrouping<string, DueVisit> tour in
            told.Keys.OrderBy(visit => told[visit].Start).GroupBy(visit => told[visit].Operator))
        {
            // A report that names all its patients also says which visits were not made.
            List<string?> named = [.. reported[tour.Key]];
            bool isWhole = named.Count > 0 && !named.Contains(null);
            foreach (DueVisit visit in agenda.DutyOf(tour.Key) is null ? [] : tour.ToList())
            {
                visit.Told = tour.Key;
                visit.IsFinished = named.Remove(visit.Patient.Id) || (!isWhole && HasBegun(visit));
                visit.Expected = visit.IsFinished ? told[visit] : visit.Expected;
            }
        }

        // A visit for two carers has not begun where one of them was away.
        bool HasBegun(DueVisit visit) => told[visit].Start < agenda.Now
            && visit.Others.Where(other => other.Team == visit.Team).Append(visit).All(WereThere);

        bool WereThere(DueVisit visit) => told.TryGetValue(visit, out Booking? booking)
            && agenda.DutyOf(booking.Operator) is { } duty
            && !duty.Away.Concat(visit.PatientAway).Any(away => DatedProblem.Clashes(away, booking.Start, 0));
    }
}
