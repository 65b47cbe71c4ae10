using System.Numerics;

namespace Hhc.Exchange.Sheets.People;

/// <summary>What follows from a patient's calls having to fit into one week.</summary>
internal static class SharedDays
{
    /// <summary>The fewest visits a day that meet all needs. No set of days may be asked for more.</summary>
    public static int LeastPerDay(IReadOnlyList<Need> needs, IReadOnlyList<Weekday> planned) =>
        AtOnce(needs).Max(together => LeastInWeek(together, planned));

    /// <summary>The sets of needs that are in force on one date. Without dates there is one, which holds all.</summary>
    public static IEnumerable<Need[]> AtOnce(IReadOnlyList<Need> needs) =>
        needs.Select(need => need.Starts ?? DateOnly.MinValue).Distinct()
            .Select(date => needs.Where(need => !(need.Starts > date || need.Ends < date)).ToArray());

    /// <summary>A rota has a row for each visit. Those that differ only in their day make one need.</summary>
    public static List<Call> Merge(List<Call> calls, Func<Call, string> rest)
    {
        List<Call> merged = [];
        foreach (Call call in calls)
        {
            int at = call.Visits != call.Days?.Length ? -1 : merged.FindIndex(other =>
                other.Visits == other.Days?.Length
                && (other.Timing, other.Carer, other.Course) == (call.Timing, call.Carer, call.Course)
                && !other.Days.Intersect(call.Days).Any() && rest(other) == rest(call));
            if (at < 0)
            {
                merged.Add(call);
            }
            else
            {
                Weekday[] days = [.. merged[at].Days!.Concat(call.Days!).Order()];
                merged[at] = merged[at] with { Visits = days.Length, Days = days };
            }
        }

        return merged;
    }

    private static int LeastInWeek(Need[] needs, IReadOnlyList<Weekday> planned)
    {
        int week = Mask(planned);
        (int Days, int Visits)[] all =
            [.. needs.Where(need => need.Link is null)
                .Select(need => (Mask(need.Days ?? planned) & week & DaysWithin(need), need.Visits))];
        int least = 1;
        for (int days = all.Length > 1 ? week : 0; days > 0; days = (days - 1) & week)
        {
            int forced = 0;
            foreach ((int allowed, int visits) in all)
            {
                forced += Math.Max(0, Math.Min(visits, Size(allowed)) - Size(allowed & ~days));
            }

            least = Math.Max(least, (forced + Size(days) - 1) / Size(days));
        }

        return least;
    }

    /// <summary>The weekdays between a need's dates.</summary>
    private static int DaysWithin(Need need) => need is { Starts: { } first, Ends: { } last }
        ? Mask(Enumerable.Range(0, Math.Clamp(last.DayNumber - first.DayNumber + 1, 0, 7))
            .Select(days => first.AddDays(days).Weekday()))
        : -1;

    private static int Mask(IEnumerable<Weekday> days) => days.Aggregate(0, (mask, day) => mask | (1 << (int)day));

    private static int Size(int days) => BitOperations.PopCount((uint)days);
}
