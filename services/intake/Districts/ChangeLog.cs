using System.Runtime.CompilerServices;
using Hhc.Exchange.Fhir;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Audit;
using Hhc.Services.Intake.Files;

namespace Hhc.Services.Intake.Districts;

/// <summary>
/// The districts' logs. Inserting change N+1 is the commit, so of two replicas that try, one finds the key taken and
/// decides again. A snapshot stands for the changes up to it, which can then be dropped.
/// </summary>
internal sealed class ChangeLog(IDocumentStore documents, TimeProvider clock)
{
    public const int Page = 64;

    private const int SnapshotEvery = 250;
    private const int ChangesKept = 1000;
    private const int RevisionsRemembered = 128;

    private readonly DistrictCache<Memory> cache = new();

    public ChangeLog(IntakeStore store, TimeProvider clock)
        : this(store.Documents, clock)
    {
    }

    public AuditTrail Trail => new(this, documents);

    public static long FloorIn(Document head) => head.Parse<Head>().Floor;

    public async Task<IReadOnlyList<string>> IdsAsync(CancellationToken cancel) =>
        [.. (await documents.KeysAsync(KeyRange.Under("district"), int.MaxValue, cancel)).Select(key =>
            StoreKey.Segment(key, 1))];

    /// <summary>The district now; null where there is none.</summary>
    public async Task<District?> CurrentAsync(string id, CancellationToken cancel)
    {
        if (cache.Find(id) is null && await documents.VersionAsync(HeadKey(id), cancel) is null)
        {
            return null;
        }

        District district = await InTurnAsync(id, memory => CatchUpAsync(id, memory, cancel), cancel);
        return district.State.Revision > 0 ? district : null;
    }

    /// <summary>The district at a revision; null where that is before the snapshot, or yet to come.</summary>
    public async Task<District?> AtAsync(string id, long revision, CancellationToken cancel)
    {
        if (cache.Find(id)?.Recall(revision) is { } remembered)
        {
            return remembered;
        }

        District district = await SnapshotAsync(id, cancel);
        while (district.State.Revision < revision
            && await ReadAsync(id, district.State.Revision, cancel) is [_, ..] page)
        {
            district = page.TakeWhile(change => change.Revision <= revision)
                .Aggregate(district, (d, change) => d.Apply(change));
        }

        return district.State.Revision == revision ? district : null;
    }

    /// <summary>The next changes after a revision, with no gap; none where they have been dropped.</summary>
    public async Task<List<Change>> ReadAsync(string id, long after, CancellationToken cancel)
    {
        List<Change> page = await documents.ReadAllAsync<Change>(Changes(id).Above(after), Page, cancel);

        // Read second: a replica that slept through a compaction can leave a stray change below the floor.
        return page.Count > 0 && await FloorAsync(id, cancel) > after
            ? []
            : [.. page.TakeWhile((change, index) => change.Revision == after + index + 1)];
    }

    /// <summary>The changes between two revisions, as far as the log has them.</summary>
    public async IAsyncEnumerable<Change> ChangesAsync(
        string id, long after, long through, [EnumeratorCancellation] CancellationToken cancel)
    {
        while (after < through && await ReadAsync(id, after, cancel) is [.., var last] page)
        {
            foreach (Change change in page.TakeWhile(change => change.Revision <= through))
            {
                yield return change;
            }

            after = last.Revision;
        }
    }

    public async Task<District> SnapshotAsync(string id, CancellationToken cancel) =>
        (await documents.ReadAsync<District>(SnapshotKey(id), cancel))?.Value ?? District.None;

    public async Task<bool> HasChangesAfterAsync(string id, long revision, CancellationToken cancel) =>
        (await documents.KeysAsync(Changes(id).Above(revision), 1, cancel)).Count > 0;

    /// <summary>The last revision whose change has been dropped.</summary>
    public async Task<long> FloorAsync(string id, CancellationToken cancel) => (await HeadAsync(id, cancel)).Floor;

    /// <summary>Commits one change, or none where there are no edits.</summary>
    /// <param name="id">The district.</param>
    /// <param name="by">The name of the key.</param>
    /// <param name="decide">Gives the edits for the district as it is, or throws. It may be called again.</param>
    /// <param name="judge">
    /// Sees the district before and after them, and throws a <see cref="Refusal"/> to stop them.
    /// </param>
    /// <param name="cancel">Stops the wait for a turn.</param>
    public Task<(long Revision, Change? Change)> AppendAsync(
        string id,
        string by,
        Func<District, IReadOnlyList<Edit>> decide,
        Action<District, District> judge,
        CancellationToken cancel) => InTurnAsync<(long, Change?)>(id, async memory =>
    {
        while (true)
        {
            District before = await CatchUpAsync(id, memory, cancel);
            if (decide(before) is not [_, ..] edits)
            {
                return (before.State.Revision, null);
            }

            Change change = Stamp(id, before.State.Revision + 1, by, edits);
            District after = before.Apply(change);
            judge(before, after);
            if (await CommitAsync(id, change))
            {
                memory.Keep(after);
                return (change.Revision, change);
            }
        }
    }, cancel);

