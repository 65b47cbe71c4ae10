using System.Text.Json;
using Hhc.Planning;

namespace Hhc.Formats.Json;

/// <summary>A patient's need in JSON.</summary>
internal static class NeedJson
{
    private static readonly Need Defaults = new() { Visits = 1 };

    public static Need Read(JsonField field) => field.Object(fields => new Need
    {
        Skill = fields.Optional("skill")?.Integer() ?? Defaults.Skill,
        Visits = fields.Optional("once") is { Kind: not JsonTokenType.False }
            ? fields.Optional("visits")?.Integer() ?? 1
            : fields.Required("visits").Integer(),
        Minutes = fields.Optional("minutes")?.Number() ?? Defaults.Minutes,
        Days = fields.Optional("days")?.Days(),
        Window = fields.Optional("window")?.Window(),
        MaxLateness = fields.Optional("maxLateness")?.Number(),
        MinGapDays = fields.Optional("minGapDays")?.Integer(),
        Request = fields.Optional("request")?.Text(),
        Qualifications = fields.Optional("qualifications")?.Texts(),
        Operator = fields.Optional("operator")?.Text(),
        With = fields.Optional("with")?.Integer(),
        After = fields.Optional("after")?.Integer(),
        Gap = fields.Optional("gap") is { } gap ? ReadGap(gap) : null,
        Id = fields.Optional("id")?.Text(),
        Starts = fields.Optional("starts")?.Date(),
        Ends = fields.Optional("ends")?.Date(),
        EveryWeeks = fields.Optional("everyWeeks")?.Integer() ?? Defaults.EveryWeeks,
        Once = fields.Optional("once")?.Flag() ?? false,
        FirstBy = fields.Optional("firstBy")?.Date(),
        Windows = fields.Optional("windows") is { } windows ? ReadWindows(windows) : null,
        Steady = fields.Optional("steady")?.Number(),
        Priority = fields.Optional("priority")?.Integer(),
        Metadata = fields.Optional("metadata")?.Metadata(),
    });

    public static void Write(Utf8JsonWriter writer, Need need)
    {
        writer.WriteStartObject();
        writer.WriteOptional("id", need.Id);
        writer.WriteNumber("skill", need.Skill);
        writer.WriteNumber("visits", need.Visits);
        writer.WriteNumber("minutes", need.Minutes);
        writer.WriteDays("days", need.Days);
        writer.WriteWindow("window", need.Window);
        writer.WriteOptional("maxLateness", need.MaxLateness);
        writer.WriteOptional("minGapDays", need.MinGapDays);
        writer.WriteOptional("request", need.Request);
        writer.WriteTexts("qualifications", need.Qualifications);
        writer.WriteOptional("operator", need.Operator);
        writer.WriteOptional("with", need.With);
        writer.WriteOptional("after", need.After);
        if (need.Gap is var (least, most))
        {
            writer.WriteStartArray("gap");
            writer.WriteNumberValue(least);
            if (double.IsFinite(most))
            {
                writer.WriteNumberValue(most);
            }
            else
            {
                writer.WriteNullValue();
            }

            writer.WriteEndArray();
        }

        writer.WriteDate("starts", need.Starts);
        writer.WriteDate("ends", need.Ends);
        writer.WriteUnusual("everyWeeks", need.EveryWeeks, Defaults.EveryWeeks);
        writer.WriteFlag("once", need.Once);
        writer.WriteDate("firstBy", need.FirstBy);
        writer.WriteWindows("windows", need.Windows);
        writer.WriteOptional("steady", need.Steady);
        writer.WriteOptional("priority", need.Priority);
        writer.WriteMetadata(need.Metadata);
        writer.WriteEndObject();
    }

    /// <summary>Two lengths of time, of which the second may be null for no limit.</summary>
    public static Window? ReadGap(JsonField field)
    {
        if (field.Kind == JsonTokenType.StartArray && field.Children is [var least, var most])
        {
            return new Window(least.Number(), most.IsNull ? double.PositiveInfinity : most.Number());
        }

        field.Fail("Must be a list of the least and the most minutes between the two starts, such as [60, 120].");
        return null;
    }

    private static Window[]? ReadWindows(JsonField field)
    {
        if (field.Kind == JsonTokenType.StartArray && field.Children.All(item => item.Kind == JsonTokenType.StartArray))
        {
            return field.List(item => item.Window() ?? default);
        }

        field.Fail("Must be a list of windows, such as [[\"08:00\", \"10:00\"], [\"16:00\", \"18:00\"]].");
        return null;
    }
}
