using Hhc.Planning.Validation;
using static Hhc.Planning.Checking.Audit;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Checking;

/// <summary>How the times of a patient's visits on different days lie to each other.</summary>
internal static class TimesCheck
{
    public static void Run(Audit audit, PatientRecord record)
    {
        CheckNights(audit, record);
        foreach ((int index, Need need) in record.Patient.Needs.Index())
        {
            if ((need.Steady ?? audit.Problem.Policy.Steady) is { } most
                && record.Visits.FindAll(visit => visit.Need == index && !visit.IsHeld) is [_, _, ..] own
                && (own.MinBy(visit => visit.Start)!, own.MaxBy(visit => visit.Start)!) is var (early, late)
                && late.Start - early.Start > most + Slack)
            {
                audit.Report(record.Patient.Id, Rules.Steady, $"gets need {index} at {Time(early.Start)} on "
                    + $"{early.Day} and at {Time(late.Start)} on {late.Day}; its starts may differ by at most "
                    + $"{Number(most)} minutes.");
            }
        }
    }

    /// <summary>Whether what runs past midnight meets what a later day holds.</summary>
    private static void CheckNights(Audit audit, PatientRecord record)
    {
        double End(Visit visit) => visit.Start + record.Patient.Needs[visit.Need].Minutes;

        // A need's second visit on a day already breaks the pattern, and leaving those out bounds the pairs.
        IEnumerable<Visit> visits = record.Visits.DistinctBy(visit => (visit.Need, visit.Day));
        foreach (Visit late in visits.Where(visit => End(visit) > Limits.DayMinutes))
        {
            foreach (Visit next in visits.Where(next => !(late.IsFact && next.IsFact)))
            {
                double apart = late.Day.DaysUntil(next.Day) * Limits.DayMinutes;
                if (apart > 0 && End(late) > next.Start + apart + Slack && late.Start < End(next) + apart - Slack)
                {
                    audit.Report(record.Patient.Id, Rules.Overlap, $"has need {late.Need} on {late.Day} until "
                        + $"{Time(End(late))}, which overlaps need {next.Need} on {next.Day} at {Time(next.Start)}.",
                        next);
                }
            }
        }
    }
}
