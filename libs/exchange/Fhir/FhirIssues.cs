using System.Text.Json;
using Hhc.Formats.Json;
using Hl7.Fhir.Model;
using Hl7.Fhir.Serialization;

namespace Hhc.Exchange.Fhir;

/// <summary>One issue of an OperationOutcome.</summary>
/// <param name="Path">A FHIRPath into the Bundle; empty for the whole of it.</param>
internal sealed record FhirIssue(string Path, string Message, bool IsError = true)
{
    /// <summary>A path into NDJSON. FHIRPath knows no lines, so an OperationOutcome has the line in its text.</summary>
    public static string OnLine(int line, string path) => $"Line {line}: {path}";

    public string Expression => Path[LinePart.Length..];

    public string Diagnostics => LinePart + Message;

    private string LinePart =>
        Path.StartsWith("Line ", StringComparison.Ordinal) ? Path[..(Path.IndexOf(':') + 2)] : "";
}

/// <summary>A Bundle is refused whole.</summary>
/// <param name="isMalformed">It is not FHIR, as opposed to FHIR that cannot be planned.</param>
internal sealed class FhirRefusedException(IReadOnlyList<FhirIssue> issues, bool isMalformed = false)
    : Exception(issues[0].Message)
{
    public IReadOnlyList<FhirIssue> Issues => issues;

    public bool IsMalformed => isMalformed;
}

/// <summary>Resources as JSON.</summary>
internal static class FhirJson
{
    public const string MediaType = "application/fhir+json";

    public static void Write(Utf8JsonWriter writer, Resource resource) =>
        new FhirJsonSerializer().Serialize(resource, writer);

    /// <summary>The SDK's own look-ups fail on a list that holds a null, which its parser lets through.</summary>
    public static Extension? ExtensionAt(this IExtendable owner, string url) =>
        owner.Extension.Find(extension => extension?.Url == url);

    /// <summary>An OperationOutcome whose errors are of a kind that suits an HTTP status.</summary>
    public static byte[] Outcome(IEnumerable<FhirIssue> issues, int status) => JsonOutput.ToBytes(writer => Write(
        writer,
        new OperationOutcome
        {
            Issue =
            [
                .. issues.Take(Limits.Faults).Select(issue => new OperationOutcome.IssueComponent
                {
                    Severity =
                        issue.IsError ? OperationOutcome.IssueSeverity.Error : OperationOutcome.IssueSeverity.Warning,
                    Code = !issue.IsError ? OperationOutcome.IssueType.Informational : status switch
                    {
                        400 => OperationOutcome.IssueType.Structure,
                        404 => OperationOutcome.IssueType.NotFound,
                        413 => OperationOutcome.IssueType.TooLong,
                        >= 500 => OperationOutcome.IssueType.Transient,
                        _ => OperationOutcome.IssueType.BusinessRule,
                    },
                    Diagnostics = issue.Diagnostics,
                    Expression = issue.Expression.Length == 0 ? [] : [issue.Expression],
                }),
            ],
        }));
}
