using System.Text.Json;
using Hhc.Formats.Text;
using Hhc.Planning;
using Hhc.Planning.Validation;

namespace Hhc.Formats.Json;

/// <summary>
/// The format <c>hhc.plan/1</c>. Services, other tools and later releases add keys, so unknown ones pass.
/// </summary>
internal static class PlanJson
{
    public const string Format = "hhc.plan/1";

    /// <summary>Enough for the most visits, each with its share of a tour and with a change.</summary>
    private const int MostValues = 24 * Limits.DatedVisits;

    private static readonly PlanMethod Defaults = new();

    /// <summary>Reads a plan. Whether it suits a problem is for <see cref="PlanChecker"/> to say.</summary>
    /// <param name="readMore">Reads further keys of the root, whose faults are reported with the rest.</param>
    /// <exception cref="InvalidInputException">With every fault found.</exception>
    public static Plan Read(ReadOnlyMemory<byte> bytes, Action<JsonFields>? readMore = null) =>
        JsonInput.Read(bytes, root => Read(root, readMore), mostValues: MostValues);

    public static Plan Read(JsonField field, Action<JsonFields>? readMore = null) => field.OpenObject(fields =>
    {
        fields.RequireFormat(Format);
        readMore?.Invoke(fields);
        return new Plan
        {
            Method = fields.Optional("method")?.OpenObject(ReadMethod),
            Summary = fields.Optional("summary") is { } summary ? SummaryJson.Read(summary) : null,
            Proof = fields.Optional("proof") is { } proof ? ProofJson.Read(proof) : null,
            Cover = fields.Optional("cover") is { } cover ? CoverJson.Read(cover) : null,
            Horizon = fields.Optional("horizon") is { } horizon ? ReadHorizon(horizon) : null,
            Now = fields.Optional("now")?.LocalTime(),
            Tours = fields.Required("tours").List(TourJson.Read),
            Unassigned = fields.Optional("unassigned")?.List(ReadUnassigned) ?? [],
            Missed = fields.Optional("missed")?.List(ReadMissed) ?? [],
            Cancelled = fields.Optional("cancelled")?.List(ReadOrdered) ?? [],
            Earlier = fields.Optional("earlier")?.List(ReadOrdered) ?? [],
            Changes = fields.Optional("changes")?.List(ReadChange),
            Warnings = fields.Optional("warnings")?.List(JsonValues.Text) ?? [],
        };
    });

    /// <param name="writeMore">Writes further keys of the root.</param>
    public static byte[] ToBytes(Plan plan, Action<Utf8JsonWriter>? writeMore = null) =>
        JsonOutput.ToBytes(writer => Write(writer, plan, writeMore));

    public static void Write(Utf8JsonWriter writer, Plan plan, Action<Utf8JsonWriter>? writeMore = null)
    {
        writer.WriteStartObject();
        writer.WriteString("format", Format);
        writeMore?.Invoke(writer);
        writer.WriteHorizon(plan.Horizon);
        writer.WriteLocalTime("now", plan.Now);
        if (plan.Method is { } method)
        {
            WriteMethod(writer, method);
        }

        if (plan.Summary is { } summary)
        {
            writer.WritePropertyName("summary");
            SummaryJson.Write(writer, summary);
        }

        if (plan.Proof is { } proof)
        {
            writer.WritePropertyName("proof");
            ProofJson.Write(writer, proof);
        }

        writer.WriteCover(plan.Cover);
        writer.WriteStartArray("tours");
        foreach (Tour tour in plan.Tours)
        {
            TourJson.Write(writer, tour);
        }

        writer.WriteEndArray();
        writer.WriteRows("unassigned", plan.Unassigned, WriteUnassigned);
        if (plan.Horizon is not null || plan.Missed.Count > 0)
        {
            writer.WriteRows("missed", plan.Missed, WriteMissedVisit);
        }

        WriteOrdered(writer, "cancelled", plan.Cancelled);
        WriteOrdered(writer, "earlier", plan.Earlier);
        if (plan.Changes is { } changes)
        {
            writer.WriteRows("changes", changes, WriteChange);
        }

        writer.WriteRows("warnings", plan.Warnings, (line, warning) => line.WriteStringValue(warning));
        writer.WriteEndObject();
    }

    public static UnassignedPatient ReadUnassigned(JsonField field) => field.OpenObject(fields => new UnassignedPatient(
        fields.Required("patient").Text(),
        fields.Optional("reason")?.Text() ?? "",
        fields.Optional("detail")?.Text() ?? ""));

    public static void WriteUnassigned(Utf8JsonWriter writer, UnassignedPatient entry)
    {
        writer.WriteStartObject();
        writer.WriteString("patient", entry.Patient);
        writer.WriteString("reason", entry.Reason);
        writer.WriteString("detail", entry.Detail);
        writer.WriteEndObject();
    }

