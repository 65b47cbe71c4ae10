using System.Text.Json;
using Hhc.Planning;

namespace Hhc.Formats.Json;

/// <summary>A problem's policy in JSON.</summary>
internal static class PolicyJson
{
    private static readonly Policy Defaults = new();

    public static Policy Read(JsonField field) => field.Object(fields => new Policy
    {
        Objective = fields.Optional("objective")?.Choice<Objective>() ?? Defaults.Objective,
        Gamma = fields.Optional("gamma")?.Number(),
        Skills = fields.Optional("skills")?.Choice<SkillPolicy>() ?? Defaults.Skills,
        Capacity = fields.Optional("capacity")?.Choice<CapacityPolicy>() ?? Defaults.Capacity,
        Continuity = fields.Optional("continuity")?.Choice<Continuity>() ?? Defaults.Continuity,
    });

    public static void Write(Utf8JsonWriter writer, Policy policy)
    {
        writer.WriteStartObject();
        writer.WriteString("objective", JsonOutput.Word(policy.Objective));
        writer.WriteOptional("gamma", policy.Gamma);
        writer.WriteString("skills", JsonOutput.Word(policy.Skills));
        writer.WriteString("capacity", JsonOutput.Word(policy.Capacity));
        writer.WriteString("continuity", JsonOutput.Word(policy.Continuity));
        writer.WriteEndObject();
    }
}
