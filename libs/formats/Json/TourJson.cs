using System.Text.Json;
using Hhc.Formats.Text;
using Hhc.Planning;

namespace Hhc.Formats.Json;

/// <summary>A planned tour in JSON.</summary>
internal static class TourJson
{
    public static Tour Read(JsonField field) => field.OpenObject(fields => new Tour
    {
        Operator = fields.Required("operator").Text(),
        Day = fields.DayOf(fields.Optional("date")?.Date()) ?? fields.Required("day").Day(),
        Date = fields.Optional("date")?.Date(),
        Shift = fields.Optional("shift")?.Integer() ?? 0,
        Travel = fields.Optional("travel")?.Number(),
        ExpectedTravel = fields.Optional("expectedTravel")?.Number(),
        Workload = fields.Optional("workload")?.Number(),
        Waiting = fields.Optional("waiting")?.Number(),
        Departure = fields.Optional("departure")?.Clock(),
        Return = fields.Optional("return")?.Clock(),
        Break = fields.Optional("break")?.Clock(),
        MissesBreak = fields.Optional("missesBreak")?.Flag() ?? false,
        Stops = fields.Required("stops").List(ReadStop),
    });

    public static void Write(Utf8JsonWriter writer, Tour tour)
    {
        writer.WriteStartObject();
        writer.WriteString("operator", tour.Operator);
        writer.WriteString("day", DayText.Short[(int)tour.Day]);
        writer.WriteDate("date", tour.Date);
        writer.WriteOptional("shift", tour is { Date: null, Shift: 0 } ? null : tour.Shift);
        // These get added up, so they carry a digit more than the totals that they must agree with.
        writer.WriteRounded("travel", tour.Travel, 3);
        writer.WriteRounded("expectedTravel", tour.ExpectedTravel, 3);
        writer.WriteRounded("workload", tour.Workload, 3);
        writer.WriteRounded("waiting", tour.Waiting, 2);
        writer.WriteRounded("departure", tour.Departure, 2);
        writer.WriteRounded("return", tour.Return, 2);
        writer.WriteRounded("break", tour.Break, 2);
        writer.WriteFlag("missesBreak", tour.MissesBreak);
        writer.WriteRows("stops", tour.Stops, WriteStop);
        writer.WriteEndObject();
    }

    private static Stop ReadStop(JsonField field) => field.OpenObject(fields => new Stop(
        fields.Required("patient").Text(),
        fields.Optional("need")?.Integer() ?? 0,
        fields.Required("start").Clock() ?? 0)
    {
        Visit = fields.Optional("visit")?.Text(),
        Told = fields.Optional("told")?.Clock(),
        Locked = fields.Optional("locked")?.Flag() ?? false,
        Due = fields.Optional("due")?.Date(),
        Forced = fields.Optional("forced")?.Texts(),
    });

    private static void WriteStop(Utf8JsonWriter writer, Stop stop)
    {
        writer.WriteStartObject();
        writer.WriteString("patient", stop.Patient);
        writer.WriteNumber("need", stop.Need);
        writer.WriteRounded("start", stop.Start, 2);
        writer.WriteOptional("visit", stop.Visit);
        writer.WriteRounded("told", stop.Told, 2);
        writer.WriteFlag("locked", stop.Locked);
        writer.WriteDate("due", stop.Due);
        writer.WriteTexts("forced", stop.Forced);
        writer.WriteEndObject();
    }
}
