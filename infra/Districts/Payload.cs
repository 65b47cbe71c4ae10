using System.Runtime.InteropServices;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using Hhc.Formats.Json;
using Hhc.Planning;

namespace Hhc.Infra.Districts;

/// <summary>
/// The JSON of events, stored documents and answers. Problems, people and plans in them are written as in files,
/// so a field that the formats gain passes through every service.
/// </summary>
internal static class Payload
{
    public static JsonSerializerOptions Options { get; } =
        Configure(new JsonSerializerOptions(JsonSerializerDefaults.Web));

    public static JsonElement Of<T>(T value) => JsonSerializer.SerializeToElement(value, Options);

    public static T As<T>(this JsonElement json) =>
        Options.GetConverter(typeof(T)) is FileFormat<T> format ? format.Read(json) : json.Deserialize<T>(Options)!;

    public static byte[] BytesOf<T>(T value) => JsonSerializer.SerializeToUtf8Bytes(value, Options);

    public static bool AreSame<T>(T one, T other) => BytesOf(one).AsSpan().SequenceEqual(BytesOf(other));

    private static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull;
        options.Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping;

        // Otherwise a document that is read as a JsonNode could not hold both of the ids "o1" and "O1" as keys.
        options.PropertyNameCaseInsensitive = false;
        options.AllowOutOfOrderMetadataProperties = true;
        options.Converters.Add(new JsonStringEnumConverter<Weekday>());
        Add<Problem>(field => ProblemJson.Read(field), (writer, problem) => ProblemJson.Write(writer, problem));
        Add<Patient>(field => PatientJson.Read(field), PatientJson.Write);
        Add<Operator>(field => OperatorJson.Read(field), OperatorJson.Write);
        Add<Absence>(AbsenceJson.Read, AbsenceJson.Write);
        Add<TravelTimes>(TravelJson.Read, TravelJson.Write);
        Add<Plan>(field => PlanJson.Read(field), (writer, plan) => PlanJson.Write(writer, plan));
        Add<PlanSummary>(SummaryJson.Read, SummaryJson.Write);
        Add<PlanChange>(PlanJson.ReadChange, PlanJson.WriteChange);
        options.MakeReadOnly(populateMissingResolver: true);
        return options;

        void Add<T>(Func<JsonField, T> read, Action<Utf8JsonWriter, T> write) =>
            options.Converters.Add(new FileFormat<T>(read, write));
    }

    private sealed class FileFormat<T>(Func<JsonField, T> read, Action<Utf8JsonWriter, T> write) : JsonConverter<T>
    {
        public T Read(JsonElement json) => JsonInput.Read(JsonMarshal.GetRawUtf8Value(json).ToArray(), read);

        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            using JsonDocument json = JsonDocument.ParseValue(ref reader);
            return Read(json.RootElement);
        }

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            write(writer, value);
    }
}
