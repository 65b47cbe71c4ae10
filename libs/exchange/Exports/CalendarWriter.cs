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
/// 08:00 stays 08:00 when the clocks change. In a dated plan nothing repeats, and each event happens once.
/// </summary>
internal static class CalendarWriter
{
    /// <summary>Absences show for this many days from the week's beginning.</summary>
    public const int DaysCovered = 35;

    private static readonly DateTime FirstSequence = new(Dates.FirstYear, 1, 1);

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

        if (export.View.IsDated)
        {
            AddDates(calendar, export);
        }
        else
        {
            AddWeek(calendar, export, monday, zone);
        }

        return Encoding.UTF8.GetBytes(new CalendarSerializer().SerializeToString(calendar)!);
    }

    private static void AddDates(Calendar calendar, Export export)
    {
        calendar.Events.AddRange(EntriesOf(export).Where(entry => export.Reaches(entry.Date))
            .Select(entry => EventOf(export, entry, entry.Date!.Value.ToDateTime(default))));

        // An import deletes nothing by itself. This event takes the visit's place, and names nobody.
        foreach (PlanChange gone in export.Withdrawn.Where(change => export.Reaches(change.FromDate)))
        {
            (DateOnly date, double start) = (gone.FromDate!.Value, Math.Floor((gone.FromStart ?? 0) + 0.5));
            var entry = new Entry(export.IdOfVisit(gone.Visit!), date.Weekday(), start, start, "Visit withdrawn");
            CalendarEvent withdrawn = EventOf(export, entry, date.ToDateTime(default));
            (withdrawn.Status, withdrawn.Transparency) = (EventStatus.Cancelled, TransparencyType.Transparent);
            calendar.Events.Add(withdrawn);
        }
    }

    private static void AddWeek(Calendar calendar, Export export, DateTime monday, string? zone)
    {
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
                    + $"{Number(call.Visit.Need.Minutes)} minutes, with {op}. {export.NoteOn(call)}".TrimEnd())
                    + (call.Patient.Phone is { } phone ? $"\nPhone: {OneLine(phone)}" : "")
                    + (call.Patient.Notes is { } notes ? $"\n{OneLine(notes)}" : ""),
                Date = call.Date,
                Home = call.Patient.Location,
                Address = call.Patient.Address,
            };
        }

        foreach (Rest rest in export.Rests)
        {
            string summary = export.Operator is null ? $"Break ({rest.Operator.Name ?? rest.Operator.Id})" : "Break";
            yield return new Entry(export.IdOf(rest), rest.Day, rest.Start, rest.End, summary) { Date = rest.Date };
        }
    }

    private static CalendarEvent EventOf(Export export, Entry entry, DateTime midnight) => new()
    {
        Uid = $"{entry.Id}@hhc",
        Sequence = SequenceOf(export),
        Start = entry.StartOn(midnight, export.View.Problem.TimeZone),
        Duration = Duration.FromMinutes((int)Math.Max(1, entry.End - entry.Start)),
        Summary = OneLine(entry.Summary),
        Description = entry.Description,
        Location = entry.Address is { } address ? OneLine(address) : null,
        GeographicLocation = entry.Home is { Lat: { } lat, Lon: { } lon } ? new(lat, lon) : null,
        Class = entry.Home is null ? null : "PRIVATE",
    };

    /// <summary>A file has no version, but a plan that was made later has a later now.</summary>
    private static int SequenceOf(Export export) => (int)Math.Clamp(
        export is { Version: 0, View.Plan.Now: { } now } ? (now - FirstSequence).TotalMinutes : export.Version,
        0,
        int.MaxValue);

    private static string OneLine(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    /// <summary>A visit or a break as a calendar shows it. Two that read the same are equal.</summary>
    private sealed record Entry(string Id, Weekday Day, double Start, double End, string Summary)
    {
        public string? Description { get; init; }

        public DateOnly? Date { get; init; }

        public Location? Home { get; init; }

        public string? Address { get; init; }

        public CalDateTime StartOn(DateTime midnight, string? zone) =>
            new(midnight.AddMinutes(Start), zone, hasTime: true);
    }
}
