using Hhc.Planning.Validation;
using static Hhc.Planning.Checking.Audit;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Checking;

/// <summary>The rules between an operator's tours: no overlap, rest between days, and the week's capacity.</summary>
internal static class WorkingTimeCheck
{
    /// <summary>Neither a tour nor the rest after it reaches further.</summary>
    private const int MostDaysApart = 6;

    public static void Run(Audit audit, OperatorRecord record)
    {
        ILookup<int, Outing> weeks = record.Outings.ToLookup(outing => outing.Day.Week);
        bool IsForced(Outing outing, string rule) => weeks[outing.Day.Week].Any(one => one.Tour.Overrides(rule));

        Outing[] outings = [.. record.Outings.OrderBy(outing => outing.Day.Date).ThenBy(outing => outing.Day.Day)
            .ThenBy(outing => outing.Hours.From)];
        for (int first = 0; first < outings.Length; first++)
        {
            // As the standing week repeats, its first tours follow its last.
            for (int step = 1; step < outings.Length - (audit.IsDated ? first : 0); step++)
            {
                (Outing outing, Outing next) = (outings[first], outings[(first + step) % outings.Length]);
                int days = outing.Day.DaysUntil(next.Day);
                if (days > MostDaysApart || (days == 0 && first + step >= outings.Length))
                {
                    break;
                }

                if (Fault(record.Operator, outing, next, days) is var (rule, what)
                    && !IsForced(outing, rule) && !IsForced(next, rule))
                {
                    audit.Report(outing.Tour, rule, what);
                }
            }
        }

        foreach (IGrouping<int, Outing> week in record.Operator.WeeklyCapacity is null ? [] : weeks.ToArray())
        {
            double most = record.Operator.WeeklyCapacity!.Value;
            double workload = week.Sum(outing => outing.Workload);
            if (workload > most + Slack && week.Sum(outing => outing.PastWorkload) <= most + Slack
                && !IsForced(week.First(), Rules.WeeklyCapacity))
            {
                ReportWeek(audit, record.Operator, week.First().Day.Date?.Monday(), workload);
            }
        }
    }

    private static (string Rule, string What)? Fault(Operator op, Outing outing, Outing next, int days)
    {
        double apart = days * Limits.DayMinutes;
        double rest = next.Hours.From + apart - outing.Hours.To;
        if (next.HasBegun)
        {
            return null;
        }

        if (rest < -Slack)
        {
            return outing.Hours.From < next.Hours.To + apart - Slack
                ? (Rules.Overlap, $"back at {Time(outing.Hours.To)}, after having to leave for the tour of "
                    + $"{next.Day} at {Time(next.Hours.From)} on that day.")
                : null;
        }

        return days > 0 && rest < op.MinRest - (2 * Slack)
            ? (Rules.Rest, $"back at {Time(outing.Hours.To)}, which leaves {Number(rest)} minutes of rest before the "
                + $"tour of {next.Day}; the least allowed is {Number(op.MinRest)}.")
            : null;
    }

    private static void ReportWeek(Audit audit, Operator op, DateOnly? monday, double workload)
    {
        string week = monday is null ? "the week" : $"the week of {monday:O}";
        string what = $"Operator {Quote(op.Id)} has {Number(workload)} minutes of work in {week}, over the weekly "
            + $"capacity of {Number(op.WeeklyCapacity!.Value)}.";
        audit.BrokenRules.Add(new BrokenRule(Rules.WeeklyCapacity, what) { Operator = op.Id, Date = monday });
    }
}
