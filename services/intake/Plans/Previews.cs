using System.Security.Cryptography;
using Hhc.Exchange.Exports;
using Hhc.Planning.Plans;
using Hhc.Planning.Validation;
using Hhc.Services.Intake.Absences;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Plans;

/// <summary>What a replan, an absence or an admission would give, for a person to look at first.</summary>
/// <param name="Revision">The revision that it rests on.</param>
/// <param name="Reassigned">How many patients would change operator.</param>
internal sealed record Preview(
    string Id,
    long Revision,
    PlanSummary Before,
    PlanSummary After,
    double TravelSaved,
    int Reassigned,
    IReadOnlyList<PlanChange> Changes)
{
    /// <summary>The visits that would newly have nobody; in a standing week, those of its next dates.</summary>
    public IReadOnlyList<UncoveredVisit> Uncovered { get; init; } = [];

    /// <summary>
    /// In a dated district, when the first visit that it changes begins, or it grows too old to apply.
    /// </summary>
    public DateTimeOffset? Until { get; init; }
}

/// <summary>Asks the assigner for previews, and keeps each district's last few.</summary>
internal sealed class Previews(
    IntakeStore store, ChangeLog log, Questions questions, DatePlans dates, EventBus bus, TimeProvider clock)
{
    private const int Kept = 5;

    private static readonly TimeSpan Overhead = TimeSpan.FromSeconds(15);

    /// <summary>As time passes, visits that a preview moves freely come to be told.</summary>
    private static readonly TimeSpan Life = TimeSpan.FromMinutes(30);

    public async Task<Preview> MakeAsync(DistrictView district, ReplanRequested replan, CancellationToken cancel)
    {
        var question = new PreviewAsked(district.Revision, replan.Reassign, replan.Seconds, replan.Seed);
        PreviewGiven given = await bus.AskAsync<PreviewAsked, PreviewGiven>(
            question with { District = district.Id }, TimeSpan.FromSeconds(replan.Seconds) + Overhead, cancel);
        if (given is not { Before: { } beforeJson, After: { } afterJson })
        {
            throw Refusal.Later(
                given.Revision == 0 ? "The district has no plan yet." : "Other previews are searching.");
        }

        (Plan before, Plan after) = (beforeJson.As<Plan>(), afterJson.As<Plan>());
        var effect = new Effect(before.Now ?? default, PlanDiff.Between(before, after))
        {
            Before = before.Summary,
            After = after.Summary,
            Uncovered = after.Horizon is null
                ? await dates.UncoveredByAsync(district, after, cancel)
                : [.. UncoveredVisit.Between(before, after)],
        };
        var accepted = replan with { Proposal = Payload.Of(Proposal.Between(before, after)) };
        return await KeepAsync(district, given.Revision, effect, preview => new KeptPreview(preview, accepted), cancel);
    }

    /// <summary>A preview of some edits of a dated district.</summary>
    /// <param name="district">The district.</param>
    /// <param name="edits">They must be valid.</param>
    /// <param name="places">The rows of the matrix that they need; null for none.</param>
    /// <param name="cancel">Gives up.</param>
    public async Task<Preview> MakeAsync(
        DistrictView district, IReadOnlyList<Edit> edits, PlacesChanged? places, CancellationToken cancel)
    {
        (long revision, Effect effect) =
            await questions.EffectAsync(district, places is null ? edits : [.. edits, places], cancel);
        Edit[] applied = edits.Count == 0 ? [] : [.. edits, new PreviewApplied(effect.AsOf)];
        return await KeepAsync(district, revision, effect, preview => new KeptPreview(preview, null, applied), cancel);
    }

    /// <exception cref="Refusal">There is no such preview.</exception>
    public async Task<KeptPreview> RequireAsync(string district, string id, CancellationToken cancel) =>
        (await store.Pending.ReadAsync<KeptPreview>(Key(district, id), cancel))?.Value
        ?? throw new Refusal(404, "preview", $"There is no such preview. A district keeps its last {Kept}.");

    private static string Key(string district, string id) => StoreKey.Of("preview", district, id);

    private async Task<Preview> KeepAsync(
        DistrictView district, long revision, Effect effect, Func<Preview, KeptPreview> kept, CancellationToken cancel)
    {
        if ((await log.CurrentAsync(district.Id, cancel))?.Erasures.Revisions is [.., var last] && last > revision)
        {
            throw Refusal.Later("A patient was erased during the search.");
        }

        var preview = new Preview(
            $"{clock.GetUtcNow().ToUnixTimeMilliseconds()}-{RandomNumberGenerator.GetHexString(8, true)}",
            revision,
            effect.Before!,
            effect.After!,
            Math.Round(effect.Before!.Travel - effect.After!.Travel, 2),
            effect.Changes.Where(change => change.Kind == ChangeKinds.Operator)
                .DistinctBy(change => change.Patient).Count(),
            effect.Changes)
        {
            Uncovered = effect.Uncovered,
            Until = district.Problem.Horizon is null ? null : Until(district, effect),
        };
        await store.Pending.InsertAsync(Key(district.Id, preview.Id), kept(preview), cancel);

        KeyRange all = KeyRange.Under("preview", district.Id);
        if (await store.Pending.KeysAsync(all, int.MaxValue, cancel) is { Count: > Kept } keys)
        {
            await store.Pending.DeleteAsync(all with { Before = keys[^Kept] }, cancel);
        }

        return preview;
    }

    private DateTimeOffset Until(DistrictView district, Effect effect)
    {
        DateTime now = clock.NowIn(district.Problem.TimeZone);
        IEnumerable<TimeSpan> left = effect.Changes
            .SelectMany(change => new[] { (change.FromDate, change.FromStart), (change.ToDate, change.ToStart) })
            .Select(place => place.Item1?.ToDateTime(TimeOnly.MinValue).AddMinutes(place.Item2 ?? Limits.DayMinutes))
            .Where(start => start >= effect.AsOf).Select(start => start!.Value - now);
        return clock.GetUtcNow() + left.Append(Life).Min();
    }
}

/// <summary>A preview, and what applies it.</summary>
/// <param name="Edit">For a replan; else null.</param>
/// <param name="Edits">For anything else.</param>
internal sealed record KeptPreview(Preview Preview, ReplanRequested? Edit, IReadOnlyList<Edit>? Edits = null);
