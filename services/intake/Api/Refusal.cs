using System.Text.Json;
using Hhc.Planning.Validation;
using Hhc.Services.Intake.Files;
using Microsoft.AspNetCore.WebUtilities;

namespace Hhc.Services.Intake.Api;

/// <summary>One thing wrong with a request.</summary>
/// <param name="Field">
/// A path in the body, such as <c>needs[0].window</c>, or the name of a parameter or header.
/// </param>
internal sealed record FieldError(string Field, string Message, int? Line = null, int? Column = null)
{
    /// <summary>For an address in doubt, what may have been meant.</summary>
    public IReadOnlyList<AddressCandidate>? Candidates { get; init; }
}

/// <summary>RFC 9457 problem details.</summary>
/// <param name="Type">The URI of an <see cref="ErrorType"/>.</param>
internal sealed record ProblemReport(
    string Type, string Title, int Status, string Detail, IReadOnlyList<FieldError> Errors);

/// <summary>A request is not carried out, and nothing has changed.</summary>
internal sealed class Refusal(ErrorType type, IReadOnlyList<FieldError> errors)
    : Exception(string.Join(' ', errors.Take(1).Select(error => error.Message)))
{
    private const int ErrorsInDetail = 5;

    public Refusal(int status, string field, string message)
        : this(status, [new FieldError(field, message)])
    {
    }

    public Refusal(int status, IReadOnlyList<FieldError> errors)
        : this(ErrorType.Of(status), errors)
    {
    }

    public Refusal(ErrorType type, string field, string message)
        : this(type, [new FieldError(field, message)])
    {
    }

    public int Status => type.Status;

    public IReadOnlyList<FieldError> Errors => errors;

    private int RetrySeconds { get; init; } = 1;

    public static Refusal NoDistrict(string id) => new(
        ErrorType.NoDistrict,
        "district",
        $"There is no district {Wording.Quote(id)}. Create it with PUT /v1/districts/{{d}}.");

    public static Refusal Deleted(string id) => new(
        ErrorType.Deleted, "district", $"The district {Wording.Quote(id)} was deleted, and its id is not used again.");

    public static Refusal Nobody(string kind, string id) =>
        new(404, "id", $"The district has no {kind} with the id {Wording.Quote(id)}.");

    /// <summary>Nothing is wrong with the request, but it cannot be answered now.</summary>
    public static Refusal Later(string cause, TimeSpan? wait = null) =>
        new(503, "", $"{cause} Send the request again.") { RetrySeconds = (int?)wait?.TotalSeconds ?? 1 };

    public Task WriteAsync(HttpContext context)
    {
        IEnumerable<string> lines = errors.Take(ErrorsInDetail)
            .Select(error =>
                error.Field.Length == 0 ? error.Message : $"{Wording.Printable(error.Field)}: {error.Message}");
        string more = errors.Count > ErrorsInDetail ? $" And {errors.Count - ErrorsInDetail} more." : "";
        var report = new ProblemReport(
            type.Uri, ReasonPhrases.GetReasonPhrase(Status), Status, string.Join(' ', lines) + more, errors);
        context.Response.StatusCode = Status;
        context.Response.ContentType = "application/problem+json";
        if (Status is 408 or 429 or 503)
        {
            context.Response.Headers.TryAdd("Retry-After", $"{RetrySeconds}");
        }

        return JsonSerializer.SerializeAsync(context.Response.Body, report, Payload.Options);
    }
}
