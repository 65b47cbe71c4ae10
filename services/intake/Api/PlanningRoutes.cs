using Hhc.Formats.Json;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Files;
using Hhc.Services.Intake.Outbox;
using Hhc.Services.Intake.Plans;

namespace Hhc.Services.Intake.Api;

/// <summary>What to search for, or the preview to apply instead.</summary>
/// <param name="Rebase">Lay the preview over the changes made since, and do not refuse it.</param>
internal sealed record ReplanBody(
    bool Reassign = false, double Seconds = 5, int Seed = 1, string? Preview = null, bool Rebase = false);

internal sealed record Recommended(long Revision, IReadOnlyList<CareOption> Options, CareRefusal? Refusal = null);

/// <summary>Replans, their previews, and recommendations.</summary>
internal static class PlanningRoutes
{
    private const double LongestReplanSeconds = 300;
    private const double LongestPreviewSeconds = 60;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    public static void MapPlanning(this RouteGroupBuilder routes)
    {
        routes.MapPost("{d}/replan", ReplanAsync).WithName("replan").Takes<ReplanBody>()
            .WithMetadata(Conditional.OnDistrict).Changes("Searches for a better week, or applies a preview");
        routes.MapPost("{d}/previews", PreviewAsync).WithName("previewReplan").Takes<ReplanBody>()
            .Gives<Preview>("Searches for a better week and shows it, without applying it");
        routes.MapGet("{d}/previews/{id}", GetPreviewAsync).WithName("getPreview")
            .Gives<Preview>("Gives a preview again");
        routes.MapPost("{d}/recommendations", RecommendAsync).WithName("recommend").Takes<Patient>()
            .WithMetadata(new ChangesNothing())
            .Gives<Recommended>("Ranks the operators and days for a patient, and changes nothing");
    }

    private static async Task<IResult> ReplanAsync(
        string d, HttpContext context, DistrictWriter writer, Previews previews)
    {
        CancellationToken cancel = context.RequestAborted;
        (ReplanRequested search, string? id, bool rebase) = await context.OptionsAsync(fields => (
            ReadSearch(fields, LongestReplanSeconds),
            fields.Optional("preview")?.Text(),
            fields.Optional("rebase")?.Flag() ?? false));
        KeptPreview? kept = id is null ? null : await previews.RequireAsync(d, id, cancel);
        return Requests.Accept(await writer.WriteAsync(d, context, Decide));

        IEnumerable<Edit> Decide(District district)
        {
            if (kept is null)
            {
                return [search];
            }

            if (district.LastReplan is { } last
                && District.RequestDigest([last]) == District.RequestDigest([kept.Edit]))
            {
                return [];
            }

            (long then, long now) = (kept.Preview.Revision, district.State.Revision);
            return rebase || then == now ? [kept.Edit] : throw new Refusal(ErrorType.StalePreview, "preview",
                $"It was made for revision {then}, and the district is at {now}. "
                + "Make a new one, or add \"rebase\": true to lay it over the changes since.");
        }
    }

    private static async Task<IResult> PreviewAsync(
        string d, HttpContext context, DistrictReader reader, Previews previews)
    {
        ReplanRequested search = await context.OptionsAsync(fields => ReadSearch(fields, LongestPreviewSeconds));
        DistrictView view = await reader.RequireAsync(d, context.RequestAborted);
        return Requests.Json(await previews.MakeAsync(view, search, context.RequestAborted));
    }

    private static async Task<IResult> GetPreviewAsync(
        string d, string id, Previews previews, CancellationToken cancel) =>
        Requests.Json((await previews.RequireAsync(d, id, cancel)).Preview);

    private static async Task<IResult> RecommendAsync(
        string d, string? limit, HttpContext context, DistrictReader reader, EventBus bus, LiveRoads roads)
    {
        int most = (int)(Requests.Whole(nameof(limit), limit, 1, 50) ?? 5);
        ReadOnlyMemory<byte> body = await context.BodyAsync();
        DistrictView view = await reader.RequireAsync(d, context.RequestAborted);

        // Someone who is only being considered need not have an id yet.
        bool named = JsonInput.Read(body, root => root.Children.Any(field => field is { Key: "id", IsNull: false }));
        Patient patient = PatientJson.Read(body, named ? null : $"new-{Guid.NewGuid():N}");
        Problem with =
            view.Problem with { Patients = [.. view.Problem.Patients.Where(one => one.Id != patient.Id), patient] };
        string subject = PeopleRoutes.PathOfPatient(with, patient.Id);
        (with, PlacesChanged? places) = await roads.ExtendAsync(view.Problem, with, subject, context.RequestAborted);

        var question = new RecommendationAsked(view.Revision, Payload.Of(Nameless.Of(with.Patients[^1])), most)
        {
            District = d,
            Places = places,
        };
        RecommendationGiven given =
            await bus.AskAsync<RecommendationAsked, RecommendationGiven>(question, Patience, context.RequestAborted);
        return given.Revision > 0
            ? Requests.Json(new Recommended(given.Revision, given.Options, given.Refusal))
            : throw Refusal.Later("The plan has not caught up with the district yet.");
    }

    private static ReplanRequested ReadSearch(JsonFields fields, double longest)
    {
        var usual = new ReplanBody();
        return new ReplanRequested(
            fields.Optional("reassign")?.Flag() ?? usual.Reassign,
            fields.Optional("seconds") is { } seconds ? seconds.Within(seconds.Number(), 0.01, longest) : usual.Seconds,
            fields.Optional("seed")?.Integer() ?? usual.Seed);
    }
}
