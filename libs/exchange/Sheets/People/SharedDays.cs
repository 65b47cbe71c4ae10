using System.Numerics;

namespace Hhc.Exchange.Sheets.People;

/// <summary>What follows from a patient's calls having to fit into one week.</summary>
internal static class SharedDays
{
    /// <summary>The fewest visits a day that meet all needs. No set of days may be asked for more.</summary>
    public static int LeastPerDay(IEnumerable<Need> needs, IReadOnlyList<Weekday> planned)
    {
        int week = Mask(planned);
        (int Days, int Visits)[] all =
            [.. needs.Where(need => need.Link is null)
                .Select(need => (Mask(need.Days ?? planned) & week, need.Visits))];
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

    /// <summary>A rota has a row for each visit. Those that differ only in their day make one need.</summary>
    public static List<Call> Merge(List<Call> calls, Func<Call, string> rest)
    {
        List<Call> merged = [];
        foreach (Call call in calls)
        {
            int at = call.Visits != call.Days?.Length ? -1 : merged.FindIndex(other =>
                other.Visits == other.Days?.Length
                && (other.Timing, other.Carer) == (call.Timing, call.Carer)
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

    private static int Mask(IEnumerable<Weekday> days) => days.Aggregate(0, (mask, day) => mask | (1 << (int)day));

    private static int Size(int days) => BitOperations.PopCount((uint)days);
}