    /// <summary>
    /// Snapshots now and then, so that the log stays bounded. A published plan must cover the revision.
    /// </summary>
    public async Task TrimAsync(string id, long revision, CancellationToken cancel)
    {
        if (revision - (await HeadAsync(id, cancel)).Snapshot >= SnapshotEvery)
        {
            await CompactAsync(id, revision, ChangesKept, cancel);
        }
    }

    /// <summary>
    /// Snapshots a revision that a published plan covers, and drops all but some of the changes up to it.
    /// False where another replica was compacting too.
    /// </summary>
    public async Task<bool> CompactAsync(string id, long revision, int keep, CancellationToken cancel)
    {
        if (await AtAsync(id, revision, cancel) is not { } district)
        {
            return false;
        }

        await documents.AdvanceAsync(SnapshotKey(id), district, snapshot => snapshot.State.Revision, cancel);
        Stored<Head> head = (await documents.ReadAsync<Head>(HeadKey(id), cancel))!;
        var next = new Head(Math.Max(head.Value.Snapshot, revision), Math.Max(head.Value.Floor, revision - keep));
        await Trail.KeepAsync(id, head.Value.Floor, next.Floor, cancel);
        if (await documents.WriteAsync(HeadKey(id), head.Version, next, cancel) is null)
        {
            return false;
        }

        await documents.DeleteAsync(Changes(id).Through(next.Floor), cancel);
        return true;
    }

    private static string HeadKey(string id) => StoreKey.Of("district", id);

    private static string SnapshotKey(string id) => StoreKey.Of("snapshot", id);

    private static KeyRange Changes(string id) => KeyRange.Under("change", id);

    private Change Stamp(string id, long revision, string by, IReadOnlyList<Edit> edits)
    {
        DateTimeOffset now = clock.GetUtcNow();
        (edits, IReadOnlyList<Dossier>? dossiers) = DossiersNoted.Split(edits);
        IEnumerable<Edit> stamped = edits.Select((edit, part) =>
            edit with { District = id, Revision = revision, Part = part, Parts = edits.Count, At = now });
        return new Change(revision, now, by, Traces.Current, [.. stamped]) { Dossiers = dossiers };
    }

    /// <summary>Not cancelled with the request: a change that may be stored has to be seen through.</summary>
    private async Task<bool> CommitAsync(string id, Change change)
    {
        if (change.Revision == 1)
        {
            await documents.InsertAsync(HeadKey(id), new Head(0, 0), default);
        }

        // Below the floor, the key was free only because it had been dropped.
        string key = Changes(id).From + StoreKey.Number(change.Revision);
        return await documents.InsertAsync(key, change, default) is not null
            && await FloorAsync(id, default) < change.Revision;
    }

    private async Task<District> CatchUpAsync(string id, Memory memory, CancellationToken cancel)
    {
        District district = memory.Latest ?? memory.Keep(await SnapshotAsync(id, cancel));
        while (true)
        {
            List<Change> page = await ReadAsync(id, district.State.Revision, cancel);
            if (page.Count > 0)
            {
                district = page.Aggregate(district, (before, change) => memory.Keep(before.Apply(change)));
            }
            else if (await FloorAsync(id, cancel) > district.State.Revision)
            {
                District snapshot = await SnapshotAsync(id, cancel);
                district = snapshot.State.Revision > district.State.Revision
                    ? memory.Keep(snapshot)
                    : throw new StoreException($"The snapshot of district {id} is missing.");
            }
            else
            {
                return district;
            }
        }
    }

    private async Task<Head> HeadAsync(string id, CancellationToken cancel) =>
        (await documents.ReadAsync<Head>(HeadKey(id), cancel))?.Value ?? new Head(0, 0);

    private async Task<T> InTurnAsync<T>(string id, Func<Memory, Task<T>> work, CancellationToken cancel)
    {
        Memory memory = cache.GetOrAdd(id, () => new Memory());
        await memory.Turn.WaitAsync(cancel);
        try
        {
            return await work(memory);
        }
        finally
        {
            memory.Turn.Release();
        }
    }

    private sealed record Head(long Snapshot, long Floor);

    /// <summary>A district's last revisions, which share all that did not change between them.</summary>
    private sealed class Memory
    {
        private readonly District?[] recent = new District?[RevisionsRemembered];

        public SemaphoreSlim Turn { get; } = new(1);

        public District? Latest { get; private set; }

        public District Keep(District district)
        {
            // A replaced district shares nothing with the last, and may hold a large matrix. And from before the
            // seal of an erasure, nothing may be recalled.
            if (!ReferenceEquals(Latest?.State.Problem.Travel, district.State.Problem.Travel)
                || Latest?.Erasures.Seal != district.Erasures.Seal)
            {
                Array.Clear(recent);
            }

            return Latest = recent[district.State.Revision % recent.Length] = district;
        }

        public District? Recall(long revision) =>
            recent[revision % recent.Length] is { } found && found.State.Revision == revision ? found : null;
    }
}
