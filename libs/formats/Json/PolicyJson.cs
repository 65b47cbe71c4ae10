using System.Text.Json;
using Hhc.Planning;

namespace Hhc.Formats.Json;

/// <summary>A problem's policy in JSON.</summary>
internal static class PolicyJson
{
    private static readonly Policy Defaults = new();

    public static Policy Read(JsonField field) => Read(field, Defaults);

    /// <summary>What is left out stays as in another policy.</summary>
    public static Policy Read(JsonField field, Policy known) => field.Object(fields =>
    {
        // What these two are when left out depends on whether the problem has a horizon.
        Objective? objective = fields.Optional("objective")?.Choice<Objective>();
        Policy policy = ReadRules(fields, known);
        policy = objective is null ? policy : policy with { Objective = objective.Value };
        return fields.Optional("serve") is { } serve ? policy with { Serve = serve.Choice<ServePolicy>() } : policy;
    });

    public static void Write(Utf8JsonWriter writer, Problem problem)
    {
        (Policy policy, bool dated) = (problem.StatedPolicy, problem.Horizon is not null);
        writer.WriteStartObject();
        writer.WriteOptional("objective", dated && !policy.StatesObjective ? null : JsonOutput.Word(policy.Objective));
        writer.WriteOptional("gamma", policy.Gamma);
        writer.WriteString("skills", JsonOutput.Word(policy.Skills));
        writer.WriteString("capacity", JsonOutput.Word(policy.Capacity));
        writer.WriteOptional("serve", dated && policy.StatesServe
            ? JsonOutput.Word(policy.Serve)
            : Unusual(policy.Serve, Defaults.Serve));
        writer.WriteString("continuity", JsonOutput.Word(policy.Continuity));
        writer.WriteOptional("maxOperators", policy.MaxOperators);
        writer.WriteOptional("windows", Unusual(policy.Windows, Defaults.Windows));
        if (policy.Costs != Defaults.Costs)
        {
            WriteCosts(writer, policy.Costs);
        }

        writer.WriteOptional("model", policy.Model == Defaults.Model ? null : policy.Model.ToString());
        writer.WriteOptional("estimator", Unusual(policy.Estimator, Defaults.Estimator));
        writer.WriteOptional("secondStage", Unusual(policy.SecondStage, Defaults.SecondStage));
        writer.WriteOptional("patterns", Unusual(policy.Patterns, Defaults.Patterns));
        writer.WriteOptional("steady", policy.Steady);
        writer.WriteUnusual("noticeHours", policy.NoticeHours, Defaults.NoticeHours);
        writer.WriteUnusual("toldMinutes", policy.ToldMinutes, Defaults.ToldMinutes);
        writer.WriteEndObject();
    }

    private static Policy ReadRules(JsonFields fields, Policy known) => known with
    {
        Gamma = fields.Optional("gamma")?.Number() ?? known.Gamma,
        Skills = fields.Optional("skills")?.Choice<SkillPolicy>() ?? known.Skills,
        Capacity = fields.Optional("capacity")?.Choice<CapacityPolicy>() ?? known.Capacity,
        Continuity = fields.Optional("continuity")?.Choice<Continuity>() ?? known.Continuity,
        MaxOperators = fields.Optional("maxOperators")?.Integer() ?? known.MaxOperators,
        Windows = fields.Optional("windows")?.Choice<WindowPolicy>() ?? known.Windows,
        Costs = fields.Optional("costs")?.Object(costs => ReadCosts(costs, known.Costs)) ?? known.Costs,
        Model = fields.Optional("model") is { } model
            ? Enum.GetValues<PlanningModel>()[Math.Max(0, model.Choice(Enum.GetNames<PlanningModel>()))]
            : known.Model,
        Estimator = fields.Optional("estimator")?.Choice<Estimator>() ?? known.Estimator,
        SecondStage = fields.Optional("secondStage")?.Choice<SecondStage>() ?? known.SecondStage,
        Patterns = fields.Optional("patterns")?.Choice<PatternPolicy>() ?? known.Patterns,
        Steady = fields.Optional("steady")?.Number() ?? known.Steady,
        NoticeHours = fields.Optional("noticeHours")?.Number() ?? known.NoticeHours,
        ToldMinutes = fields.Optional("toldMinutes")?.Number() ?? known.ToldMinutes,
    };

    private static Costs ReadCosts(JsonFields fields, Costs known) => known with
    {
        Lateness = fields.Optional("lateness")?.Number() ?? known.Lateness,
        MaxLateness = fields.Optional("maxLateness")?.Number() ?? known.MaxLateness,
        Overtime = fields.Optional("overtime")?.Number() ?? known.Overtime,
        LateReturn = fields.Optional("lateReturn")?.Number() ?? known.LateReturn,
        MissedBreak = fields.Optional("missedBreak")?.Number() ?? known.MissedBreak,
        MaxIdle = fields.Optional("maxIdle")?.Number() ?? known.MaxIdle,
        Unpreferred = fields.Optional("unpreferred")?.Number() ?? known.Unpreferred,
        Waiting = fields.Optional("waiting")?.Number() ?? known.Waiting,
        NewFace = fields.Optional("newFace")?.Number() ?? known.NewFace,
        NewDay = fields.Optional("newDay")?.Number() ?? known.NewDay,
        Levels = fields.Optional("levels")?.List(JsonValues.Number) ?? known.Levels,
    };

    private static void WriteCosts(Utf8JsonWriter writer, Costs costs)
    {
        writer.WriteStartObject("costs");
        writer.WriteUnusual("lateness", costs.Lateness, Defaults.Costs.Lateness);
        writer.WriteUnusual("maxLateness", costs.MaxLateness, Defaults.Costs.MaxLateness);
        writer.WriteUnusual("overtime", costs.Overtime, Defaults.Costs.Overtime);
        writer.WriteUnusual("lateReturn", costs.LateReturn, Defaults.Costs.LateReturn);
        writer.WriteOptional("missedBreak", costs.MissedBreak);
        writer.WriteUnusual("maxIdle", costs.MaxIdle, Defaults.Costs.MaxIdle);
        writer.WriteUnusual("unpreferred", costs.Unpreferred, Defaults.Costs.Unpreferred);
        writer.WriteUnusual("waiting", costs.Waiting, Defaults.Costs.Waiting);
        writer.WriteUnusual("newFace", costs.NewFace, Defaults.Costs.NewFace);
        writer.WriteUnusual("newDay", costs.NewDay, Defaults.Costs.NewDay);
        if (costs.Levels is { } levels)
        {
            writer.WriteStartArray("levels");
            foreach (double cost in levels)
            {
                writer.WriteNumberValue(cost);
            }

            writer.WriteEndArray();
        }

        writer.WriteEndObject();
    }

    private static string? Unusual<T>(T value, T usual)
        where T : struct, Enum => value.Equals(usual) ? null : JsonOutput.Word(value);
}