    public static MissedVisit ReadMissed(JsonField field) => field.OpenObject(fields => new MissedVisit(
        fields.Required("patient").Text(),
        fields.Optional("need")?.Integer() ?? 0,
        fields.Optional("reason")?.Text() ?? "",
        fields.Optional("detail")?.Text() ?? "")
    {
        // Where no week is allowed, the date gives only the week.
        Day = fields.Optional("reason")?.RawText == UnassignedReasons.NoPattern && fields.Optional("day") is null
            ? null
            : fields.DayOf(fields.Optional("date")?.Date()),
        Date = fields.Optional("date")?.Date(),
        Visit = fields.Optional("visit")?.Text(),
    });

    public static PlanChange ReadChange(JsonField field) => field.OpenObject(fields => new PlanChange
    {
        Patient = fields.Required("patient").Text(),
        Kind = fields.Required("kind").Text(),
        Need = fields.Optional("need")?.Integer(),
        FromOperator = fields.Optional("fromOperator")?.Text(),
        ToOperator = fields.Optional("toOperator")?.Text(),
        FromDays = fields.Optional("fromDays")?.Days() ?? [],
        ToDays = fields.Optional("toDays")?.Days() ?? [],
        FromStart = fields.Optional("fromStart")?.Clock(),
        ToStart = fields.Optional("toStart")?.Clock(),
        Visit = fields.Optional("visit")?.Text(),
        FromDate = fields.Optional("fromDate")?.Date(),
        ToDate = fields.Optional("toDate")?.Date(),
    });

    public static void WriteChange(Utf8JsonWriter writer, PlanChange change)
    {
        writer.WriteStartObject();
        writer.WriteString("patient", change.Patient);
        writer.WriteString("kind", change.Kind);
        writer.WriteOptional("need", change.Need);
        writer.WriteOptional("fromOperator", change.FromOperator);
        writer.WriteOptional("toOperator", change.ToOperator);
        writer.WriteDays("fromDays", change.FromDays);
        writer.WriteDays("toDays", change.ToDays);
        writer.WriteRounded("fromStart", change.FromStart, 2);
        writer.WriteRounded("toStart", change.ToStart, 2);
        writer.WriteOptional("visit", change.Visit);
        writer.WriteDate("fromDate", change.FromDate);
        writer.WriteDate("toDate", change.ToDate);
        writer.WriteEndObject();
    }

    private static void WriteMissedVisit(Utf8JsonWriter writer, MissedVisit visit)
    {
        writer.WriteStartObject();
        writer.WriteString("patient", visit.Patient);
        writer.WriteNumber("need", visit.Need);
        writer.WriteOptional("day", visit.Day is { } day ? DayText.Short[(int)day] : null);
        writer.WriteDate("date", visit.Date);
        writer.WriteOptional("visit", visit.Visit);
        writer.WriteString("reason", visit.Reason);
        writer.WriteString("detail", visit.Detail);
        writer.WriteEndObject();
    }

    private static Horizon ReadHorizon(JsonField field)
    {
        Horizon horizon = field.Horizon();
        if (horizon is not { Weeks: null, Starts: not null, Ends: not null, Length: > 0 and <= Limits.HorizonDays })
        {
            field.Fail("Must give the plan's first and last date, as \"starts\" and \"ends\", and span at most "
                + $"{Limits.HorizonDays} days.");
        }

        return horizon;
    }

    private static OrderedVisit ReadOrdered(JsonField field) => field.OpenObject(fields => new OrderedVisit(
        fields.Required("patient").Text(), fields.Optional("need")?.Integer() ?? 0, fields.Required("date").Date())
    {
        Visit = fields.Optional("visit")?.Text(),
    });

    private static void WriteOrdered(Utf8JsonWriter writer, string key, IReadOnlyList<OrderedVisit> visits)
    {
        if (visits.Count == 0)
        {
            return;
        }

        writer.WriteRows(key, visits, (line, visit) =>
        {
            line.WriteStartObject();
            line.WriteString("patient", visit.Patient);
            line.WriteNumber("need", visit.Need);
            line.WriteDate("date", visit.Date);
            line.WriteOptional("visit", visit.Visit);
            line.WriteEndObject();
        });
    }

    private static PlanMethod ReadMethod(JsonFields fields) => new()
    {
        Model = fields.Optional("model")?.Text() ?? Defaults.Model,
        Estimator = fields.Optional("estimator")?.Text() ?? Defaults.Estimator,
        Solver = fields.Optional("solver")?.Text() ?? Defaults.Solver,
        Seed = fields.Optional("seed")?.Integer() ?? Defaults.Seed,
        Steps = fields.Optional("steps")?.Long(),
    };

    private static void WriteMethod(Utf8JsonWriter writer, PlanMethod method)
    {
        writer.WriteStartObject("method");
        writer.WriteString("model", method.Model);
        writer.WriteString("estimator", method.Estimator);
        writer.WriteString("solver", method.Solver);
        writer.WriteNumber("seed", method.Seed);
        writer.WriteOptional("steps", method.Steps);
        writer.WriteEndObject();
    }
}
