namespace Hhc.Planning.Absences;

/// <summary>
/// Settles what each visit's people expect. A cover that was told stands while its cause does, and with it the times
/// of the tours that it touches. Everyone else follows the standing week, as it is now.
/// </summary>
internal static class Promises
{
    /// <param name="agenda">The date.</param>
    /// <param name="due">Its visits, of which those that are finished are settled already.</param>
    /// <param name="before">What was last told of each.</param>
    /// <param name="usual">The day's tours in the standing week.</param>
    /// <param name="told">The date's last plan, if it had one.</param>
    public static void Keep(
        Agenda agenda, DueVisit[] due, Dictionary<DueVisit, Booking> before, Tour[] usual, Plan? told)
    {
        // Which absence a move for room or a delay came from cannot be told, so they stand while any does.
        bool isUpset = agenda.Duties.Any(duty => duty.Away.Length > 0)
            || due.Any(visit => visit.PatientAway.Length > 0 || visit.IsFinished);
        Cover? knockOn = isUpset ? told?.Cover : null;
        HashSet<(string, int, string?)> madeRoom =
        [
            .. (knockOn?.Covered ?? []).Where(visit => visit.Reason == CoverReasons.Room)
                .Select(visit => (visit.Patient, visit.Need, visit.UsualOperator)),
        ];
        DueVisit[] open = [.. due.Where(visit => !visit.IsFinished && visit.Told is not null)];
        foreach (DueVisit visit in open.Where(visit => visit.Told != visit.Usual!.Operator))
        {
            visit.IsPromised = agenda.LacksOperator(visit) || visit.Usual!.Start < agenda.Now
                || madeRoom.Contains((visit.Patient.Id, visit.Index, visit.Usual!.Operator));
        }

        HashSet<string?> touched =
        [
            .. agenda.Duties.Where(duty => duty.Away.Length > 0).Select(duty => duty.Id),
            .. (knockOn?.Retimed ?? []).Select(visit => visit.Operator),
            .. due.Where(visit => visit.IsPromised || visit.IsFinished)
                .SelectMany(visit => visit.Others.Append(visit)).Select(visit => visit.Told),
        ];
        foreach (DueVisit visit in open)
        {
            bool stays = visit.IsPromised || (visit.Told == visit.Usual!.Operator && touched.Contains(visit.Told));
            visit.Expected = stays ? before[visit] : visit.Usual!;
        }

        foreach (Duty duty in agenda.Duties)
        {
            IEnumerable<Tour> tours = touched.Contains(duty.Id) ? told?.Tours ?? usual : usual;
            duty.Expected = tours.FirstOrDefault(tour => tour.Operator == duty.Id);
        }
    }
}
