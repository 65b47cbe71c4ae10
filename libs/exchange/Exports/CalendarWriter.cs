using System.Text;
using Ical.Net;
using Ical.Net.CalendarComponents;
using Ical.Net.DataTypes;
using Ical.Net.Serialization;
using Calendar = Ical.Net.Calendar;

namespace Hhc.Exchange.Exports;

/// <summary>
/// iCalendar, with a weekly event for each visit and break. Times are local to the district's zone or, where it
/// names none, to the reader's, so 08:00 stays 08:00 when the clocks change.
/// </summary>
internal static class CalendarWriter
{
    public static byte[] Write(Export export)
    {
        (string? zone, DateTime monday) = (export.View.Problem.TimeZone, export.Monday());
        var calendar = new Calendar();
        string title = export.View.OperatorName(export.Operator) ?? export.View.Problem.Name ?? "Home visits";
        calendar.AddProperty("X-WR-CALNAME", OneLine(title));
        if (zone is not null)
        {
            calendar.AddTimeZone(zone, monday.AddYears(-1), includeHistoricalData: false);
        }

        foreach (Call call in export.Calls)
        {
            DateTime midnight = monday.AddDays((int)call.Day);
            (string patient, string op) =
                (call.Patient.Name ?? call.Patient.Id, call.Operator.Name ?? call.Operator.Id);
            calendar.Events.Add(new CalendarEvent
            {
                Uid = $"{export.IdOf(call)}@hhc",
                Sequence = (int)Math.Min(export.Version, int.MaxValue),
                Start = new CalDateTime(midnight.AddMinutes(call.Start), zone, hasTime: true),
                Duration = Duration.FromMinutes((int)Math.Max(1, call.End - call.Start)),
                RecurrenceRule = new RecurrenceRule(FrequencyType.Weekly),
                Summary = OneLine(export.Operator is null ? $"{patient} ({op})" : patient),
                Description = OneLine($"Patient {call.Patient.Id}, level {call.Visit.Need.Skill}, "
                    + $"{Number(call.Visit.Need.Minutes)} minutes, with {op}. {export.NoteOn(call)}".TrimEnd()),
                GeographicLocation = call.Patient.Location is { Lat: { } lat, Lon: { } lon } ? new(lat, lon) : null,
                Class = "PRIVATE",
            });
        }

        foreach (Rest rest in export.Rests)
        {
            calendar.Events.Add(new CalendarEvent
            {
                Uid = $"{export.IdOf(rest)}@hhc",
                Sequence = (int)Math.Min(export.Version, int.MaxValue),
                Start = new CalDateTime(monday.AddDays((int)rest.Day).AddMinutes(rest.Start), zone, hasTime: true),
                Duration = Duration.FromMinutes((int)(rest.End - rest.Start)),
                RecurrenceRule = new RecurrenceRule(FrequencyType.Weekly),
                Summary =
                    export.Operator is null ? OneLine($"Break ({rest.Operator.Name ?? rest.Operator.Id})") : "Break",
            });
        }

        return Encoding.UTF8.GetBytes(new CalendarSerializer().SerializeToString(calendar)!);
    }

    private static string OneLine(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));
}
