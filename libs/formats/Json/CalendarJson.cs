using System.Globalization;
using System.Text.Json;
using Hhc.Planning;
using Hhc.Planning.Absences;
using Hhc.Planning.Validation;

namespace Hhc.Formats.Json;

/// <summary>Dates, local times and horizons in JSON.</summary>
internal static class CalendarJson
{
    public static DateOnly Date(this JsonField field)
    {
        string text = field.Text();
        if (Dates.Parse(text.Trim()) is { } date)
        {
            return date;
        }

        field.Fail($"{Wording.Quote(text)} is not a date, such as \"2026-03-02\".");
        return new DateOnly(Dates.FirstYear, 1, 1);
    }

    /// <summary>A date and a time on the district's own clocks.</summary>
    public static DateTime? LocalTime(this JsonField field)
    {
        string text = field.Text();
        DateTime? time = Dates.ParseLocalTime(text.Trim());
        if (time is null)
        {
            field.Fail($"{Wording.Quote(text)} is not a local date and time, such as \"2027-03-03T10:00\".");
        }

        return time;
    }

    public static Horizon Horizon(this JsonField field) => field.Object(fields => new Horizon
    {
        Starts = fields.Optional("starts")?.Date(),
        Ends = fields.Optional("ends")?.Date(),
        Weeks = fields.Optional("weeks")?.Integer(),
    });

    /// <summary>The weekday under <c>day</c>, which a date gives where it is left out.</summary>
    public static Weekday? DayOf(this JsonFields fields, DateOnly? date)
    {
        JsonField? field = fields.Optional("day");
        Weekday? stated = field?.Day();
        if (date is { } known && stated is not null && stated != known.Weekday()
            && fields.Optional("date")!.RawText?.Trim() == $"{known:O}")
        {
            field!.Fail($"Is {stated}, but {known:O} is a {known.DayOfWeek}. Correct one, or leave the day out.");
        }

        return date?.Weekday() ?? stated;
    }

    /// <summary>Writes nothing for null, as do the others here.</summary>
    public static void WriteDate(this Utf8JsonWriter writer, string key, DateOnly? date) =>
        writer.WriteOptional(key, date?.ToString("O", CultureInfo.InvariantCulture));

    public static void WriteLocalTime(this Utf8JsonWriter writer, string key, DateTime? time) =>
        writer.WriteOptional(key, time?.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture));

    public static void WriteHorizon(this Utf8JsonWriter writer, Horizon? horizon)
    {
        if (horizon is not null)
        {
            writer.WriteStartObject("horizon");
            writer.WriteDate("starts", horizon.Starts);
            writer.WriteDate("ends", horizon.Ends);
            writer.WriteOptional("weeks", horizon.Weeks);
            writer.WriteEndObject();
        }
    }
}
