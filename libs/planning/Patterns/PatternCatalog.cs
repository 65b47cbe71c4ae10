using System.Numerics;
using System.Text;

namespace Hhc.Planning.Patterns;

/// <summary>The weeks that a problem allows each patient. Patients with like needs share one list.</summary>
internal sealed class PatternCatalog(Problem problem)
{
    private readonly Dictionary<string, Pattern[]> known = [];
    private readonly int plannedDays = Pattern.BitsOf(problem.Days);

    /// <summary>Empty where no week has the visits needed.</summary>
    public Pattern[] For(Patient patient)
    {
        if (patient.Needs.Sum(need => (long)need.Visits) > problem.Days.Count)
        {
            return [];
        }

        string key = KeyOf(patient.Needs);
        if (!known.TryGetValue(key, out Pattern[]? patterns))
        {
            patterns = problem.Patterns is { } rows ? Given(patient.Needs, rows) : Spread(patient.Needs);
            known[key] = patterns = InFlow(patterns, patient.Needs);
        }

        return patterns;
    }

    private string KeyOf(IReadOnlyList<Need> needs)
    {
        var key = new StringBuilder();
        foreach (Need need in needs)
        {
            key.Append(need.Visits).Append(' ').Append(need.Skill).Append(' ').Append(OpenDays(need)).Append(' ');
            key.Append(need.MinGapDays ?? -1).Append(';');
        }

        return key.ToString();
    }

    private int OpenDays(Need need) => need.Days is null ? plannedDays : plannedDays & Pattern.BitsOf(need.Days);

    /// <summary>A stated gap binds here too; only the default gaps give way to the given rows.</summary>
    private Pattern[] Given(IReadOnlyList<Need> needs, IReadOnlyList<IReadOnlyList<int>> rows)
    {
        HashSet<string> allowed = [.. rows.Select(row => string.Join(' ', row))];
        return [.. Combine(needs, need => need.MinGapDays ?? 0).Where(week => allowed.Contains(RowOf(week, needs)))];
    }

    private string RowOf(Pattern pattern, IReadOnlyList<Need> needs) =>
        string.Join(' ', pattern.Row(needs, problem.Days));

    /// <summary>A patient whom the flow could not send anywhere keeps every week, and so the true reason.</summary>
    private Pattern[] InFlow(Pattern[] patterns, IReadOnlyList<Need> needs) =>
        problem.FlowRows is { } rows && patterns.Any(week => rows.Contains(RowOf(week, needs)))
            ? [.. patterns.Where(week => rows.Contains(RowOf(week, needs)))]
            : patterns;

    private Pattern[] Spread(IReadOnlyList<Need> needs)
    {
        for (int eased = 0; eased < 7; eased++)
        {
            List<Pattern> weeks = Combine(needs, need => need.MinGapDays ?? ((7 / need.Visits) - eased));
            if (weeks.Count > 0)
            {
                return [.. weeks];
            }
        }

        return [];
    }

    /// <summary>Every way to give each need days of its own that are at least its gap apart.</summary>
    private List<Pattern> Combine(IReadOnlyList<Need> needs, Func<Need, int> leastGap)
    {
        List<Pattern> weeks = [default];
        for (int index = 0; index < needs.Count; index++)
        {
            int open = OpenDays(needs[index]);
            List<Pattern> longer = [];
            for (int days = 1; days <= open; days++)
            {
                if ((days & ~open) != 0 || BitOperations.PopCount((uint)days) != needs[index].Visits
                    || SmallestGap(days) < leastGap(needs[index]))
                {
                    continue;
                }

                foreach (Pattern week in weeks)
                {
                    if ((week.DayBits & days) == 0)
                    {
                        longer.Add(new Pattern(week.Slots | ((ulong)days << Pattern.Slot(index, 0))));
                    }
                }
            }

            weeks = longer;
        }

        return weeks;
    }

    /// <summary>The fewest days from one visit to the next, as the week repeats.</summary>
    private static int SmallestGap(int days)
    {
        int twoWeeks = days | (days << 7);
        int gap = 1;
        while ((days & (twoWeeks >> gap)) == 0)
        {
            gap++;
        }

        return gap;
    }
}
