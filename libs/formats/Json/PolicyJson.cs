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
        Model = fields.Optional("model") is { } model
            ? Enum.GetValues<PlanningModel>()[Math.Max(0, model.Choice(Enum.GetNames<PlanningModel>()))]
            : Defaults.Model,
        Estimator = fields.Optional("estimator")?.Choice<Estimator>() ?? Defaults.Estimator,
        SecondStage = fields.Optional("secondStage")?.Choice<SecondStage>() ?? Defaults.SecondStage,
        Patterns = fields.Optional("patterns")?.Choice<PatternPolicy>() ?? Defaults.Patterns,
    });

    public static void Write(Utf8JsonWriter writer, Policy policy)
    {
        writer.WriteStartObject();
        writer.WriteString("objective", JsonOutput.Word(policy.Objective));
        writer.WriteOptional("gamma", policy.Gamma);
        writer.WriteString("skills", JsonOutput.Word(policy.Skills));
        writer.WriteString("capacity", JsonOutput.Word(policy.Capacity));
        writer.WriteString("continuity", JsonOutput.Word(policy.Continuity));
        writer.WriteOptional("model", policy.Model == Defaults.Model ? null : policy.Model.ToString());
        writer.WriteOptional("estimator", Unusual(policy.Estimator, Defaults.Estimator));
        writer.WriteOptional("secondStage", Unusual(policy.SecondStage, Defaults.SecondStage));
        writer.WriteOptional("patterns", Unusual(policy.Patterns, Defaults.Patterns));
        writer.WriteEndObject();
    }

    private static string? Unusual<T>(T value, T usual)
        where T : struct, Enum => value.Equals(usual) ? null : JsonOutput.Word(value);
}
