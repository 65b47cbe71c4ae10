using System.Text.Json;
using Hhc.Planning;
using Hhc.Planning.Validation;

namespace Hhc.Formats.Json;

/// <summary>An operator in JSON.</summary>
internal static class OperatorJson
{
    /// <summary>Reads an operator who stands alone, and checks all that does not depend on a problem.</summary>
    /// <param name="id">The id, where the text need not give it.</param>
    /// <exception cref="InvalidInputException">With every fault found.</exception>
    public static Operator Read(ReadOnlyMemory<byte> bytes, string? id = null) => JsonInput.Read(bytes, root =>
    {
        Operator op = Read(root, id);
        PersonJson.Check(root, faults => PersonRules.CheckOperator("", op, faults), "home", op.Home);
        return op;
    });

    public static Operator Read(JsonField field, string? id = null) => field.Object(fields => new Operator
    {
        Id = PersonJson.ReadId(fields, id),
        Name = fields.Optional("name")?.Text(),
        Skill = fields.Optional("skill")?.Integer() ?? 1,
        Capacity = fields.Required("capacity").Number(),
        Days = fields.Optional("days")?.Days(),
        Shift = fields.Optional("shift")?.Window(),
        Home = fields.Optional("home") is { } home ? LocationJson.Read(home) : null,
        Qualifications = fields.Optional("qualifications")?.Texts(),
        Break = fields.Optional("break")?.Object(ReadBreak),
        Overtime = fields.Optional("overtime")?.Number() ?? 0,
        VisitCost = fields.Optional("visitCost")?.Number(),
    });

    public static void Write(Utf8JsonWriter writer, Operator op)
    {
        writer.WriteStartObject();
        writer.WriteString("id", op.Id);
        writer.WriteOptional("name", op.Name);
        writer.WriteNumber("skill", op.Skill);
        writer.WriteNumber("capacity", op.Capacity);
        writer.WriteDays("days", op.Days);
        writer.WriteWindow("shift", op.Shift);
        writer.WriteLocation("home", op.Home);
        writer.WriteTexts("qualifications", op.Qualifications);
        if (op.Break is { } rest)
        {
            writer.WriteStartObject("break");
            writer.WriteNumber("minutes", rest.Minutes);
            writer.WriteWindow("window", rest.Window);
            writer.WriteUnusual("after", rest.After, 0);
            writer.WriteEndObject();
        }

        writer.WriteUnusual("overtime", op.Overtime, 0);
        writer.WriteOptional("visitCost", op.VisitCost);
        writer.WriteEndObject();
    }

    private static Break ReadBreak(JsonFields fields) => new()
    {
        Minutes = fields.Required("minutes").Number(),
        Window = fields.Required("window").Window() ?? default,
        After = fields.Optional("after")?.Number() ?? 0,
    };
}
