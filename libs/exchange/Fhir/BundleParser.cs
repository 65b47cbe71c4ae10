using System.Text.Json;
using Hhc.Formats.Text;
using Hl7.Fhir.Model;
using Hl7.Fhir.Serialization;
using Hl7.Fhir.Utility;

namespace Hhc.Exchange.Fhir;

/// <summary>A Bundle from JSON, through the Firely SDK.</summary>
internal static class BundleParser
{
    public const int MostBytes = 16 << 20;

    private const int DeepestNesting = 32;

    /// <exception cref="FhirRefusedException">It is no FHIR R4 Bundle.</exception>
    public static Bundle Parse(ReadOnlyMemory<byte> bytes)
    {
        try
        {
            ReadOnlyMemory<byte> utf8 = TextDecoder.ToUtf8(bytes);
            RequireJson(utf8);

            // Whatever would not fit the model's typed properties is refused; other slips in unused parts pass.
            var parser = new FhirJsonDeserializer(new DeserializerSettings().UsingMode(DeserializationMode.NoOverflow));
            var reader = new Utf8JsonReader(utf8.Span);
            if (!parser.TryDeserializeResource(
                ref reader, out Resource? resource, out IEnumerable<CodedException> issues))
            {
                throw new FhirRefusedException([.. issues.Select(IssueOf)], isMalformed: true);
            }

            return resource as Bundle ?? throw Malformed($"Send a Bundle, not a lone {Quote(resource.TypeName)}.");
        }
        catch (InvalidInputException invalid)
        {
            throw Malformed(invalid.Faults[0].Message);
        }
        catch (JsonException invalid)
        {
            throw Malformed($"The body is not JSON, or is nested deeper than {DeepestNesting}: see line "
                + $"{invalid.LineNumber + 1}, byte {invalid.BytePositionInLine + 1}. FHIR's XML form is not read.");
        }
        catch (Exception error) when (error is not (FhirRefusedException or OutOfMemoryException))
        {
            // The SDK reports most faults as issues, but throws on some shapes.
            throw Malformed("The body is not a FHIR R4 Bundle.");
        }
    }

    private static void RequireJson(ReadOnlyMemory<byte> utf8)
    {
        var reader = new Utf8JsonReader(utf8.Span, new JsonReaderOptions { MaxDepth = DeepestNesting });
        while (reader.Read())
        {
        }
    }

    private static FhirIssue IssueOf(CodedException issue) =>
        new((issue as ExtendedCodedException)?.InstancePath ?? "", issue.Message);

    private static FhirRefusedException Malformed(string message) => new([new FhirIssue("", message)], true);
}
