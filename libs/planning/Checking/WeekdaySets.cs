namespace Hhc.Planning.Checking;

/// <summary>The sets of weekdays on which a need of a dated problem may fall.</summary>
internal static class WeekdaySets
{
    /// <summary>
    /// First the need's own sets. Then, only if it cannot share a week with the needs whose dates overlap its own,
    /// those with the default gaps eased, a day at a time, until it can.
    /// </summary>
    public static IEnumerable<List<DaySet>> Of(Problem problem, Patient patient, int index)
    {
        Need need = patient.Needs[index];
        DaySet planned = DaySet.Of(problem.Days);
        DaySet days = DaysOf(planned, patient.Needs, index);
        int gap = OwnGap(need, days);
        yield return Spread(days, need.Visits, gap);

        int eased = need.MinGapDays is null ? Easing(planned, patient, index) : 0;
        for (gap--; gap >= Math.Max(1, (7 / need.Visits) - eased); gap--)
        {
            yield return Spread(days, need.Visits, gap);
        }
    }

    /// <summary>The planned days that suit a need and all that are linked to it.</summary>
    public static DaySet DaysOf(DaySet planned, IReadOnlyList<Need> needs, int head, bool[]? leftOut = null)
    {
        for (int i = head; i < needs.Count; i++)
        {
            bool binds = leftOut?[i] != true && SameDayCheck.Head(needs, i) == head;
            planned = binds ? planned.Within(needs[i].Days) : planned;
        }

        return planned;
    }

    private static List<DaySet> Spread(DaySet within, int visits, int gap)
    {
        List<DaySet> sets = [];
        for (int bits = within.Bits; bits > 0; bits = (bits - 1) & within.Bits)
        {
            if (new DaySet(bits) is var days && days.Count == visits && days.SmallestGap >= gap)
            {
                sets.Add(days);
            }
        }

        return sets;
    }

    private static int OwnGap(Need need, DaySet days) => need.MinGapDays ?? Math.Min(
        7 / need.Visits, Spread(days, need.Visits, 0).Select(set => set.SmallestGap).DefaultIfEmpty().Max());

    /// <summary>The most that the needs in force together on any one date, this one among them, have to ease.</summary>
    private static int Easing(DaySet planned, Patient patient, int index)
    {
        IReadOnlyList<Need> needs = patient.Needs;
        int[] own = [.. needs.Select((need, i) => OwnGap(need, DaysOf(planned, needs, i)))];
        return needs.Select(need => need.Starts ?? DateOnly.MinValue).Distinct()
            .Select(date => needs.Select(need => date < need.Starts || date > need.Ends).ToArray())
            .Where(leftOut => !leftOut[index])
            .Max(leftOut => new SpreadCheck(patient, planned, leftOut, own).LeastEasing());
    }
}
