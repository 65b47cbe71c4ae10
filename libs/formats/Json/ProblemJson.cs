using System.Text.Json;
using Hhc.Planning;
using Hhc.Planning.Absences;
using Hhc.Planning.Validation;

namespace Hhc.Formats.Json;

/// <summary>The format <c>hhc.problem/1</c>.</summary>
internal static class ProblemJson
{
    public const string Format = "hhc.problem/1";

    private static readonly Problem Defaults = new() { Center = new(), Operators = [], Patients = [] };

    /// <summary>Reads a problem and validates it.</summary>
    /// <param name="readMore">Reads further keys of the root, whose faults are reported with the rest.</param>
    /// <param name="complete">Supplies what the file leaves unsaid, before the problem is judged.</param>
    /// <exception cref="InvalidInputException">With every fault found.</exception>
    public static Problem Read(
        ReadOnlyMemory<byte> bytes, Action<JsonFields>? readMore = null, Func<Problem, Problem>? complete = null) =>
        JsonInput.Read(bytes, root =>
        {
            Problem problem = Read(root, readMore);
            problem = complete?.Invoke(problem) ?? problem;
            root.Input.Fail(root, ProblemValidator.Validate(problem));
            return problem;
        });

    /// <summary>Reads a problem's shape only: it is not validated.</summary>
    public static Problem Read(JsonField field, Action<JsonFields>? readMore = null) => field.Object(fields =>
    {
        fields.RequireFormat(Format);
        (Location center, string? address) = fields.Required("center").Object(ReadCenter);
        var problem = new Problem
        {
            Name = fields.Optional("name")?.Text(),
            TimeZone = fields.Optional("timeZone")?.Text(),
            Horizon = fields.Optional("horizon")?.Horizon(),
            Days = fields.Optional("days")?.Days() ?? Defaults.Days,
            Center = center,
            CenterAddress = address,
            Operators = fields.Required("operators").List(op => OperatorJson.Read(op), Limits.Operators, "operator"),
            Patients = fields.Required("patients").List(one => PatientJson.Read(one), Limits.Patients, "patient"),
            Absences = fields.Optional("absences")?.List(AbsenceJson.Read, AbsenceRules.Most, "absence"),
            Patterns = fields.Optional("patterns")?.List(row => row.List(JsonValues.Integer), Limits.Patterns, "row"),
            Travel = fields.Optional("travel") is { } travel ? TravelJson.Read(travel) : Defaults.Travel,
            Policy = fields.Optional("policy") is { } policy ? PolicyJson.Read(policy) : Defaults.Policy,
        };

        // A live district's own settings mean nothing to a single plan, but its export must open as a problem.
        fields.Optional("replan");
        fields.Optional("revision");
        readMore?.Invoke(fields);
        return problem;
    });

    /// <param name="writeMore">Writes further keys of the root.</param>
    public static byte[] ToBytes(Problem problem, Action<Utf8JsonWriter>? writeMore = null) =>
        JsonOutput.ToBytes(writer => Write(writer, problem, writeMore));

    public static void Write(Utf8JsonWriter writer, Problem problem, Action<Utf8JsonWriter>? writeMore = null)
    {
        writer.WriteStartObject();
        writer.WriteString("format", Format);
        writer.WriteOptional("name", problem.Name);
        writer.WriteOptional("timeZone", problem.TimeZone);
        writeMore?.Invoke(writer);
        writer.WriteHorizon(problem.Horizon);
        writer.WriteDays("days", problem.Days);
        writer.WriteStartObject("center");
        writer.WriteLocation("location", problem.Center);
        writer.WriteOptional("address", problem.CenterAddress);
        writer.WriteEndObject();
        writer.WritePropertyName("policy");
        PolicyJson.Write(writer, problem);
        writer.WriteRows("operators", problem.Operators, OperatorJson.Write);
        writer.WriteRows("patients", problem.Patients, PatientJson.Write);
        if (problem.Absences is { } absences)
        {
            writer.WriteRows("absences", absences, AbsenceJson.Write);
        }

        if (problem.Patterns is { } patterns)
        {
            writer.WriteRows("patterns", patterns, (line, row) => line.WriteRawValue($"[{string.Join(',', row)}]"));
        }

        writer.WritePropertyName("travel");
        TravelJson.Write(writer, problem.Travel);
        writer.WriteEndObject();
    }

    private static (Location Location, string? Address) ReadCenter(JsonFields fields) => (
        fields.Optional("location") is { } location ? LocationJson.Read(location) : new Location(),
        fields.Optional("address")?.Text());
}
