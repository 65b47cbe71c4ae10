using static Hhc.Planning.Checking.Audit;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Checking;

/// <summary>How a patient's visits of one day lie to each other: together, in order, or apart.</summary>
internal static class SameDayCheck
{
    public static void Run(Audit audit, PatientRecord record)
    {
        Patient patient = record.Patient;

        // With one visit a day and none linked, a second already breaks a standing week's pattern.
        if (!audit.IsDated && patient.VisitsPerDay == 1 && patient.Needs.All(need => need.Link is null))
        {
            return;
        }

        // So does a need's second visit on a day, and leaving those out bounds the pairs.
        foreach (IGrouping<PlanDay, Visit> day in record.Visits.GroupBy(visit => visit.Day))
        {
            Visit[] visits = [.. day.DistinctBy(visit => (visit.Need, visit.Due)).OrderBy(visit => visit.Need)];
            for (int later = 1; later < visits.Length; later++)
            {
                for (int earlier = 0; earlier < later; earlier++)
                {
                    if (!(visits[earlier].IsFact && visits[later].IsFact)
                        && Fault(patient.Needs, visits[earlier], visits[later]) is var (rule, what))
                    {
                        audit.Report(patient.Id, rule, $"on {day.Key}: {what}", visits[later]);
                    }
                }
            }
        }
    }

    /// <summary>The need at the head of a need's chain of links.</summary>
    public static int Head(IReadOnlyList<Need> needs, int index) =>
        needs[index].Link is { } link ? Head(needs, link) : index;

    private static int Joined(IReadOnlyList<Need> needs, int index) =>
        needs[index].With is { } other ? Joined(needs, other) : index;

    private static (string Rule, string What)? Fault(IReadOnlyList<Need> needs, Visit first, Visit second)
    {
        Need need = needs[second.Need];
        double apart = second.Start - first.Start;
        if (Head(needs, first.Need) != Head(needs, second.Need) || first.Due != second.Due)
        {
            return apart >= needs[first.Need].Minutes - Slack || -apart >= need.Minutes - Slack
                ? null
                : (Rules.Overlap, $"need {first.Need} at {Time(first.Start)} and need {second.Need} at "
                    + $"{Time(second.Start)} overlap.");
        }

        if (Joined(needs, first.Need) == Joined(needs, second.Need) && first.Operator.Id == second.Operator.Id)
        {
            return (Rules.Together, $"needs {first.Need} and {second.Need} take two carers, but operator "
                + $"{Quote(first.Operator.Id)} has both.");
        }

        if (need.With == first.Need && !(Math.Abs(apart) <= Slack))
        {
            return (Rules.Together, $"needs {first.Need} and {second.Need} must start together, but start at "
                + $"{Time(first.Start)} and {Time(second.Start)}.");
        }

        (double least, double most) = need.Gap ?? new Window(needs[first.Need].Minutes, double.PositiveInfinity);
        if (need.After == first.Need && !(apart >= least - Slack && apart <= most + Slack))
        {
            string gap = double.IsFinite(most) ? $"{Number(least)} to {Number(most)}" : $"at least {Number(least)}";
            return (Rules.Order, $"need {second.Need} must start {gap} minutes after need {first.Need}, but starts "
                + $"{Number(Math.Abs(apart))} {(apart < 0 ? "before" : "after")} it.");
        }

        return null;
    }
}
