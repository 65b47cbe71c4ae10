using System.Text.Json;
using Hhc.Planning;
using Hhc.Planning.Validation;

namespace Hhc.Formats.Json;

/// <summary>A patient in JSON.</summary>
internal static class PatientJson
{
    /// <summary>Reads a patient who stands alone, and checks all that does not depend on a problem.</summary>
    /// <param name="id">The id, where the text need not give it.</param>
    /// <exception cref="InvalidInputException">With every fault found.</exception>
    public static Patient Read(ReadOnlyMemory<byte> bytes, string? id = null) => JsonInput.Read(bytes, root =>
    {
        Patient patient = Read(root, id);
        PersonJson.Check(root, faults => PersonRules.CheckPatient("", patient, faults), ("location", patient.Location));
        return patient;
    });

    public static Patient Read(JsonField field, string? id = null) => field.Object(fields => new Patient
    {
        Id = PersonJson.ReadId(fields, id),
        Name = fields.Optional("name")?.Text(),
        // With a matrix the id is enough, and with a map the address; otherwise validation asks for the coordinates.
        Location = fields.Optional("location") is { } location ? LocationJson.Read(location) : new Location(),
        Needs = fields.Required("needs").List(NeedJson.Read),
        Operator = fields.Optional("operator")?.Text(),
        VisitsPerDay = fields.Optional("visitsPerDay")?.Integer() ?? 1,
        Prefers = fields.Optional("prefers")?.Texts(),
        Refuses = fields.Optional("refuses")?.Texts(),
        Continuity = fields.Optional("continuity")?.Choice<Continuity>(),
        MaxOperators = fields.Optional("maxOperators")?.Integer(),
        Starts = fields.Optional("starts")?.Date(),
        Ends = fields.Optional("ends")?.Date(),
        Priority = fields.Optional("priority")?.Integer() ?? 1,
        SkipCost = fields.Optional("skipCost")?.Number(),
        Address = fields.Optional("address")?.Text(),
        Phone = fields.Optional("phone")?.Text(),
        Notes = fields.Optional("notes")?.Text(),
        Metadata = fields.Optional("metadata")?.Metadata(),
    });

    public static void Write(Utf8JsonWriter writer, Patient patient)
    {
        writer.WriteStartObject();
        writer.WriteString("id", patient.Id);
        writer.WriteOptional("name", patient.Name);
        writer.WriteLocation("location", patient.Location);
        writer.WriteOptional("operator", patient.Operator);
        writer.WriteUnusual("visitsPerDay", patient.VisitsPerDay, 1);
        writer.WriteTexts("prefers", patient.Prefers);
        writer.WriteTexts("refuses", patient.Refuses);
        writer.WriteOptional("continuity", patient.Continuity is { } own ? JsonOutput.Word(own) : null);
        writer.WriteOptional("maxOperators", patient.MaxOperators);
        writer.WriteDate("starts", patient.Starts);
        writer.WriteDate("ends", patient.Ends);
        writer.WriteUnusual("priority", patient.Priority, 1);
        writer.WriteOptional("skipCost", patient.SkipCost);
        writer.WriteOptional("address", patient.Address);
        writer.WriteOptional("phone", patient.Phone);
        writer.WriteOptional("notes", patient.Notes);
        writer.WriteMetadata(patient.Metadata);
        writer.WriteStartArray("needs");
        foreach (Need need in patient.Needs)
        {
            NeedJson.Write(writer, need);
        }

        writer.WriteEndArray();
        writer.WriteEndObject();
    }
}
