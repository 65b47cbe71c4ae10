using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Checking;

/// <summary>Whether a patient's visit days are an allowed week.</summary>
internal sealed class PatternCheck(Problem problem)
{
    private readonly DaySet planned = DaySet.Of(problem.Days);
    private readonly HashSet<string>? rows = problem.Patterns?.Select(row => string.Join(", ", row)).ToHashSet();

    /// <summary>What is wrong, as the rest of a sentence about the patient; null if nothing is.</summary>
    public string? Fault(Patient patient, List<Visit> visits)
    {
        var week = new DaySet[patient.Needs.Count];
        DaySet taken = default;
        foreach (Visit visit in visits)
        {
            if (taken.Has(visit.Day))
            {
                return $"has more than one visit on {visit.Day}.";
            }

            taken = taken.With(visit.Day);
            week[visit.Need] = week[visit.Need].With(visit.Day);
        }

        for (int i = 0; i < week.Length; i++)
        {
            Need need = patient.Needs[i];
            if (week[i].Count != need.Visits)
            {
                return $"gets {Count(week[i].Count, "visit")} for need {i}, which takes {need.Visits} a week.";
            }

            if (new DaySet(week[i].Bits & ~planned.Within(need.Days).Bits) is { Count: > 0 } barred)
            {
                return $"is visited on {barred}, when need {i} may not fall.";
            }
        }

        return rows is null ? SpreadFault(patient.Needs, week) : RowFault(rows, patient.Needs, week);
    }

    private static int LeastGap(Need need, int eased) => need.MinGapDays ?? ((7 / need.Visits) - eased);

    private string? RowFault(HashSet<string> allowed, IReadOnlyList<Need> needs, DaySet[] week)
    {
        int LevelOn(Weekday day) => Array.FindIndex(week, days => days.Has(day)) is >= 0 and int i ? needs[i].Skill : 0;
        string row = string.Join(", ", problem.Days.Select(LevelOn));
        return allowed.Contains(row) ? null : $"has the week [{row}], which is none of the problem's patterns.";
    }

    /// <summary>The default gaps shrink only while they leave the patient no week at all.</summary>
    private string? SpreadFault(IReadOnlyList<Need> needs, DaySet[] week)
    {
        for (int eased = 0; ; eased++)
        {
            int tight = 0;
            while (tight < needs.Count && week[tight].SmallestGap >= LeastGap(needs[tight], eased))
            {
                tight++;
            }

            if (tight == needs.Count)
            {
                return null;
            }

            if (eased == 6 || AnyWeek(needs, eased, 0, 0))
            {
                return $"is visited on {week[tight]} for need {tight}, {Count(week[tight].SmallestGap, "day")} apart "
                    + $"as the week repeats; the least allowed is {LeastGap(needs[tight], eased)}.";
            }
        }
    }

    /// <summary>Whether the needs from <paramref name="next"/> on fit the days not yet taken.</summary>
    private bool AnyWeek(IReadOnlyList<Need> needs, int eased, int next, int taken)
    {
        if (next == needs.Count)
        {
            return true;
        }

        Need need = needs[next];
        int free = planned.Within(need.Days).Bits & ~taken;
        for (int bits = free; bits > 0; bits = (bits - 1) & free)
        {
            var days = new DaySet(bits);
            if (days.Count == need.Visits && days.SmallestGap >= LeastGap(need, eased)
                && AnyWeek(needs, eased, next + 1, taken | bits))
            {
                return true;
            }
        }

        return false;
    }
}
