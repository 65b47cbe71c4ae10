using System.Text.Json;
using Hhc.Planning;

namespace Hhc.Formats.Json;

/// <summary>The part of a date's plan that says how it differs from the standing week.</summary>
internal static class CoverJson
{
    public static Cover Read(JsonField field) => field.OpenObject(fields => new Cover
    {
        Date = fields.Required("date").Date(),
        Now = fields.Optional("now")?.Clock(),
        Uncovered = fields.Optional("uncovered")?.List(ReadVisit) ?? [],
        Covered = fields.Optional("covered")?.List(ReadVisit) ?? [],
        Retimed = fields.Optional("retimed")?.List(ReadVisit) ?? [],
        Cancelled = fields.Optional("cancelled")?.List(ReadVisit) ?? [],
        Finished = fields.Optional("finished")?.List(ReadVisit) ?? [],
    });

    /// <summary>Writes nothing for the standing week.</summary>
    public static void WriteCover(this Utf8JsonWriter writer, Cover? cover)
    {
        if (cover is null)
        {
            return;
        }

        writer.WriteStartObject("cover");
        writer.WriteDate("date", cover.Date);
        writer.WriteRounded("now", cover.Now, 2);
        writer.WriteRows("uncovered", cover.Uncovered, WriteVisit);
        writer.WriteRows("covered", cover.Covered, WriteVisit);
        writer.WriteRows("retimed", cover.Retimed, WriteVisit);
        writer.WriteRows("cancelled", cover.Cancelled, WriteVisit);
        writer.WriteRows("finished", cover.Finished, WriteVisit);
        writer.WriteEndObject();
    }

    private static DatedVisit ReadVisit(JsonField field) => field.OpenObject(fields =>
        new DatedVisit(fields.Required("patient").Text(), fields.Optional("need")?.Integer() ?? 0)
        {
            UsualOperator = fields.Optional("usualOperator")?.Text(),
            UsualStart = fields.Optional("usualStart")?.Clock(),
            Operator = fields.Optional("operator")?.Text(),
            Start = fields.Optional("start")?.Clock(),
            Known = fields.Optional("known")?.Flag(),
            Reason = fields.Optional("reason")?.Text(),
            Detail = fields.Optional("detail")?.Text(),
        });

    private static void WriteVisit(Utf8JsonWriter writer, DatedVisit visit)
    {
        writer.WriteStartObject();
        writer.WriteString("patient", visit.Patient);
        writer.WriteNumber("need", visit.Need);
        writer.WriteOptional("usualOperator", visit.UsualOperator);
        writer.WriteRounded("usualStart", visit.UsualStart, 2);
        writer.WriteOptional("operator", visit.Operator);
        writer.WriteRounded("start", visit.Start, 2);
        if (visit.Known is { } known)
        {
            writer.WriteBoolean("known", known);
        }

        writer.WriteOptional("reason", visit.Reason);
        writer.WriteOptional("detail", visit.Detail);
        writer.WriteEndObject();
    }
}
