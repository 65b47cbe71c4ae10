using Hhc.Planning.Patterns;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Calendars;

/// <summary>Gives each need that has days of its own a calendar, from its order and the patient's absences.</summary>
internal sealed class CalendarCatalog(Problem problem, Timeline timeline)
{
    /// <summary>A search for days that several needs can share gives up after trying so many.</summary>
    private const int MostTries = 20_000;

    private readonly Dictionary<Recurrence, Calendar> calendars = [];
    private readonly Dictionary<(int Days, int Visits, int Gap), int[]> sets = [];
    private readonly ILookup<string?, Absence> absences =
        (problem.Horizon is null ? [] : problem.Absences ?? []).ToLookup(absence => absence.Patient);

    public Calendar Of(Recurrence rule) =>
        calendars.TryGetValue(rule, out Calendar? known) ? known : calendars[rule] = new Calendar(timeline, rule);

    /// <summary>When a patient is away, by the clock of a day.</summary>
    public Window[] AwayOn(Patient patient, int day) => absences.Contains(patient.Id)
        ? [.. absences[patient.Id].Select(away => away.ByTheClock(timeline.DateOf(day)!.Value)).OfType<Window>()]
        : [];

    public bool IsEverAway(Patient patient) => absences.Contains(patient.Id);

    /// <summary>For each need, the days on which it can be due. A linked need follows its leader.</summary>
    public ulong[] OpenDays(Patient patient)
    {
        ulong[] open = new ulong[patient.Needs.Count];
        foreach ((int index, Need need) in patient.Needs.Index())
        {
            open[index] = Alive(patient, need) & (need.Link is { } link ? open[link] : ~TakenAway(patient, need));
        }

        return open;
    }

    /// <summary>For each need of a dated problem, its calendar; null for one that is linked.</summary>
    public Calendar?[] For(Patient patient, ulong[] open)
    {
        int[] weekdays =
            [.. patient.Needs.Select(need => Pattern.BitsOf(problem.Days.Intersect(need.Days ?? problem.Days)))];
        foreach ((int index, Need need) in patient.Needs.Index().Reverse())
        {
            if (need.Link is { } link)
            {
                weekdays[link] &= weekdays[index];
            }
        }

        int[] easing = Easing(patient, weekdays);
        return
        [
            .. patient.Needs.Select((need, index) => need.Link is not null
                ? null
                : Of(RuleOf(patient, need, open[index], SetsOf(need, weekdays[index], easing[index])))),
        ];
    }

    private Recurrence RuleOf(Patient patient, Need need, ulong open, int[] allowed)
    {
        DateOnly last = timeline.DateOf(timeline.Days - 1)!.Value;
        return new Recurrence(open, allowed)
        {
            Every = need.Once ? 1 : need.EveryWeeks,
            Once = need.Once,
            MinGap = need.MinGapDays ?? 1,
            FirstOn = need.FirstBy is { } by && by <= last ? timeline.Between(null, by) : 0,
            NeedsOne = need.Starts >= timeline.First || patient.Starts >= timeline.First
                ? need.Ends <= last || patient.Ends <= last || Bits.Count(open) >= 7
                : need.EveryWeeks > 1 && Bits.Count(open) >= 7,
        };
    }

    private ulong Alive(Patient patient, Need need) => timeline.First is null
        ? timeline.All
        : timeline.Between(patient.Starts, patient.Ends) & timeline.Between(need.Starts, need.Ends);

    /// <summary>The days on which one absence takes every start that a need could have before midnight.</summary>
    private ulong TakenAway(Patient patient, Need need)
    {
        double opens = need.AllWindows is [var first, ..] ? first.From : 0;
        double midnight = (Math.Floor(opens / Limits.DayMinutes) + 1) * Limits.DayMinutes;
        double latest = problem.Policy.LatestStart(need);
        ulong taken = 0;
        for (int day = 0; day < timeline.Days && IsEverAway(patient); day++)
        {
            taken |= Array.Exists(
                AwayOn(patient, day), away => away.From <= opens && (away.To >= midnight || away.To > latest))
                ? 1UL << day
                : 0;
        }

        return taken;
    }

    /// <summary>
    /// By how many days each need's usual spread gives way, so that those which run at one time can share a week.
    /// </summary>
    private int[] Easing(Patient patient, int[] weekdays)
    {
        int[] easing = new int[patient.Needs.Count];
        int[] weekly =
            [.. Enumerable.Range(0, easing.Length).Where(at => patient.Needs[at] is { Link: null, Once: false })];
        ulong[] alive = [.. patient.Needs.Select(need => Alive(patient, need))];
        foreach (int day in weekly.Length > patient.VisitsPerDay ? weekly.Select(at => Bits.First(alive[at])) : [])
        {
            int[] together = Array.FindAll(weekly, at => day < timeline.Days && Bits.Has(alive[at], day));
            int least = Enumerable.Range(0, 7).FirstOrDefault(eased => CanShare(
                Array.ConvertAll(together, at => SetsOf(patient.Needs[at], weekdays[at], eased)),
                patient.VisitsPerDay));
            Array.ForEach(together, at => easing[at] = Math.Max(easing[at], least));
        }

        return easing;
    }

    private static bool CanShare(int[][] choices, int perDay)
    {
        int[] visits = new int[7];
        int tries = 0;
        return From(0);

        bool From(int need) => need == choices.Length || Array.Exists(choices[need], set =>
        {
            int[] days = [.. Bits.In((ulong)set)];
            Array.ForEach(days, day => visits[day]++);
            bool fits = ++tries < MostTries && visits.Max() <= perDay && From(need + 1);
            Array.ForEach(days, day => visits[day]--);
            return fits;
        });
    }

    /// <summary>The sets of weekdays that keep a stated gap, or else the widest spread that any does.</summary>
    private int[] SetsOf(Need need, int weekdays, int eased)
    {
        int visits = need.Once ? 1 : need.Visits;
        for (int gap = need.Once ? 1 : need.MinGapDays ?? Math.Max(1, (7 / visits) - eased); ; gap--)
        {
            int least = visits == 1 ? 1 : gap;
            if (!sets.TryGetValue((weekdays, visits, least), out int[]? found))
            {
                sets[(weekdays, visits, least)] = found = [.. PatternCatalog.DaySets(weekdays, visits, least)];
            }

            if (found.Length > 0 || gap <= 1 || need.MinGapDays is not null)
            {
                return found;
            }
        }
    }
}
