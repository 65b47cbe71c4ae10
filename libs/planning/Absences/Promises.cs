namespace Hhc.Planning.Absences;

/// <summary>
/// Settles what each visit's people expect. A cover that was told stands while its cause does, and with it the times
/// of the tours that it touches. Everyone else follows the standing week, as it is now.
/// </summary>
internal static class Promises
{
    public static void Keep(
        Agenda agenda, DueVisit[] due, Dictionary<DueVisit, Booking> before, Tour[] usual, Plan? told)
    {
        HashSet<(string, int)> madeRoom =
        [
            .. (told?.Cover!.Covered ?? []).Where(visit => visit.Reason == CoverReasons.Room)
                .Select(visit => (visit.Patient, visit.Need)),
        ];
        DueVisit[] moved =
            [.. due.Where(visit => !visit.IsFinished && visit.Told is { } op && op != visit.Usual!.Operator)];
        foreach (DueVisit visit in moved)
        {
            visit.IsPromised = agenda.LacksOperator(visit) || visit.Usual!.Start < agenda.Now;
        }

        HashSet<string> touched = Touched(agenda, due);
        foreach (DueVisit visit in moved.Where(visit => madeRoom.Contains((visit.Patient.Id, visit.Index))))
        {
            visit.IsPromised |= touched.Contains(visit.Usual!.Operator);
        }

        // A delay can pass from tour to tour along linked visits.
        touched = Touched(agenda, due);
        touched.UnionWith(touched.Count == 0 ? [] : told?.Cover!.Retimed.Select(one => one.Operator ?? "") ?? []);
        foreach (DueVisit visit in due.Where(visit => !visit.IsFinished && visit.Told is not null))
        {
            bool stays = visit.IsPromised || (visit.Told == visit.Usual!.Operator && touched.Contains(visit.Told!));
            visit.Expected = stays ? before[visit] : visit.Usual!;
        }

        foreach (Duty duty in agenda.Duties)
        {
            IEnumerable<Tour> tours = touched.Contains(duty.Id) ? told?.Tours ?? usual : usual;
            duty.Expected = tours.FirstOrDefault(tour => tour.Operator == duty.Id);
        }
    }

    /// <summary>The operators who are away, under way, covering, or sharing a patient with one who is.</summary>
    private static HashSet<string> Touched(Agenda agenda, DueVisit[] due)
    {
        HashSet<string> away = [.. agenda.Duties.Where(duty => duty.Away.Length > 0).Select(duty => duty.Id)];
        return
        [
            .. away,
            .. due.Where(visit => visit.IsPromised || visit.IsFinished || away.Contains(visit.Told ?? ""))
                .SelectMany(visit => visit.Others.Append(visit)).Select(visit => visit.Told).OfType<string>(),
        ];
    }
}
