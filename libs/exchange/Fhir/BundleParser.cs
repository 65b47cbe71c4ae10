using System.Text.Json;
using Hhc.Formats.Text;
using Hl7.Fhir.Model;
using Hl7.Fhir.Serialization;
using Hl7.Fhir.Utility;

namespace Hhc.Exchange.Fhir;

/// <summary>A Bundle from JSON or NDJSON, through the Firely SDK.</summary>
internal static class BundleParser
{
    public const int MostBytes = 16 << 20;

    private const int DeepestNesting = 32;

    /// <summary>Several resources, one after the other, make a Bundle with an entry for each.</summary>
    /// <param name="isNdjson">Whether the sender says so; nothing else tells one line from a lone resource.</param>
    /// <exception cref="FhirRefusedException">It is not FHIR R4.</exception>
    public static Bundle Parse(ReadOnlyMemory<byte> bytes, bool isNdjson = false)
    {
        try
        {
            List<(int Line, ReadOnlyMemory<byte> Json)> values = Split(TextDecoder.ToUtf8(bytes));

            // Whatever would not fit the model's typed properties is refused; other slips in unused parts pass.
            var parser = new FhirJsonDeserializer(new DeserializerSettings().UsingMode(DeserializationMode.NoOverflow));
            return values switch
            {
                [] => throw Malformed("The body is empty. Send a FHIR R4 Bundle."),
                [var only] when !isNdjson => Read(parser, only.Json, null) switch
                {
                    Bundle bundle => bundle,
                    var lone => throw Malformed($"Send a Bundle, not a lone {Quote(lone.TypeName)}, or give the "
                        + "Content-Type application/fhir+ndjson."),
                },
                _ => new Bundle { Entry = values.ConvertAll(value => EntryOf(parser, value.Json, value.Line)) },
            };
        }
        catch (InvalidInputException invalid)
        {
            throw Malformed(invalid.Faults[0].Message);
        }
        catch (JsonException invalid)
        {
            throw Malformed($"The body is not JSON, or is nested deeper than {DeepestNesting}: see line "
                + $"{invalid.LineNumber + 1}, byte {invalid.BytePositionInLine + 1}. FHIR allows no comments and no "
                + "comma before a closing bracket, and its XML form is not read.");
        }
        catch (Exception error) when (error is not (FhirRefusedException or OutOfMemoryException))
        {
            // The SDK reports most faults as issues, but throws on some shapes.
            throw Malformed("The body is not a FHIR R4 Bundle.");
        }
    }

    /// <summary>The JSON values of a text, each with the line on which it begins.</summary>
    private static List<(int, ReadOnlyMemory<byte>)> Split(ReadOnlyMemory<byte> utf8)
    {
        List<(int, ReadOnlyMemory<byte>)> values = [];
        var reader = new Utf8JsonReader(
            utf8.Span, new JsonReaderOptions { MaxDepth = DeepestNesting, AllowMultipleValues = true });
        for ((int line, int counted) = (1, 0); reader.Read();)
        {
            int start = (int)reader.TokenStartIndex;
            (line, counted) = (line + utf8.Span[counted..start].Count((byte)'\n'), start);
            if (reader.TokenType != JsonTokenType.StartObject)
            {
                throw Malformed($"Line {line} begins no resource. Send one Bundle, or one resource on each line.");
            }

            reader.Skip();
            values.Add((line, utf8[start..(int)reader.BytesConsumed]));
        }

        return values;
    }

    private static Bundle.EntryComponent EntryOf(FhirJsonDeserializer parser, ReadOnlyMemory<byte> json, int line)
    {
        var entry = new Bundle.EntryComponent { Resource = Read(parser, json, line) };
        entry.AddAnnotation(new SourceLine(line));
        return entry;
    }

    private static Resource Read(FhirJsonDeserializer parser, ReadOnlyMemory<byte> json, int? line)
    {
        var reader = new Utf8JsonReader(json.Span);
        if (parser.TryDeserializeResource(ref reader, out Resource? resource, out IEnumerable<CodedException> issues))
        {
            return resource;
        }

        // Without a known type, the SDK would blame the elements inside.
        FhirIssue[] told = resource is DynamicResource
            ? [At("", "The resourceType is missing, or is not one of FHIR R4, such as Bundle or ServiceRequest.")]
            : [.. issues.Select(issue => At((issue as ExtendedCodedException)?.InstancePath ?? "", issue.Message))];
        throw new FhirRefusedException(told, isMalformed: true);

        FhirIssue At(string path, string message) =>
            new(line is { } number ? FhirIssue.OnLine(number, path) : path, message);
    }

    private static FhirRefusedException Malformed(string message) => new([new FhirIssue("", message)], true);
}
