using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Checking;

/// <summary>
/// Whether each need's visits lie far enough apart. The default gaps shrink only while they leave the patient no week
/// at all. Linked needs have no gaps of their own, and needs that are left out of the week take no days.
/// </summary>
/// <param name="patient">Whose needs they are.</param>
/// <param name="planned">The days that the problem plans.</param>
/// <param name="leftOut">For each need, whether it takes no days.</param>
/// <param name="ownGaps">For each need, a gap that is allowed whatever the others do; null for none.</param>
internal sealed class SpreadCheck(Patient patient, DaySet planned, bool[] leftOut, int[]? ownGaps = null)
{
    private const int MostEased = 6;

    /// <summary>On dates a patient may have fifty needs. Past so many tries, they are taken to have no week.</summary>
    private const int MostTries = 1_000_000;

    private readonly IReadOnlyList<Need> needs = patient.Needs;

    /// <summary>What is wrong, as the rest of a sentence about the patient; null if nothing is.</summary>
    public string? Fault(DaySet[] week)
    {
        for (int eased = 0; ; eased++)
        {
            int tight = 0;
            while (tight < needs.Count
                && (leftOut[tight] || week[tight].SmallestGap >= LeastGap(tight, eased)))
            {
                tight++;
            }

            if (tight == needs.Count)
            {
                return null;
            }

            if (eased == MostEased || AnyWeek(eased, 0, 0, []))
            {
                return $"is visited on {week[tight]} for need {tight}, {Count(week[tight].SmallestGap, "day")} apart "
                    + $"as the week repeats; the least allowed is {LeastGap(tight, eased)}.";
            }
        }
    }

    /// <summary>The days by which the default gaps must shrink to leave a week; all of them if none will.</summary>
    public int LeastEasing()
    {
        int visits = needs.Where((need, index) => need.Link is null && !leftOut[index]).Sum(need => need.Visits);
        return visits > planned.Count * patient.VisitsPerDay
            ? MostEased
            : Enumerable.Range(0, MostEased).FirstOrDefault(eased => AnyWeek(eased, 0, 0, []), MostEased);
    }

    private int LeastGap(int index, int eased) => needs[index] is { Link: null } need
        ? need.MinGapDays ?? Math.Min((7 / need.Visits) - eased, ownGaps?[index] ?? 7)
        : 0;

    /// <summary>
    /// Whether the needs from <paramref name="next"/> on fit beside the visits placed, counted in a byte for each day.
    /// Many ways lead to the same counts, so each is tried once.
    /// </summary>
    private bool AnyWeek(int eased, int next, long placed, HashSet<(int, long)> tried)
    {
        if (next == needs.Count)
        {
            return true;
        }

        Need need = needs[next];
        if (need.Link is not null || leftOut[next])
        {
            return AnyWeek(eased, next + 1, placed, tried);
        }

        int free = tried.Count < MostTries && tried.Add((next, placed)) ? FreeDays(next, placed) : 0;
        for (int bits = free; bits > 0; bits = (bits - 1) & free)
        {
            var days = new DaySet(bits);
            if (days.Count == need.Visits && days.SmallestGap >= LeastGap(next, eased)
                && AnyWeek(eased, next + 1, placed + OneOnEach(days), tried))
            {
                return true;
            }
        }

        return false;
    }

    private static long OneOnEach(DaySet days)
    {
        long counts = 0;
        for (int day = 0; day < 7; day++)
        {
            counts |= days.Has((Weekday)day) ? 1L << (8 * day) : 0;
        }

        return counts;
    }

    /// <summary>The days that have room, and that suit the need and all that are linked to it.</summary>
    private int FreeDays(int head, long placed)
    {
        int free = WeekdaySets.DaysOf(planned, needs, head, leftOut).Bits;
        for (int day = 0; day < 7; day++)
        {
            free &= (byte)(placed >> (8 * day)) < patient.VisitsPerDay ? ~0 : ~(1 << day);
        }

        return free;
    }
}
