using System.Text;
using System.Text.Json;

namespace Hhc.Formats.Json;

/// <summary>The object that a user's own programs keep with a person or a need. Hhc holds it as text.</summary>
internal static class MetadataJson
{
    /// <summary>Read from the bytes again, so that a number keeps every digit.</summary>
    public static string? Metadata(this JsonField field)
    {
        if (!field.Expect(JsonTokenType.StartObject, "an object in { }"))
        {
            return null;
        }

        ReadOnlySpan<byte> member = field.Input.Utf8.Span[field.Offset..];
        var reader = new Utf8JsonReader(member[(member.IndexOf((byte)':') + 1)..], JsonParser.Options);
        var value = JsonElement.ParseValue(ref reader);
        return Encoding.UTF8.GetString(JsonOutput.ToBytes(value.WriteTo, indented: false));
    }

    /// <summary>Writes nothing for null.</summary>
    public static void WriteMetadata(this Utf8JsonWriter writer, string? metadata)
    {
        if (metadata is not null)
        {
            writer.WritePropertyName("metadata");
            writer.WriteRawValue(metadata);
        }
    }
}
