using System.Text.Json;
using Hhc.Planning;
using Hhc.Planning.Validation;

namespace Hhc.Formats.Json;

/// <summary>A patient in JSON.</summary>
internal static class PatientJson
{
    private static readonly Need Defaults = new() { Visits = 1 };

    /// <summary>Reads a patient who stands alone, and checks all that does not depend on a problem.</summary>
    /// <param name="id">The id, where the text need not give it.</param>
    /// <exception cref="InvalidInputException">With every fault found.</exception>
    public static Patient Read(ReadOnlyMemory<byte> bytes, string? id = null) => JsonInput.Read(bytes, root =>
    {
        Patient patient = Read(root, id);
        PersonJson.Check(root, faults => PersonRules.CheckPatient("", patient, faults), "location", patient.Location);
        return patient;
    });

    public static Patient Read(JsonField field, string? id = null) => field.Object(fields => new Patient
    {
        Id = PersonJson.ReadId(fields, id),
        Name = fields.Optional("name")?.Text(),
        // With a matrix the id is enough; otherwise validation asks for the coordinates.
        Location = fields.Optional("location") is { } location ? LocationJson.Read(location) : new Location(),
        Needs = fields.Required("needs").List(ReadNeed),
        Operator = fields.Optional("operator")?.Text(),
    });

    public static void Write(Utf8JsonWriter writer, Patient patient)
    {
        writer.WriteStartObject();
        writer.WriteString("id", patient.Id);
        writer.WriteOptional("name", patient.Name);
        writer.WriteLocation("location", patient.Location);
        writer.WriteOptional("operator", patient.Operator);
        writer.WriteStartArray("needs");
        foreach (Need need in patient.Needs)
        {
            WriteNeed(writer, need);
        }

        writer.WriteEndArray();
        writer.WriteEndObject();
    }

    private static Need ReadNeed(JsonField field) => field.Object(fields => new Need
    {
        Skill = fields.Optional("skill")?.Integer() ?? Defaults.Skill,
        Visits = fields.Required("visits").Integer(),
        Minutes = fields.Optional("minutes")?.Number() ?? Defaults.Minutes,
        Days = fields.Optional("days")?.Days(),
        Window = fields.Optional("window")?.Window(),
        MinGapDays = fields.Optional("minGapDays")?.Integer(),
        Request = fields.Optional("request")?.Text(),
    });

    private static void WriteNeed(Utf8JsonWriter writer, Need need)
    {
        writer.WriteStartObject();
        writer.WriteNumber("skill", need.Skill);
        writer.WriteNumber("visits", need.Visits);
        writer.WriteNumber("minutes", need.Minutes);
        writer.WriteDays("days", need.Days);
        writer.WriteWindow("window", need.Window);
        writer.WriteOptional("minGapDays", need.MinGapDays);
        writer.WriteOptional("request", need.Request);
        writer.WriteEndObject();
    }
}
