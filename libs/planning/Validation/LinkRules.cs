using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Validation;

/// <summary>What must hold between the needs of one patient that are linked.</summary>
internal static class LinkRules
{
    public static void Check(string path, Patient patient, FaultList faults)
    {
        IReadOnlyList<Need> needs = patient.Needs;
        Span<int> first = stackalloc int[needs.Count];
        for (int i = 0; i < needs.Count; i++)
        {
            first[i] = i;
            if (needs[i] is null or { Link: null, Gap: null })
            {
                continue;
            }

            string at = FaultList.Join(path, $"needs[{i}]");
            CheckGap(at, needs[i], faults);
            if (needs[i].Link is { } link && IsLinkedWell(at, needs, i, faults))
            {
                first[i] = first[link];
                CheckFollows(at, patient, needs[i], needs[first[i]], faults);
                if (first[..(i + 1)].Count(first[i]) == Limits.NeedsInGroup + 1)
                {
                    faults.Add(at, KeyOf(needs[i]), $"Makes a group of more than {Limits.NeedsInGroup} linked needs, "
                        + "which is the limit. Give this one a window in place of the link.");
                }
            }
        }
    }

    /// <summary>The earliest need that starts together with this one; itself where it joins none.</summary>
    public static int Joined(IReadOnlyList<Need> needs, int index) =>
        needs[index]?.With is { } other && other >= 0 && other < index ? Joined(needs, other) : index;

    private static string KeyOf(Need need) => need.With is null ? "after" : "with";

    private static bool IsLinkedWell(string path, IReadOnlyList<Need> needs, int index, FaultList faults)
    {
        Need need = needs[index];
        int link = need.Link!.Value;
        if (need is { With: not null, After: not null })
        {
            faults.Add(path, "after", "A need starts together with another or after one, not both. Keep one of them.");
            return false;
        }

        if (link < 0 || link >= index)
        {
            faults.Add(path, KeyOf(need), index == 0
                ? "The first need has no earlier one to be linked to. Put the link on the later need of the two."
                : $"Must be the index of an earlier need, counted from 0, so {(index == 1 ? "" : "0 to ")}"
                    + $"{index - 1} here, but is {link}.");
            return false;
        }

        if (needs[link] is { Visits: > 0 } other && need.Visits > 0 && other.Visits != need.Visits)
        {
            faults.Add(path, "visits", $"Is {need.Visits}, but the need that it is linked to has "
                + $"{Count(other.Visits, "visit")}, and the two fall on the same days. Make them equal, or split the "
                + "visits that go alone into a need of their own.");
        }

        if (need.MinGapDays is not null)
        {
            faults.Add(path, "minGapDays", "A linked need takes the days of the need that it is linked to. "
                + "State the gap there.");
        }

        return true;
    }

    private static void CheckFollows(string path, Patient patient, Need need, Need? leader, FaultList faults)
    {
        if (leader is null)
        {
            return;
        }

        Refuse("everyWeeks", need.EveryWeeks > 1 && need.EveryWeeks != leader.EveryWeeks);
        Refuse("once", need.Once && !leader.Once);
        Refuse("firstBy", need.FirstBy is not null && need.FirstBy != leader.FirstBy);
        Refuse("priority", need.Priority is not null && need.Priority != patient.PriorityOf(leader));

        void Refuse(string key, bool differs)
        {
            if (differs)
            {
                faults.Add(path, key, "A linked need is due, and is missed, with the need that it is linked to. "
                    + $"State \"{key}\" there.");
            }
        }
    }

    private static void CheckGap(string path, Need need, FaultList faults)
    {
        if (need.Gap is not var (least, most))
        {
            return;
        }

        if (need.After is null)
        {
            faults.Add(path, "gap", "Goes with \"after\", which says whose start the minutes count from. "
                + "For days between visits, use \"minGapDays\".");
        }
        else if (faults.Between(
            path, "gap", least, 0, Limits.ClockMinutes, " It is minutes between two starts.")
            && !double.IsPositiveInfinity(most)
            && faults.Between(path, "gap", most, 0, Limits.ClockMinutes, " Leave the most open for no limit.")
            && most < least)
        {
            faults.Add(path, "gap", $"The most, {Number(most)}, is below the least, {Number(least)}. Swap the two.");
        }
    }
}
