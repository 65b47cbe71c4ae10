using System.Security.Cryptography;
using Hhc.Planning.Plans;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Plans;

/// <summary>What a replan would give, for a person to look at before it is applied.</summary>
/// <param name="Revision">The revision that it rests on.</param>
/// <param name="Reassigned">How many patients would change operator.</param>
internal sealed record Preview(
    string Id,
    long Revision,
    PlanSummary Before,
    PlanSummary After,
    double TravelSaved,
    int Reassigned,
    IReadOnlyList<PlanChange> Changes);

/// <summary>Asks the assigner for previews, and keeps each district's last few.</summary>
internal sealed class Previews(IntakeStore store, ChangeLog log, EventBus bus, TimeProvider clock)
{
    private const int Kept = 5;

    private static readonly TimeSpan Overhead = TimeSpan.FromSeconds(15);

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

        if ((await log.CurrentAsync(district.Id, cancel))?.Erasures.Revisions is [.., var last]
            && last > given.Revision)
        {
            throw Refusal.Later("A patient was erased during the search.");
        }

        (Plan before, Plan after) = (beforeJson.As<Plan>(), afterJson.As<Plan>());
        IReadOnlyList<PlanChange> changes = PlanDiff.Between(before, after);
        var preview = new Preview(
            $"{clock.GetUtcNow().ToUnixTimeMilliseconds()}-{RandomNumberGenerator.GetHexString(8, true)}",
            given.Revision,
            before.Summary!,
            after.Summary!,
            Math.Round(before.Summary!.Travel - after.Summary!.Travel, 2),
            changes.Where(change => change.Kind == ChangeKinds.Operator).DistinctBy(change => change.Patient).Count(),
            changes);
        var accepted = replan with { Proposal = Payload.Of(Proposal.Between(before, after)) };
        await store.Pending.InsertAsync(Key(district.Id, preview.Id), new KeptPreview(preview, accepted), cancel);

        KeyRange all = KeyRange.Under("preview", district.Id);
        if (await store.Pending.KeysAsync(all, int.MaxValue, cancel) is { Count: > Kept } keys)
        {
            await store.Pending.DeleteAsync(all with { Before = keys[^Kept] }, cancel);
        }

        return preview;
    }

    /// <exception cref="Refusal">There is no such preview.</exception>
    public async Task<KeptPreview> RequireAsync(string district, string id, CancellationToken cancel) =>
        (await store.Pending.ReadAsync<KeptPreview>(Key(district, id), cancel))?.Value
        ?? throw new Refusal(404, "preview", $"There is no such preview. A district keeps its last {Kept}.");

    private static string Key(string district, string id) => StoreKey.Of("preview", district, id);
}

/// <summary>A preview, and the edit that applies it.</summary>
internal sealed record KeptPreview(Preview Preview, ReplanRequested Edit);
