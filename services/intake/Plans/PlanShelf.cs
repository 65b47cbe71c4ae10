namespace Hhc.Services.Intake.Plans;

/// <summary>The last versions of each district's plan. A version is one document, so it appears whole.</summary>
internal sealed class PlanShelf(IntakeStore store)
{
    public const int VersionsKept = 100;

    private const int FewestKept = 10;
    private const int DroppedAtOnce = 10;
    private const long BytesKept = 256 << 20;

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

    public async Task<PublishedPlan?> FindAsync(string id, long version, CancellationToken cancel) =>
        latest.Find(id) is { } known && known.Version == version
            ? known
            : (await documents.ReadAsync<PublishedPlan>(Key(id, version), cancel))?.Value;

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

        return (await documents.ReadAsync<Outline>(Key(id, version), cancel))?.Value is { } read
            ? new PlanVersion(version, read.Revision, read.PublishedAt, read.Plan.Summary, read.Plan.Changes ?? [])
            : null;
    }

    /// <summary>False where another replica has published this version.</summary>
    public async Task<bool> AddAsync(string id, PublishedPlan plan, CancellationToken cancel)
    {
        if (await documents.InsertAsync(Key(id, plan.Version), plan, cancel) is null)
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

    /// <summary>Drops the oldest versions, ten at a time.</summary>
    public async Task TrimAsync(string id, PublishedPlan newest, CancellationToken cancel)
    {
        KeyRange old = Plans(id).Through(Math.Max(0, newest.Version - Kept(newest)));
        if ((await documents.KeysAsync(old, DroppedAtOnce, cancel)).Count == DroppedAtOnce)
        {
            await documents.DeleteAsync(old, cancel);
        }
    }

    /// <summary>Of large plans, fewer are kept.</summary>
    private static long Kept(PublishedPlan plan) =>
        Math.Clamp(BytesKept / plan.ToJson().Length, FewestKept, VersionsKept);

    private static KeyRange Plans(string id) => KeyRange.Under("plan", id);

    private static string Key(string id, long version) => Plans(id).From + StoreKey.Number(version);

    private sealed record Outline(long Revision, DateTimeOffset PublishedAt, Figures Plan);

    private sealed record Figures(PlanSummary? Summary, IReadOnlyList<PlanChange>? Changes);
}
