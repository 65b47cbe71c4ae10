using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Checking;

/// <summary>
/// Whether each need's visits lie far enough apart. The default gaps shrink only while they leave the patient no week
/// at all. Linked needs have no gaps of their own, and needs that are left out of the week take no days.
/// </summary>
internal sealed class SpreadCheck(Patient patient, DaySet planned, bool[] leftOut)
{
    private readonly IReadOnlyList<Need> needs = patient.Needs;

    /// <summary>What is wrong, as the rest of a sentence about the patient; null if nothing is.</summary>
    public string? Fault(DaySet[] week)
    {
        for (int eased = 0; ; eased++)
        {
            int tight = 0;
            while (tight < needs.Count
                && (leftOut[tight] || week[tight].SmallestGap >= LeastGap(needs[tight], eased)))
            {
                tight++;
            }

            if (tight == needs.Count)
            {
                return null;
            }

            if (eased == 6 || AnyWeek(eased, 0, 0, []))
            {
                return $"is visited on {week[tight]} for need {tight}, {Count(week[tight].SmallestGap, "day")} apart "
                    + $"as the week repeats; the least allowed is {LeastGap(needs[tight], eased)}.";
            }
        }
    }

    private static int LeastGap(Need need, int eased) =>
        need.Link is null ? need.MinGapDays ?? ((7 / need.Visits) - eased) : 0;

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

        int free = tried.Add((next, placed)) ? FreeDays(next, placed) : 0;
        for (int bits = free; bits > 0; bits = (bits - 1) & free)
        {
            var days = new DaySet(bits);
            if (days.Count == need.Visits && days.SmallestGap >= LeastGap(need, eased)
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
        DaySet open = planned;
        for (int i = head; i < needs.Count; i++)
        {
            open = !leftOut[i] && SameDayCheck.Head(needs, i) == head ? open.Within(needs[i].Days) : open;
        }

        int free = open.Bits;
        for (int day = 0; day < 7; day++)
        {
            free &= (byte)(placed >> (8 * day)) < patient.VisitsPerDay ? ~0 : ~(1 << day);
        }

        return free;
    }
}
