using Ical.Net;
using Ical.Net.CalendarComponents;
using Ical.Net.DataTypes;
using NodaTime;

namespace Hhc.Exchange.Exports;

/// <summary>
/// A zone's changes of the clocks as a VTIMEZONE. Those that repeat for ever become yearly rules, and each other one is
/// listed. Ical.Net's own conversion is not used: it misreads zones such as Dublin, whose standard time is summer's.
/// </summary>
internal static class CalendarZone
{
    /// <summary>The database lists single changes up to 2087, for Ramadan. After that, only rules are left.</summary>
    private const int FirstYearOfRulesAlone = 2090;

    /// <summary>Enough for a rule to fall on every day of the month that it can.</summary>
    private const int YearsToSeeARule = 40;

    /// <summary>Is right from a year before <paramref name="first"/>, without end.</summary>
    public static VTimeZone Of(string id, DateTime first)
    {
        DateTimeZone zone = DateTimeZoneProviders.Tzdb[id];
        int firstYear = Math.Max(first.Year - 1, 1);
        int endYear = Math.Min(Math.Max(first.Year, FirstYearOfRulesAlone) + YearsToSeeARule, DateTime.MaxValue.Year);
        NodaTime.TimeZones.ZoneInterval[] spans = [.. zone.GetZoneIntervals(NewYear(firstYear), NewYear(endYear))];
        HashSet<Change> single =
        [
            .. spans.Zip(spans.Skip(1), (before, after) => new Change(
                before.IsoLocalEnd.ToDateTimeUnspecified(),
                new Step(before.WallOffset, after.WallOffset, after.Name, IsTemporary: after.HasEnd))),
        ];

        List<(Change First, RecurrenceRule? Rule)> parts = [];
        if (!single.Any(change => change.At.Year < first.Year))
        {
            var none = new Step(spans[0].WallOffset, spans[0].WallOffset, spans[0].Name, IsTemporary: false);
            parts.Add((new Change(new DateTime(firstYear, 1, 1), none), null));
        }

        foreach (Change[] alike in single.Where(change => change.At.Year >= endYear - YearsToSeeARule)
            .GroupBy(change => (change.Step, change.At.Month, change.At.DayOfWeek, change.At.TimeOfDay))
            .Select(group => group.ToArray()).ToArray())
        {
            var rule = new Yearly(alike[0], [.. alike.Select(change => change.At.Day).Distinct().Order()]);
            Change[] covered = [.. rule.Backward(endYear - 1, firstYear).TakeWhile(single.Contains)];
            single.ExceptWith(covered);
            parts.AddRange(covered.TakeLast(1).Select(change => (change, (RecurrenceRule?)rule.ToRecurrence())));
        }

        parts.AddRange(single.Select(change => (change, (RecurrenceRule?)null)));
        var written = new VTimeZone(id);
        foreach ((Change change, RecurrenceRule? rule) in parts.OrderBy(part => part.First.At))
        {
            written.AddChild(Observance(change, rule));
        }

        return written;
    }

    private static Instant NewYear(int year) => Instant.FromUtc(year, 1, 1, 0, 0);

    private static VTimeZoneInfo Observance(Change change, RecurrenceRule? rule) =>
        new(change.Step.IsTemporary && change.Step.To > change.Step.From ? Components.Daylight : Components.Standard)
        {
            Start = new CalDateTime(change.At, hasTime: true),
            OffsetFrom = new UtcOffset(change.Step.From.ToTimeSpan()),
            OffsetTo = new UtcOffset(change.Step.To.ToTimeSpan()),
            TimeZoneName = change.Step.Name,
            RecurrenceRule = rule,
        };

    private readonly record struct Step(Offset From, Offset To, string Name, bool IsTemporary);

    /// <param name="At">What the clocks show just before they change.</param>
    /// <param name="Step">How they change.</param>
    private readonly record struct Change(DateTime At, Step Step);

    /// <summary>A change like the sample, in its month, on whichever of the days has its weekday.</summary>
    private sealed record Yearly(Change Sample, int[] Days)
    {
        public IEnumerable<Change> Backward(int lastYear, int firstYear) =>
            from year in Enumerable.Range(firstYear, lastYear - firstYear + 1).Reverse()
            from day in Days
            let at = new DateTime(year, Sample.At.Month, 1).AddDays(day - 1) + Sample.At.TimeOfDay
            where at.DayOfWeek == Sample.At.DayOfWeek
            select Sample with { At = at };

        /// <summary>As "the second Sunday" or "the last Sunday" where it can: some programs read no other.</summary>
        public RecurrenceRule ToRecurrence()
        {
            int? nth = Days.Length != 7 ? null
                : Days[^1] == DateTime.DaysInMonth(Sample.At.Year, Sample.At.Month) ? -1
                : Days[^1] % 7 == 0 ? Days[^1] / 7
                : null;
            return new RecurrenceRule(FrequencyType.Yearly)
            {
                ByMonth = [Sample.At.Month],
                ByDay = [new WeekDay(Sample.At.DayOfWeek) { Offset = nth }],
                ByMonthDay = nth is null ? [.. Days] : [],
            };
        }
    }
}
