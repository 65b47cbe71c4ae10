using Hhc.Planning;
using Hhc.Planning.Ahead;
using Hhc.Planning.Validation;

namespace Hhc.Formats.Json;

/// <summary>A scenario in JSON. Its policy gives only what differs from the district's.</summary>
internal static class ScenarioJson
{
    public static Scenario Read(JsonFields fields, Problem district)
    {
        string[] Staff(string key) =>
            fields.Optional(key)?.List(field => Known(field, district), Limits.Operators, "id") ?? [];

        var scenario = new Scenario
        {
            Without = Staff("without"),
            Another = Staff("another"),
            Operators = fields.Optional("operators")?.List(one => OperatorJson.Read(one)) ?? [],
            Patients = fields.Optional("patients")?.List(one => PatientJson.Read(one)) ?? [],
            Absences = fields.Optional("absences")?.List(AbsenceJson.Read) ?? [],
            Growth = fields.Optional("growth")?.Number() ?? 0,
            Policy = fields.Optional("policy") is { } policy ? PolicyJson.Read(policy, district.StatedPolicy) : null,
            Reassign = fields.Optional("reassign")?.Flag() ?? false,
        };
        if (scenario.Growth is not (>= 0 and <= Newcomers.MostGrowth))
        {
            fields.Optional("growth")!.Fail($"Must be a share from 0 to {Newcomers.MostGrowth}, such as 0.1 for 10%.");
        }

        if (scenario.Absences.Count > 0 && district.Horizon is null)
        {
            fields.Optional("absences")!.Fail("A standing week ignores absences. Use \"without\", or plan dates.");
        }

        if (scenario.Operators.FirstOrDefault(op => scenario.Without.Contains(op.Id)) is { } both)
        {
            fields.Optional("without")!.Fail(
                $"{Wording.Quote(both.Id)} is also in \"operators\". Keep one of the two.");
        }

        return scenario;
    }

    /// <summary>What is wrong with the id of one of a district's operators; null for nothing.</summary>
    public static string? Unknown(string id, Problem district) => district.Operators.Any(op => op.Id == id)
        ? null
        : $"No operator has the id {Wording.Quote(id)}.{Spelling.Hint(id, district.Operators.Select(op => op.Id))}";

    private static string Known(JsonField field, Problem district)
    {
        string id = field.Text();
        if (field.Kind == System.Text.Json.JsonTokenType.String && Unknown(id, district) is { } fault)
        {
            field.Fail(fault);
        }

        return id;
    }
}
