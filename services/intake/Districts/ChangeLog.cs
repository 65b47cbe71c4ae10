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

    /// <summary>The changes that a plan covers are cut back to this many bytes when they have twice as many.</summary>
    private const long BytesKept = 32 << 20;

    /// <summary>A page ends once it has this many. A store tells no sizes, so it is read a few at a time.</summary>
    private const long PageBytes = 8 << 20;

    private const int ReadAtOnce = 4;

    private readonly DistrictCache<LogMemory> cache = new(bytesOf: memory => memory.Bytes);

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

    /// <summary>The district at a revision; null where that is yet to come, or gone from log and memory.</summary>
    public async Task<District?> AtAsync(string id, long revision, CancellationToken cancel)
    {
        LogMemory? memory = cache.Find(id);
        District? district =
            memory?.Nearest(revision) is { } near ? await ReplayAsync(id, near, revision, cancel) : null;
        district ??= await ReplayAsync(id, await SnapshotAsync(id, cancel), revision, cancel);
        return district is null ? null : memory?.KeepPlanned(district) ?? district;
    }

    /// <summary>The next changes after a revision, with no gap; none where they have been dropped.</summary>
    public async Task<List<Change>> ReadAsync(string id, long after, CancellationToken cancel)
    {
        (List<Change> page, long bytes, LogMemory? memory) = ([], 0, cache.Find(id));
        for (int asked = 0; page.Count == asked && asked < Page && bytes < PageBytes; asked += ReadAtOnce)
        {
            KeyRange next = Changes(id).Above(page.Count > 0 ? page[^1].Revision : after);
            foreach (Document stored in await documents.ListAsync(next, ReadAtOnce, cancel))
            {
                page.Add(stored.Parse<Change>());
                bytes += stored.Body.Length;
                memory?.Sizes[page[^1].Revision] = stored.Body.Length;
            }
        }

        // Read second: a replica that slept through a compaction can leave a stray change below the floor.
        return page.Count > 0 && await FloorAsync(id, cancel) > after
            ? []
            : [.. page.TakeWhile((change, index) => change.Revision == after + index + 1)];
    }

    /// <summary>When a change was made; null where the log lacks it.</summary>
    public async Task<DateTimeOffset?> AcceptedAtAsync(string id, long revision, CancellationToken cancel) =>
        (await documents.ReadAsync<Stamped>(Key(id, revision), cancel))?.Value.At;

    /// <summary>The stored bytes of the changes after a revision, as far as this process has read the log.</summary>
    public async Task<long> BytesAfterAsync(string id, long revision, CancellationToken cancel)
    {
        long bytes = 0;
        LogMemory? memory = cache.Find(id);
        for (long next = memory?.Latest?.State.Revision ?? 0; next > revision; next--)
        {
            bytes += await SizeAsync(id, memory!, next, cancel);
        }

        return bytes;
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
    /// Snapshots now and then, so that the log stays bounded in changes and in bytes.
    /// A published plan must cover the revision.
    /// </summary>
    public async Task TrimAsync(string id, long revision, CancellationToken cancel)
    {
        Head head = await HeadAsync(id, cancel);
        LogMemory memory = cache.GetOrAdd(id, () => new LogMemory());
        (long bytes, int fitting) = (0, 0);
        for (long next = revision; next > head.Floor && bytes <= 2 * BytesKept; next--)
        {
            bytes += await SizeAsync(id, memory, next, cancel);
            fitting += bytes <= BytesKept ? 1 : 0;
        }

        if (bytes > 2 * BytesKept || revision - head.Snapshot >= SnapshotEvery)
        {
            await CompactAsync(id, revision, Math.Min(fitting, ChangesKept), cancel);
        }

        foreach ((long dropped, _) in memory.Sizes.Where(size => size.Key <= head.Floor))
        {
            memory.Sizes.TryRemove(dropped, out _);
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

    private static string Key(string id, long revision) => Changes(id).From + StoreKey.Number(revision);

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
        return await documents.InsertAsync(Key(id, change.Revision), change, default) is not null
            && await FloorAsync(id, default) < change.Revision;
    }

    private async ValueTask<int> SizeAsync(string id, LogMemory memory, long revision, CancellationToken cancel) =>
        memory.Sizes.TryGetValue(revision, out int known)
            ? known
            : memory.Sizes[revision] = (await documents.GetAsync(Key(id, revision), cancel))?.Body.Length ?? 0;

    /// <summary>Null where the log does not lead from the district to the revision.</summary>
    private async Task<District?> ReplayAsync(string id, District district, long revision, CancellationToken cancel)
    {
        while (district.State.Revision < revision
            && await ReadAsync(id, district.State.Revision, cancel) is [_, ..] page)
        {
            district = district.Apply(page.TakeWhile(change => change.Revision <= revision));
        }

        return district.State.Revision == revision ? district : null;
    }

    private async Task<District> CatchUpAsync(string id, LogMemory memory, CancellationToken cancel)
    {
        District district = memory.Latest ?? memory.Keep(await SnapshotAsync(id, cancel));
        while (true)
        {
            List<Change> page = await ReadAsync(id, district.State.Revision, cancel);
            if (page.Count > 0)
            {
                district = page.Exists(change => change.Edits.Any(edit => edit is PlacesChanged))
                    ? memory.Keep(district.Apply(page))
                    : page.Aggregate(district, (before, change) => memory.Keep(before.Apply(change)));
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

    private async Task<T> InTurnAsync<T>(string id, Func<LogMemory, Task<T>> work, CancellationToken cancel)
    {
        LogMemory memory = cache.GetOrAdd(id, () => new LogMemory());
        await memory.Turn.WaitAsync(cancel);
        try
        {
            return await work(memory);
        }
        finally
        {
            memory.Turn.Release();

            // The cache weighs an entry when it is used.
            cache.Find(id);
        }
    }

    private sealed record Head(long Snapshot, long Floor);

    private sealed record Stamped(DateTimeOffset At);
}
