using System.Globalization;
using Hhc.Exchange.Exports;
using NodaTime;

namespace Hhc.Exchange.Tests;

/// <summary>Reads the written text as RFC 5545 says, without the library that wrote it.</summary>
public sealed class CalendarZoneTests
{
    private static readonly Problem Week = new()
    {
        Center = Location.At(45, 9),
        Operators = [new() { Id = "n1", Capacity = 400 }],
        Patients = [RoadTests.At("p", 45)],
    };

    private static readonly Plan Planned = new()
    {
        Tours = [new() { Operator = "n1", Day = Weekday.Mon, Stops = [new("p", 0, 480)] }],
    };

    /// <summary>
    /// Past years only: two releases of the database differ on years to come. Release 2026a also corrected Moldova
    /// from 2022 on, and a machine may have an earlier one.
    /// </summary>
    [Fact]
    public void Every_zone_has_the_offsets_that_this_machine_knows()
    {
        var first = new DateTime(2019, 1, 7, 0, 0, 0, DateTimeKind.Utc);
        string[] ids =
            [.. DateTimeZoneProviders.Tzdb.Ids.Where(id => TimeZoneInfo.TryFindSystemTimeZoneById(id, out _))];

        Assert.InRange(ids.Length, 400, 1000);
        Assert.All(ids, id =>
        {
            TimeZoneInfo known = TimeZoneInfo.FindSystemTimeZoneById(id);
            int lastYear = id is "Europe/Chisinau" or "Europe/Tiraspol" ? 2021 : 2024;
            Onset[] onsets = OnsetsIn(CalendarOf(id, first), lastYear);
            IEnumerable<DateTime> instants = onsets.Where(one => one.Utc > first)
                .SelectMany(one => new[] { one.Utc.AddMinutes(-1), one.Utc })
                .Concat(Enumerable.Range(0, (lastYear - 2018) * 52).Select(week => first.AddDays(7 * week)));
            Assert.DoesNotContain(instants, at => onsets.Last(one => one.Utc <= at).To != known.GetUtcOffset(at));
        });
    }

    [Theory]
    [InlineData(2027, 1, 4)]
    [InlineData(2099, 7, 6)]
    public void Every_zone_has_every_change_to_come_and_no_other(int year, int month, int day)
    {
        var first = new DateTime(year, month, day, 0, 0, 0, DateTimeKind.Utc);
        Instant start = Instant.FromDateTimeUtc(first.AddDays(-1));

        Assert.All(DateTimeZoneProviders.Tzdb.Ids, id =>
        {
            var spans =
                DateTimeZoneProviders.Tzdb[id].GetZoneIntervals(start, Instant.FromUtc(2161, 1, 1, 0, 0)).ToList();
            Onset[] onsets = OnsetsIn(CalendarOf(id, first), lastYear: 2160);

            Assert.Equal(spans[0].WallOffset.ToTimeSpan(), onsets.Last(one => one.Utc <= start.ToDateTimeUtc()).To);
            Assert.Equal(
                spans.Zip(spans.Skip(1), (before, after) => new Onset(
                    after.Start.ToDateTimeUtc(), before.WallOffset.ToTimeSpan(), after.WallOffset.ToTimeSpan())),
                onsets.Where(one => one.Utc > start.ToDateTimeUtc()));
        });
    }

    [Fact]
    public void Dublin_has_Greenwich_time_in_winter_and_two_plain_rules()
    {
        string[] lines = CalendarOf("Europe/Dublin", new DateTime(2027, 1, 4));

        Assert.Contains("DTSTART;TZID=Europe/Dublin:20270104T080000",
            lines);
        Assert.Equal(
            ["BEGIN:DAYLIGHT", "TZOFFSETTO:+0100", "BEGIN:STANDARD", "TZOFFSETTO:+0000"],
            lines.Where(line => line is "BEGIN:DAYLIGHT" or "BEGIN:STANDARD" || line.StartsWith("TZOFFSETTO:")));
        Assert.Equal(2, lines.Count(line => line.Contains("BYDAY=-1SU")));
    }

    private static string[] CalendarOf(string zone, DateTime first)
    {
        var export = new Export(Week with { TimeZone = zone }, Planned) { Week = DateOnly.FromDateTime(first) };
        string[] lines = Encoding.UTF8.GetString(CalendarWriter.Write(export)).Replace("\r\n ", "").Split("\r\n");
        Assert.Contains($"TZID:{zone}", lines);
        Assert.Contains(
            zone == "UTC" ? $"DTSTART:{first:yyyyMMdd}T080000Z" : $"DTSTART;TZID={zone}:{first:yyyyMMdd}T080000",
            lines);
        return lines;
    }

    private static Onset[] OnsetsIn(string[] lines, int lastYear)
    {
        List<Onset> onsets = [];
        Dictionary<string, string> part = [];
        foreach (string[] pair in lines.TakeWhile(line => line != "END:VTIMEZONE").Select(line => line.Split(':', 2)))
        {
            if (pair[0] == "BEGIN")
            {
                part.Clear();
            }
            else if (pair is ["END", "STANDARD" or "DAYLIGHT"])
            {
                (TimeSpan from, TimeSpan to) = (OffsetOf(part["TZOFFSETFROM"]), OffsetOf(part["TZOFFSETTO"]));
                var start = DateTime.ParseExact(part["DTSTART"], "yyyyMMdd'T'HHmmss", CultureInfo.InvariantCulture);
                onsets.AddRange((part.TryGetValue("RRULE", out string? rule) ? Repeats(start, rule, lastYear) : [])
                    .Prepend(start).Where(at => at.Year <= lastYear)
                    .Select(at => new Onset(DateTime.SpecifyKind(at - from, DateTimeKind.Utc), from, to)));
            }
            else
            {
                part[pair[0]] = pair[1];
            }
        }

        return [.. onsets.OrderBy(one => one.Utc)];
    }

    private static IEnumerable<DateTime> Repeats(DateTime start, string text, int lastYear)
    {
        Dictionary<string, string> rule =
            text.Split(';').Select(one => one.Split('=')).ToDictionary(p => p[0], p => p[1]);
        Assert.Equal("YEARLY", rule["FREQ"]);
        Assert.Empty(rule.Keys.Except(["FREQ", "BYMONTH", "BYDAY", "BYMONTHDAY"]));
        (int month, string nth) = (Whole(rule["BYMONTH"]), rule["BYDAY"][..^2]);
        int weekday = Array.IndexOf(["SU", "MO", "TU", "WE", "TH", "FR", "SA"], rule["BYDAY"][^2..]);
        int[]? allowed = rule.GetValueOrDefault("BYMONTHDAY")?.Split(',').Select(Whole).ToArray();
        for (int year = start.Year + 1; year <= lastYear; year++)
        {
            DateTime[] days =
            [
                .. Enumerable.Range(1, DateTime.DaysInMonth(year, month)).Select(day => new DateTime(year, month, day))
                    .Where(date => (int)date.DayOfWeek == weekday && allowed?.Contains(date.Day) != false),
            ];
            foreach (DateTime date in nth switch { "" => days, "-1" => [days[^1]], _ => [days[Whole(nth) - 1]] })
            {
                yield return date + start.TimeOfDay;
            }
        }
    }

    private static int Whole(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static TimeSpan OffsetOf(string text) =>
        TimeSpan.ParseExact(text[1..], "hhmm", CultureInfo.InvariantCulture) * (text[0] == '-' ? -1 : 1);

    private readonly record struct Onset(DateTime Utc, TimeSpan From, TimeSpan To);
}
