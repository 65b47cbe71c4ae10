using System.Text;
using Hhc.Planning.Absences;
using Ical.Net;
using Ical.Net.CalendarComponents;
using Ical.Net.DataTypes;
using Ical.Net.Serialization;
using Calendar = Ical.Net.Calendar;

namespace Hhc.Exchange.Exports;

/// <summary>
/// iCalendar, with a weekly event for each visit and break. One that differs on a date is left out of its series there,
/// and has an event of its own. Times are local to the district's zone or, where it names none, to the reader's, so
/// 08:00 stays 08:00 when the clocks change.
/// </summary>
internal static class CalendarWriter
{
    /// <summary>Absences show for this many days from the week's beginning.</summary>
    public const int DaysCovered = 35;

    public static byte[] Write(Export export)
    {
        (string? zone, DateTime monday) = (export.View.Problem.TimeZone, export.Monday());
        var calendar = new Calendar();
        string title = export.View.OperatorName(export.Operator) ?? export.View.Problem.Name ?? "Home visits";
        calendar.AddProperty("X-WR-CALNAME", OneLine(title));
        if (zone is not null)
        {
            calendar.AddTimeZone(CalendarZone.Of(zone, monday));
        }

        Dictionary<DateOnly, HashSet<Entry>> dated =
            export.DatesOf(DaysCovered).ToDictionary(one => one.Key, one => EntriesOf(one.Value).ToHashSet());
        foreach (Entry entry in export.View.Plan.Cover is null ? EntriesOf(export) : [])
        {
            CalendarEvent series = EventOf(export, entry, monday.AddDays((int)entry.Day));
            series.RecurrenceRule = new RecurrenceRule(FrequencyType.Weekly);
            foreach (DateOnly date in dated.Keys.Where(one => one.Weekday() == entry.Day && !dated[one].Remove(entry)))
            {
                series.ExceptionDates.Add(entry.StartOn(date.ToDateTime(default), zone));
            }

            calendar.Events.Add(series);
        }

        foreach ((DateOnly date, HashSet<Entry> differing) in dated)
        {
            calendar.Events.AddRange(differing.Select(entry =>
                EventOf(export, entry with { Id = $"{entry.Id}-{date:yyyyMMdd}" }, date.ToDateTime(default))));
        }

        return Encoding.UTF8.GetBytes(new CalendarSerializer().SerializeToString(calendar)!);
    }

    private static IEnumerable<Entry> EntriesOf(Export export)
    {
        foreach (Call call in export.Calls)
        {
            (string patient, string op) =
                (call.Patient.Name ?? call.Patient.Id, call.Operator.Name ?? call.Operator.Id);
            string summary = export.Operator is null ? $"{patient} ({op})" : patient;
            yield return new Entry(export.IdOf(call), call.Day, call.Start, call.End, summary)
            {
                Description = OneLine($"Patient {call.Patient.Id}, level {call.Visit.Need.Skill}, "
                    + $"{Number(call.Visit.Need.Minutes)} minutes, with {op}. {export.NoteOn(call)}".TrimEnd()),
                Home = call.Patient.Location,
            };
        }

        foreach (Rest rest in export.Rests)
        {
            string summary = export.Operator is null ? $"Break ({rest.Operator.Name ?? rest.Operator.Id})" : "Break";
            yield return new Entry(export.IdOf(rest), rest.Day, rest.Start, rest.End, summary);
        }
    }

    private static CalendarEvent EventOf(Export export, Entry entry, DateTime midnight) => new()
    {
        Uid = $"{entry.Id}@hhc",
        Sequence = (int)Math.Min(export.Version, int.MaxValue),
        Start = entry.StartOn(midnight, export.View.Problem.TimeZone),
        Duration = Duration.FromMinutes((int)Math.Max(1, entry.End - entry.Start)),
        Summary = OneLine(entry.Summary),
        Description = entry.Description,
        GeographicLocation = entry.Home is { Lat: { } lat, Lon: { } lon } ? new(lat, lon) : null,
        Class = entry.Home is null ? null : "PRIVATE",
    };

    private static string OneLine(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    /// <summary>A visit or a break as a calendar shows it. Two that read the same are equal.</summary>
    private sealed record Entry(string Id, Weekday Day, double Start, double End, string Summary)
    {
        public string? Description { get; init; }

        public Location? Home { get; init; }

        public CalDateTime StartOn(DateTime midnight, string? zone) =>
            new(midnight.AddMinutes(Start), zone, hasTime: true);
    }
}
