using System.Security.Cryptography;
using Hhc.Services.Intake.Districts;
using Microsoft.Net.Http.Headers;

namespace Hhc.Services.Intake.Api;

/// <summary>
/// The ETags of what can be read and written back. They are made from the record alone, so every replica gives the
/// same, also after a restart.
/// </summary>
internal static class EntityTags
{
    /// <summary>The tag of a patient, an operator or an absence, which only a change of their own can stale.</summary>
    public static string? Of<T>(T? value)
        where T : class =>
        value is null ? null : $"\"{Convert.ToHexStringLower(SHA256.HashData(Payload.BytesOf(value)), 0, 12)}\"";

    /// <summary>After an older backup is restored, revisions are counted again; so the people count too.</summary>
    public static string? OfDistrict(District district) => district.State is { Revision: > 0 } state
        ? Of(new { state.Revision, state.Problem.Patients, state.Problem.Operators, state.Problem.Absences })
        : null;

    /// <summary>An answer with its tag; 304 where the request's If-None-Match has that tag.</summary>
    public static IResult Json(byte[] json, string? tag) =>
        Results.Bytes(json, "application/json; charset=utf-8", entityTag: EntityTagHeaderValue.Parse(tag));

    public static IResult Json<T>(T value)
        where T : class => Json(Payload.BytesOf(value), Of(value));
}
