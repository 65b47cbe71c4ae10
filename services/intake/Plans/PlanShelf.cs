namespace Hhc.Services.Intake.Plans;

/// <summary>
/// The last versions of each district's plan. A version is one document, so it appears whole. Of a large plan, most
/// versions are steps: they hold the tours of the caseloads with a new stamp, and share the rest with the one before.
/// </summary>
internal sealed class PlanShelf(IntakeStore store)
{
    public const int VersionsKept = 100;

    private const int FewestKept = 10;
    private const int DroppedAtOnce = 10;
    private const long BytesKept = 256 << 20;
    private const int MostSteps = 50;
    private const int FewestToursForSteps = 100;

    private readonly IDocumentStore documents = store.Documents;
    private readonly DistrictCache<PublishedPlan> latest = new(bytesOf: one => 2 * Footprint.Of(one.Plan));

    public async Task<PublishedPlan?> LatestAsync(string id, CancellationToken cancel)
    {
        PublishedPlan? known = latest.Find(id);
        IReadOnlyList<string> newer =
            await documents.KeysAsync(Plans(id).Above(known?.Version ?? 0), int.MaxValue, cancel);
        return newer.Count > 0 && await FindAsync(id, StoreKey.NumberAt(newer[^1], ^1), cancel) is { } plan
            ? latest.Set(id, plan)
            : known;
    }

    public async Task<PublishedPlan?> FindAsync(string id, long version, CancellationToken cancel)
    {
        if (latest.Find(id) is { } known && known.Version == version)
        {
            return known;
        }

        if (await documents.GetAsync(Key(id, version), cancel) is not { } document)
        {
            return null;
        }

        if (document.Parse<Shelved>() is not { Step: { } step })
        {
            return document.Parse<PublishedPlan>();
        }

        if (await FindAsync(id, version - 1, cancel) is not { } before)
        {
            return null;
        }

        ILookup<string, Tour> tours = before.Plan.Tours.Where(tour => Carries(before, step, tour.Operator))
            .Concat(step.Plan.Tours).ToLookup(tour => tour.Operator);
        PublishedPlan plan =
            step.With(step.Plan with { Tours = [.. step.Caseloads.Keys.SelectMany(op => tours[op])] }, step.Told);
        plan.Whole = before.Whole ?? before.Version;
        return plan;
    }

    public async Task<bool> HasVersionsAfterAsync(string id, long version, CancellationToken cancel) =>
        (await documents.KeysAsync(Plans(id).Above(version), 1, cancel)).Count > 0;

    /// <summary>Newest first.</summary>
    public async Task<IReadOnlyList<PlanVersion>> VersionsAsync(string id, int most, CancellationToken cancel)
    {
        List<PlanVersion> found = [];
        long newest = (await LatestAsync(id, cancel))?.Version ?? 0;
        for (long version = newest; version > 0 && found.Count < most; version--)
        {
            if (await VersionAsync(id, version, cancel) is not { } one)
            {
                break;
            }

            found.Add(one);
        }

        return found;
    }

    /// <summary>Reads a version without reading its tours.</summary>
    public async Task<PlanVersion?> VersionAsync(string id, long version, CancellationToken cancel)
    {
        if (latest.Find(id) is { } known && known.Version == version)
        {
            return known.ToVersion();
        }

        Outline? stored = (await documents.ReadAsync<Outline>(Key(id, version), cancel))?.Value;
        return (stored?.Step ?? stored) is { } read
            ? new PlanVersion(version, read.Revision, read.PublishedAt, read.Plan.Summary, read.Plan.Changes ?? [])
            : null;
    }

    /// <summary>False where another replica has published this version.</summary>
    public async Task<bool> AddAsync(string id, PublishedPlan plan, CancellationToken cancel)
    {
        PublishedPlan? before = latest.Find(id);
        Shelved? step = before?.Version == plan.Version - 1 ? StepFrom(before, plan) : null;
        plan.Whole = step?.Whole;
        if (await (step is null
            ? documents.InsertAsync(Key(id, plan.Version), plan, cancel)
            : documents.InsertAsync(Key(id, plan.Version), step, cancel)) is null)
        {
            return false;
        }

        // To a replica that slept through that many versions, the key was free only because it had been trimmed.
        if (await HasVersionsAfterAsync(id, plan.Version + Kept(plan) - 1, cancel))
        {
            await documents.DeleteAsync(KeyRange.Only(Key(id, plan.Version)), cancel);
            return false;
        }

        latest.Set(id, plan);
        return true;
    }

    /// <summary>Drops the oldest versions, ten at a time, as far as no step that is kept rests on them.</summary>
    public async Task TrimAsync(string id, PublishedPlan newest, CancellationToken cancel)
    {
        long oldest = Math.Max(0, newest.Version - Kept(newest)) + 1;
        if ((await documents.KeysAsync(Plans(id).Through(oldest - 1), DroppedAtOnce, cancel)).Count == DroppedAtOnce
            && await documents.ReadAsync<Footing>(Key(id, oldest), cancel) is { Value.Whole: var whole })
        {
            await documents.DeleteAsync(Plans(id).Through((whole ?? oldest) - 1), cancel);
        }
    }

    /// <summary>Of large plans, fewer are kept.</summary>
    private static long Kept(PublishedPlan plan) =>
        Math.Clamp(BytesKept / Math.Max(1, Footprint.Of(plan.Plan) / 2), FewestKept, VersionsKept);

    private static bool Carries(PublishedPlan before, PublishedPlan after, string op) =>
        before.Caseloads.GetValueOrDefault(op) == after.Caseloads.GetValueOrDefault(op);

    /// <summary>Null where the version is to be stored whole.</summary>
    private static Shelved? StepFrom(PublishedPlan before, PublishedPlan plan)
    {
        long whole = before.Whole ?? before.Version;
        Tour[] changed = [.. plan.Plan.Tours.Where(tour => !Carries(before, plan, tour.Operator))];
        return plan.Plan.Tours.Count < Math.Max(FewestToursForSteps, 2 * changed.Length)
            || plan.Version - whole >= MostSteps
            ? null
            : new Shelved(whole, plan.With(plan.Plan with { Tours = changed }, plan.Told));
    }

    private static KeyRange Plans(string id) => KeyRange.Under("plan", id);

    private static string Key(string id, long version) => Plans(id).From + StoreKey.Number(version);

    /// <summary>A step. It has no key "plan", so a release that knows no steps refuses it.</summary>
    /// <param name="Whole">The last version that is stored whole.</param>
    /// <param name="Step">Null where the document is such a version.</param>
    private sealed record Shelved(long? Whole, PublishedPlan? Step);

    private sealed record Footing(long? Whole);

    private sealed record Outline(long Revision, DateTimeOffset PublishedAt, Figures Plan, Outline? Step);

    private sealed record Figures(PlanSummary? Summary, IReadOnlyList<PlanChange>? Changes);
}
