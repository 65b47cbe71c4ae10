using System.Text.Json;
using Hhc.Planning;
using Hhc.Planning.Validation;

namespace Hhc.Formats.Json;

/// <summary>An absence in JSON.</summary>
internal static class AbsenceJson
{
    public static Absence Read(JsonField field) => field.Object(fields => ReadEnds(fields, new Absence
    {
        Operator = fields.Optional("operator")?.Text(),
        Patient = fields.Optional("patient")?.Text(),
        From = fields.Required("from").Date(),
    }));

    /// <summary>Reads the rest of an absence whose person and first date are known.</summary>
    public static Absence ReadEnds(JsonFields fields, Absence known) => known with
    {
        To = fields.Optional("to")?.Date(),
        Leaves = fields.Optional("leaves")?.Clock(),
        Returns = fields.Optional("returns")?.Clock(),
    };

    public static void Write(Utf8JsonWriter writer, Absence absence)
    {
        writer.WriteStartObject();
        writer.WriteOptional("operator", absence.Operator);
        writer.WriteOptional("patient", absence.Patient);
        writer.WriteDate("from", absence.From);
        writer.WriteDate("to", absence.To);
        WriteClock(writer, "leaves", absence.Leaves);
        WriteClock(writer, "returns", absence.Returns);
        writer.WriteEndObject();
    }

    private static void WriteClock(Utf8JsonWriter writer, string key, double? minutes)
    {
        if (minutes is { } whole && double.IsInteger(whole))
        {
            writer.WriteString(key, Wording.Clock(whole));
        }
        else
        {
            writer.WriteOptional(key, minutes);
        }
    }
}
