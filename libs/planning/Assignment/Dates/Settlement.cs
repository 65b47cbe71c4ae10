using Hhc.Planning.Calendars;
using Hhc.Planning.Engine;

namespace Hhc.Planning.Assignment;

/// <summary>
/// Fits the calendar of one group of needs to the visits that are settled. A change of the order begins with a week:
/// one that cannot be read as the order now stands keeps what it has, and is only made up to the number ordered.
/// </summary>
internal static class Settlement
{
    /// <summary>The order as it stands, given its last visit before the horizon.</summary>
    public static Recurrence After(Recurrence rule, DateOnly last, Timeline timeline)
    {
        int weeks = (timeline.First!.Value.Monday().DayNumber - last.Monday().DayNumber) / 7;
        return rule with
        {
            Open = rule.Once ? 0 : rule.Open,
            Turn = rule.Every > 1 ? ((-weeks % rule.Every) + rule.Every) % rule.Every : rule.Turn,
            FirstOn = 0,
            NeedsOne = false,
            TooSoon = timeline.Before(timeline.DayOf(last) + rule.MinGap),
        };
    }

    /// <summary>A calendar that allows some days, which it must.</summary>
    /// <param name="model">Whose calendars.</param>
    /// <param name="leader">The first need of the group.</param>
    /// <param name="ordered">The calendar that the order gives.</param>
    /// <param name="held">The due days of the visits that are past, cancelled, told or locked.</param>
    public static Calendar Around(Model model, NeedTerms leader, Calendar ordered, ulong held)
    {
        if (held == 0 || ordered.Usual.Length == 0 || ordered.Around(held).Length > 0)
        {
            return ordered;
        }

        Recurrence rule = ordered.Rule;
        Timeline timeline = model.Timeline;
        ulong[] weeks = Array.FindAll(timeline.Weeks, week => (week & held) != 0);
        ulong due = rule.Once ? held : weeks.Aggregate(held, (days, week) => MadeUp(model, leader, rule, days, week));
        return model.Calendars.Of(rule with
        {
            Open = rule.Once ? 0 : weeks.Aggregate(rule.Open, (open, week) => open & ~week),
            Turn = rule.Every > 1 ? Array.IndexOf(timeline.Weeks, weeks[^1]) % rule.Every : rule.Turn,
            FirstOn = 0,
            NeedsOne = false,
            Fixed = due,
        });
    }

    /// <summary>The most visits that a week can have due, going by the order alone.</summary>
    public static int MostIn(Calendar ordered, NeedTerms leader) => ordered.Rule.Once ? 1 : leader.Visits;

    private static ulong MadeUp(Model model, NeedTerms leader, Recurrence rule, ulong due, ulong week)
    {
        Course course = leader.Course!;
        ulong allowed = model.Timeline.On(rule.Sets.Aggregate(0, (all, set) => all | set));
        int ordered = rule.Sets.Min(set => Bits.Count(model.Timeline.On(set) & rule.Open & week));
        while (Bits.Count(due & week) < ordered)
        {
            int Gap(int day) => Bits.In(due).Min(other => Math.Abs(other - day));
            int[] days = [.. Bits.In(week & allowed & course.Possible & ~due).Where(day => Gap(day) >= rule.MinGap)];
            if (days.Length == 0)
            {
                break;
            }

            due |= 1UL << days.MaxBy(day => (Bits.Has(course.Earlier, day), Gap(day)));
        }

        return due;
    }
}
