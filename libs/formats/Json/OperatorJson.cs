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
        PersonJson.Check(root, faults => PersonRules.CheckOperator("", op, faults), ("home", op.Home), ("end", op.End));
        return op;
    });

    public static Operator Read(JsonField field, string? id = null) => field.Object(fields => new Operator
    {
        Id = PersonJson.ReadId(fields, id),
        Name = fields.Optional("name")?.Text(),
        Skill = fields.Optional("skill")?.Integer() ?? 1,
        Capacity = fields.Optional("shifts") is null
            ? fields.Required("capacity").Number()
            : fields.Optional("capacity")?.Number() ?? double.PositiveInfinity,
        Days = fields.Optional("days")?.Days(),
        Shift = fields.Optional("shift")?.Window(),
        Home = fields.Optional("home") is { } home ? LocationJson.Read(home) : null,
        Qualifications = fields.Optional("qualifications")?.Texts(),
        Break = fields.Optional("break")?.Object(ReadBreak),
        Overtime = fields.Optional("overtime")?.Number() ?? 0,
        LateReturn = fields.Optional("lateReturn")?.Number() ?? 0,
        VisitCost = fields.Optional("visitCost")?.Number(),
        Starts = fields.Optional("starts")?.Date(),
        Ends = fields.Optional("ends")?.Date(),
        Shifts = fields.Optional("shifts")?.List(shift => shift.Object(ReadShift)),
        WeeklyCapacity = fields.Optional("weeklyCapacity")?.Number(),
        MinRest = fields.Optional("minRest")?.Number() ?? 0,
        End = fields.Optional("end") is { } end ? ReadEnd(end) : null,
        Mode = fields.Optional("mode")?.Choice<TravelMode>() ?? TravelMode.Car,
        Address = fields.Optional("address")?.Text(),
        Phone = fields.Optional("phone")?.Text(),
        Metadata = fields.Optional("metadata")?.Metadata(),
    });

    public static void Write(Utf8JsonWriter writer, Operator op)
    {
        writer.WriteStartObject();
        writer.WriteString("id", op.Id);
        writer.WriteOptional("name", op.Name);
        writer.WriteNumber("skill", op.Skill);
        writer.WriteUnusual("capacity", op.Capacity, double.PositiveInfinity);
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
        writer.WriteUnusual("lateReturn", op.LateReturn, 0);
        writer.WriteOptional("visitCost", op.VisitCost);
        writer.WriteDate("starts", op.Starts);
        writer.WriteDate("ends", op.Ends);
        writer.WriteOptional("weeklyCapacity", op.WeeklyCapacity);
        writer.WriteUnusual("minRest", op.MinRest, 0);
        if (op.Shifts is { } shifts)
        {
            writer.WriteRows("shifts", shifts, WriteShift);
        }

        writer.WriteLocation("end", op.End);
        writer.WriteOptional("mode", op.Mode == TravelMode.Car ? null : JsonOutput.Word(op.Mode));
        writer.WriteOptional("address", op.Address);
        writer.WriteOptional("phone", op.Phone);
        writer.WriteMetadata(op.Metadata);
        writer.WriteEndObject();
    }

    private static Location? ReadEnd(JsonField field) =>
        field.Expect(JsonTokenType.StartObject, "the location where tours end", " The last date of work is \"ends\".")
            ? LocationJson.Read(field)
            : null;

    private static WorkShift ReadShift(JsonFields fields) => new()
    {
        Days = fields.Optional("days")?.Days(),
        Hours = fields.Required("hours").Window() ?? default,
        Capacity = fields.Optional("capacity")?.Number(),
        EveryWeeks = fields.Optional("everyWeeks")?.Integer() ?? 1,
        Starts = fields.Optional("starts")?.Date(),
        Ends = fields.Optional("ends")?.Date(),
    };

    private static void WriteShift(Utf8JsonWriter writer, WorkShift shift)
    {
        writer.WriteStartObject();
        writer.WriteDays("days", shift.Days);
        writer.WriteWindow("hours", shift.Hours);
        writer.WriteOptional("capacity", shift.Capacity);
        writer.WriteUnusual("everyWeeks", shift.EveryWeeks, 1);
        writer.WriteDate("starts", shift.Starts);
        writer.WriteDate("ends", shift.Ends);
        writer.WriteEndObject();
    }

    private static Break ReadBreak(JsonFields fields) => new()
    {
        Minutes = fields.Required("minutes").Number(),
        Window = fields.Required("window").Window() ?? default,
        After = fields.Optional("after")?.Number() ?? 0,
    };
}
