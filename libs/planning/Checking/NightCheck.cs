using Hhc.Planning.Validation;
using static Hhc.Planning.Checking.Audit;

namespace Hhc.Planning.Checking;

/// <summary>Whether what runs past midnight meets what a later day holds. Monday follows Sunday.</summary>
internal static class NightCheck
{
    public static void Run(Audit audit, OperatorRecord record)
    {
        foreach ((Tour tour, Window hours) in record.Outings)
        {
            foreach ((Tour next, Window nextHours) in record.Outings)
            {
                if (Overlap(tour.Day, hours, next.Day, nextHours))
                {
                    audit.Report(tour, Rules.Overlap, $"back at {Time(hours.To)}, after having to leave for the tour "
                        + $"of {next.Day} at {Time(nextHours.From)} on that day.");
                }
            }
        }
    }

    public static void Run(Audit audit, PatientRecord record)
    {
        Window HoursOf(Visit visit) => new(visit.Start, visit.Start + record.Patient.Needs[visit.Need].Minutes);

        // A need's second visit on a day already breaks the pattern, and leaving those out bounds the pairs.
        IEnumerable<Visit> visits = record.Visits.DistinctBy(visit => (visit.Need, visit.Day));
        foreach (Visit late in visits.Where(visit => HoursOf(visit).To > Limits.DayMinutes))
        {
            foreach (Visit next in visits.Where(next => Overlap(late.Day, HoursOf(late), next.Day, HoursOf(next))))
            {
                audit.Report(record.Patient.Id, Rules.Overlap, $"has need {late.Need} on {late.Day} until "
                    + $"{Time(HoursOf(late).To)}, which overlaps need {next.Need} on {next.Day} at {Time(next.Start)}.",
                    next.Operator.Id, next.Day);
            }
        }
    }

    private static bool Overlap(Weekday day, Window hours, Weekday laterDay, Window later)
    {
        double apart = (laterDay - day + 7) % 7 * Limits.DayMinutes;
        return apart > 0 && hours.To > later.From + apart + Slack && hours.From < later.To + apart - Slack;
    }
}
