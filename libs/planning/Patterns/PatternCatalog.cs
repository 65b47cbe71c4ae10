using System.Numerics;
using System.Text;

namespace Hhc.Planning.Patterns;

/// <summary>
/// The weeks that a problem allows each patient. Patients with like needs share one list. A pattern counts only the
/// needs that are not linked, since the others fall on the same days as theirs.
/// </summary>
internal sealed class PatternCatalog(Problem problem)
{
    /// <summary>Needs that may share days multiply their choices, so beyond this many an even sample is kept.</summary>
    private const int MostWithSharedDays = 2000;

    private readonly Dictionary<string, Pattern[]> known = [];
    private readonly int plannedDays = Pattern.BitsOf(problem.Days);

    /// <summary>Empty where no week has the visits needed.</summary>
    /// <param name="patient">Whose weeks these are.</param>
    /// <param name="kept">The needs that are not linked to find days for; null for all.</param>
    public Pattern[] For(Patient patient, int[]? kept = null)
    {
        IReadOnlyList<Need> needs =
            kept is not null || patient.Needs.Any(need => need.Link is not null)
                ? Leaders(patient, kept)
                : patient.Needs;
        int perDay = patient.Needs.Count > 1 ? patient.VisitsPerDay : 1;
        if (needs.Sum(need => (long)need.Visits) > (long)problem.Days.Count * perDay)
        {
            return [];
        }

        string key = KeyOf(needs, perDay);
        if (!known.TryGetValue(key, out Pattern[]? patterns))
        {
            patterns = problem.Patterns is { } rows && perDay == 1 ? Given(needs, rows) : Spread(needs, perDay);
            known[key] = patterns = InFlow(patterns, needs);
        }

        return patterns;
    }

    /// <summary>Every set of so many of the open weekdays that are at least a gap apart, as bits.</summary>
    public static IEnumerable<int> DaySets(int open, int visits, int leastGap) =>
        Enumerable.Range(1, open).Where(days =>
        (days & ~open) == 0 && BitOperations.PopCount((uint)days) == visits && SmallestGap(days) >= leastGap);

    /// <summary>The needs that are not linked, each on the days that those linked to it allow too.</summary>
    private static Need[] Leaders(Patient patient, int[]? kept)
    {
        Need[] needs = [.. patient.Needs];
        foreach (int index in Enumerable.Range(0, needs.Length).Reverse())
        {
            if (needs[index] is { Link: { } link, Days: { } days })
            {
                needs[link] = needs[link] with { Days = [.. days.Intersect(needs[link].Days ?? days)] };
            }
        }

        return [.. needs.Where((need, index) => need.Link is null && kept?.Contains(index) != false)];
    }

    private string KeyOf(IReadOnlyList<Need> needs, int perDay)
    {
        StringBuilder key = new StringBuilder().Append(perDay).Append(';');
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
        return [.. Combine(needs, 1, need => need.MinGapDays ?? 0).Where(week => allowed.Contains(RowOf(week, needs)))];
    }

    private string RowOf(Pattern pattern, IReadOnlyList<Need> needs) =>
        string.Join(' ', pattern.Row(needs, problem.Days));

    /// <summary>A patient whom the flow could not send anywhere keeps every week, and so the true reason.</summary>
    private Pattern[] InFlow(Pattern[] patterns, IReadOnlyList<Need> needs) =>
        problem.FlowRows is { } rows && patterns.Any(week => rows.Contains(RowOf(week, needs)))
            ? [.. patterns.Where(week => rows.Contains(RowOf(week, needs)))]
            : patterns;

    private Pattern[] Spread(IReadOnlyList<Need> needs, int perDay)
    {
        for (int eased = 0; eased < 7; eased++)
        {
            List<Pattern> weeks = Combine(needs, perDay, need => need.MinGapDays ?? ((7 / need.Visits) - eased));
            if (weeks.Count > 0)
            {
                return [.. weeks];
            }
        }

        return [];
    }

    /// <summary>Every way to give each need days that are at least its gap apart, and not yet full.</summary>
    private List<Pattern> Combine(IReadOnlyList<Need> needs, int perDay, Func<Need, int> leastGap)
    {
        List<Pattern> weeks = [default];
        for (int index = 0; index < needs.Count; index++)
        {
            List<Pattern> longer = [];
            foreach (int days in DaySets(OpenDays(needs[index]), needs[index].Visits, leastGap(needs[index])))
            {
                foreach (Pattern week in weeks)
                {
                    if (((perDay == 1 ? week.DayBits : FullDays(week, perDay)) & days) == 0)
                    {
                        longer.Add(new Pattern(week.Slots | ((ulong)days << Pattern.Slot(index, 0))));
                    }
                }
            }

            weeks = perDay > 1 && longer.Count > MostWithSharedDays ? Sample(longer) : longer;
        }

        return weeks;
    }

    private static int FullDays(Pattern week, int perDay) => Enumerable.Range(0, 7)
        .Where(day => BitOperations.PopCount(week.Slots & Pattern.SlotsOn(1 << day)) >= perDay).Sum(day => 1 << day);

    /// <summary>Keeps some weeks of every set of days, since operators' working days choose among those.</summary>
    private static List<Pattern> Sample(List<Pattern> weeks) =>
    [
        .. weeks.GroupBy(week => week.DayBits).SelectMany(alike =>
        {
            int stride = 1 + (alike.Count() * Pattern.AllDays / MostWithSharedDays);
            return alike.Where((_, index) => index % stride == 0);
        }),
    ];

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
