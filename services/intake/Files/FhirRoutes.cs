using System.Text.Json;
using Hhc.Exchange.Exports;
using Hhc.Exchange.Fhir;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Files;

/// <summary>The answer to a Bundle, once it is durable.</summary>
/// <param name="Outcome">An OperationOutcome with what was passed over, if anything was.</param>
internal sealed record BundleAccepted(long Revision, JsonElement? Outcome = null);

/// <summary>Admissions, changes and discharges from FHIR.</summary>
internal static class FhirRoutes
{
    public static void MapFhir(this RouteGroupBuilder routes) => routes.MapPost("{d}/fhir", PostAsync)
        .WithName("applyFhirBundle")
        .Takes<JsonElement>()
        .WithMetadata(Conditional.OnDistrict)
        .Gives<BundleAccepted>(
            "Applies a FHIR R4 Bundle of Patient and ServiceRequest, whole or not at all", status: 202)
        .Produces<JsonElement>(422, FhirJson.MediaType);

    private static async Task<IResult> PostAsync(string d, HttpContext context, DistrictWriter writer)
    {
        try
        {
            return Requests.Json(await ApplyAsync(d, context, writer), 202);
        }
        catch (FhirRefusedException refused)
        {
            return Outcome(refused.IsMalformed ? 400 : 422, refused.Issues);
        }
        catch (Refusal refusal) when (refusal.Status < 500)
        {
            return Outcome(refusal.Status, refusal.Errors.Select(error => new FhirIssue(
                "", error.Message + string.Concat(error.Candidates?.Select(one => $" {one.Address}?") ?? []))));
        }
        catch (BadHttpRequestException bad)
        {
            return Outcome(bad.StatusCode, [new FhirIssue("", bad.Message)]);
        }
    }

    private static async Task<BundleAccepted> ApplyAsync(string d, HttpContext context, DistrictWriter writer)
    {
        bool isNdjson = context.Request.ContentType?.Contains("ndjson", StringComparison.OrdinalIgnoreCase) == true;
        var bundle = BundleParser.Parse(await context.BodyAsync(BundleParser.MostBytes), isNdjson);
        IReadOnlyList<FhirIssue> warnings = [];
        long revision = await writer.WriteAsync(d, context, Decide);
        return new BundleAccepted(
            revision, warnings.Count == 0 ? null : JsonElement.Parse(FhirJson.Outcome(warnings, 202)));

        IEnumerable<Edit> Decide(District district)
        {
            Problem before = district.State.Problem;
            (Problem after, warnings, IReadOnlyList<Dossier> dossiers) = BundleImport.Apply(
                bundle,
                before,
                context.Clock().TodayIn(before.TimeZone),
                [.. district.Dossiers?.Values ?? []],
                context.RequestServices.GetRequiredService<LiveMap>().Locating(before));
            List<Edit> edits = ProblemEdits.Between(before, after, context.Clock());
            if (dossiers is [{ Patient: var id }, ..])
            {
                edits.Add(new DossiersNoted(dossiers, district.FindPatient(id) is { } patient
                    ? new PatientChanged(Payload.Of(patient))
                    : new PatientDischarged(id)));
            }

            return edits;
        }
    }

    private static IResult Outcome(int status, IEnumerable<FhirIssue> issues) =>
        Results.Text(FhirJson.Outcome(issues, status), FhirJson.MediaType, status);
}
