using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Checking;

/// <summary>
/// Whether the days of a patient's visits, made and missed, are an allowed week. A need that is missed on no stated
/// days is left out of that week.
/// </summary>
internal sealed class PatternCheck(Problem problem)
{
    private readonly DaySet planned = DaySet.Of(problem.Days);
    private readonly HashSet<string>? rows = problem.Patterns?.Select(row => string.Join(", ", row)).ToHashSet();

    public static string Most(Patient patient) =>
        patient.VisitsPerDay == 1 ? "one visit" : $"{patient.VisitsPerDay} visits";

    /// <summary>What is wrong, as the rest of a sentence about the patient; null if nothing is.</summary>
    public string? Fault(PatientRecord record)
    {
        Patient patient = record.Patient;
        IReadOnlyList<Need> needs = patient.Needs;
        var week = new DaySet[needs.Count];
        Span<int> onDay = stackalloc int[7];
        IEnumerable<(int Need, Weekday Day)> due = record.Visits.Select(visit => (visit.Need, visit.Day.Day))
            .Concat(record.Missed.Where(one => one.Day is not null).Select(one => (one.Need, one.Day!.Value)));
        foreach ((int Need, Weekday Day) visit in due)
        {
            if (needs[visit.Need].Link is null && ++onDay[(int)visit.Day] > patient.VisitsPerDay)
            {
                return $"has more than {Most(patient)} on {visit.Day}.";
            }

            if (week[visit.Need].Has(visit.Day))
            {
                return $"has more than one visit for need {visit.Need} on {visit.Day}.";
            }

            week[visit.Need] = week[visit.Need].With(visit.Day);
        }

        bool[] leftOut = new bool[needs.Count];
        foreach (MissedVisit visit in record.Missed)
        {
            leftOut[visit.Need] = visit.Day is null;
        }

        for (int i = 0; i < week.Length; i++)
        {
            if (!leftOut[i] && NeedFault(needs[i], i, week) is { } fault)
            {
                return fault;
            }
        }

        return Array.TrueForAll(leftOut, isOut => isOut) ? null
            : rows is null || (patient.VisitsPerDay > 1 && needs.Count > 1)
                ? new SpreadCheck(patient, planned, leftOut).Fault(week)
            : RowFault(rows, needs, week);
    }

    private string? NeedFault(Need need, int index, DaySet[] week)
    {
        DaySet days = week[index];
        if (days.Count != need.Visits)
        {
            return $"gets {Count(days.Count, "visit")} for need {index}, which takes {need.Visits} a week.";
        }

        if (new DaySet(days.Bits & ~planned.Within(need.Days).Bits) is { Count: > 0 } barred)
        {
            return $"is visited on {barred}, when need {index} may not fall.";
        }

        return need.Link is { } link && week[link] != days
            ? $"is visited on {days} for need {index}, but on {week[link]} for need {link}, to which it is linked."
            : null;
    }

    private string? RowFault(HashSet<string> allowed, IReadOnlyList<Need> needs, DaySet[] week)
    {
        // A linked need comes later in the list than the need whose days it shares, so it is never the one found.
        int LevelOn(Weekday day) => Array.FindIndex(week, days => days.Has(day)) is >= 0 and int i ? needs[i].Skill : 0;
        string row = string.Join(", ", problem.Days.Select(LevelOn));
        return allowed.Contains(row) ? null : $"has the week [{row}], which is none of the problem's patterns.";
    }
}
