using Hhc.Exchange.Exports;
using Hhc.Formats.Json;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Files;
using Hhc.Services.Intake.Plans;
using Hhc.Services.Intake.Visits;

namespace Hhc.Services.Intake.Api;

/// <summary>What to search for, or the preview to apply instead.</summary>
/// <param name="Rebase">Lay the preview over the changes made since, and do not refuse it.</param>
internal sealed record ReplanBody(
    bool Reassign = false, double Seconds = 5, int Seed = 1, string? Preview = null, bool Rebase = false);

/// <summary>What to search for or, in a dated district, the absence or the patient to plan in.</summary>
internal sealed record PreviewBody(
    bool Reassign = false,
    double Seconds = 5,
    int Seed = 1,
    Absence? Absence = null,
    Patient? Patient = null,
    string? Preview = null,
    bool Rebase = false);

internal sealed record Recommended(long Revision, IReadOnlyList<CareOption> Options, CareRefusal? Refusal = null);

/// <summary>Replans, their previews, and recommendations.</summary>
internal static class PlanningRoutes
{
    private const double LongestReplanSeconds = 300;
    private const double LongestPreviewSeconds = 60;

    public static void MapPlanning(this RouteGroupBuilder routes)
    {
        routes.MapPost("{d}/replan", ReplanAsync).WithName("replan").Takes<ReplanBody>()
            .WithMetadata(Conditional.OnDistrict).Changes("Searches for a better week, or applies a preview");
        routes.MapPost("{d}/previews", PreviewAsync).WithName("previewReplan").Takes<PreviewBody>()
            .Gives<Preview>("Shows what a replan, an absence or an admission would do, without applying it");
        routes.MapGet("{d}/previews/{id}", GetPreviewAsync).WithName("getPreview")
            .Gives<Preview>("Gives a preview again");
        routes.MapPost("{d}/recommendations", RecommendAsync).WithName("recommend").Takes<Patient>()
            .WithMetadata(new ChangesNothing())
            .Gives<Recommended>("Ranks the operators and days for a patient, and changes nothing");
        routes.MapHandovers();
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

            IReadOnlyList<Edit> edits = kept.Edits ?? [kept.Edit!];
            string? applied = kept.Edit is null ? district.LastRequest
                : district.LastReplan is { } last ? District.RequestDigest([last])
                : null;
            if (edits.Count == 0 || applied == District.RequestDigest(edits))
            {
                return [];
            }

            // Laid over other changes, an absence or an admission is planned as any other is.
            (long then, long now) = (kept.Preview.Revision, district.State.Revision);
            string? stale = then != now ? $"It was made for revision {then}, and the district is at {now}."
                : context.Clock().GetUtcNow() > kept.Preview.Until ? "Its time has passed: see its \"until\"."
                : null;
            return stale is null ? edits
                : rebase ? edits.Where(edit => edit is not PreviewApplied)
                : throw new Refusal(ErrorType.StalePreview, "preview",
                    $"{stale} Make a new one, or add \"rebase\": true to lay it over the changes since.");
        }
    }

    private static async Task<IResult> PreviewAsync(
        string d, HttpContext context, DistrictReader reader, Previews previews, LiveRoads roads, LiveMap map)
    {
        CancellationToken cancel = context.RequestAborted;
        (ReplanRequested search, Absence? absence, Patient? patient) = await context.OptionsAsync(fields => (
            ReadSearch(fields, LongestPreviewSeconds),
            fields.Optional("absence") is { } away ? AbsenceJson.Read(away) : null,
            fields.Optional("patient") is { } person ? PatientJson.Read(person) : null));
        DistrictView view = await reader.RequireAsync(d, cancel);
        if (absence is null && patient is null)
        {
            return Requests.Json(await previews.MakeAsync(view, search, cancel));
        }

        VisitReader.PlanOf(view);
        patient = patient is null ? null : map.Locate(patient, view.Problem);
        Edit[] edits =
        [
            .. FirstStored.Complete(
                patient is null ? [] : PeopleEdits.Put(view.District.FindPatient(patient.Id), patient),
                view.Problem,
                context.Clock().TodayIn(view.Problem.TimeZone)),
            .. absence is null ? [] : (Edit[])[AbsenceEdits.Recorded(absence)],
        ];
        Problem after = view.District.State.Apply(edits).Problem;
        string subject =
            patient is null ? $"absences[{after.Absences!.Count - 1}]" : PeopleRoutes.PathOfPatient(after, patient.Id);
        (_, PlacesChanged? places) = await roads.ExtendAsync(view.Problem, after, subject, cancel);
        return Requests.Json(await previews.MakeAsync(view, edits, places, cancel));
    }

    private static async Task<IResult> GetPreviewAsync(
        string d, string id, Previews previews, CancellationToken cancel) =>
        Requests.Json((await previews.RequireAsync(d, id, cancel)).Preview);

    private static async Task<IResult> RecommendAsync(
        string d, string? limit, HttpContext context, DistrictReader reader, Recommendations ranking, LiveMap map)
    {
        int most = (int)(Requests.Whole(nameof(limit), limit, 1, 50) ?? 5);
        ReadOnlyMemory<byte> body = await context.BodyAsync();
        DistrictView view = await reader.RequireAsync(d, context.RequestAborted);

        // Someone who is only being considered need not have an id yet.
        bool named = JsonInput.Read(body, root => root.Children.Any(field => field is { Key: "id", IsNull: false }));
        Patient patient = PatientJson.Read(body, named ? null : $"new-{Guid.NewGuid():N}");
        patient = map.Locate(patient, view.Problem);
        return Requests.Json(await ranking.RankAsync(view, patient, most, context.RequestAborted));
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
