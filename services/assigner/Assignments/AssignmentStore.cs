namespace Hhc.Services.Assigner.Assignments;

/// <summary>
/// Keeps each district's assignment. A matrix, and a large district's people and tours, are kept beside it, so that an
/// admission does not write them again.
/// </summary>
internal sealed class AssignmentStore(Stores stores)
{
    private readonly IDocumentStore documents = stores.Open(AssignerService.Database, durable: false);
    private readonly MatrixStore matrices = new(stores.Open(AssignerService.Database, durable: false));
    private readonly PageStore pages = new(stores.Open(AssignerService.Database, durable: false));

    private readonly DistrictCache<Loaded> cache =
        new(bytesOf: one => Footprint.Of(one.Assignment.District.Problem) + Footprint.Of(one.Assignment.Plan));

    /// <summary><see cref="Assignment.None"/>, with no version, where there is none.</summary>
    public async Task<Loaded> LoadAsync(string district, CancellationToken cancel)
    {
        long? version = await documents.VersionAsync(Key(district), cancel);
        Loaded? known = cache.Find(district);
        if (version is not null && known?.Version == version)
        {
            return known;
        }

        if (await documents.ReadAsync<Kept>(Key(district), cancel) is not { Value: var kept } stored)
        {
            return new Loaded(Assignment.None, null, MatrixParts.None, Pages.None);
        }

        MatrixParts parts =
            kept.Matrix is null ? MatrixParts.None : new([.. kept.Earlier ?? [], kept.Matrix], kept.Rows);
        var listed = new Pages(kept.Pages ?? [], kept.Weight);
        Assignment assignment = kept.Assignment ?? await pages.ReadAsync(district, kept.Frame!, listed, known, cancel);
        assignment = kept.Matrix is null
            ? assignment
            : With(assignment, await matrices.ReadAsync(district, parts, known, cancel));
        return cache.Set(district, new Loaded(assignment, stored.Version, parts, listed));
    }

    /// <summary>
    /// False, with nothing changed, where another replica has moved the district on since it was loaded.
    /// </summary>
    public async Task<bool> SaveAsync(string district, Loaded before, Assignment after, CancellationToken cancel)
    {
        var next = new Loaded(
            after,
            null,
            await matrices.WriteAsync(district, before, after, cancel),
            await pages.WriteAsync(district, before, after, cancel));
        return await CommitAsync(district, before, next, cancel) is not null;
    }

    /// <summary>
    /// Loads, and leaves nothing of the places and people that have gone in the documents that it names.
    /// </summary>
    public async Task<Loaded> StoreWholeAsync(string district, CancellationToken cancel)
    {
        while (true)
        {
            Loaded loaded = await LoadAsync(district, cancel);
            if (loaded is { Matrix.Names.Count: <= 1, Pages.Names.Count: <= 1 })
            {
                return loaded;
            }

            Loaded whole = loaded with
            {
                Matrix = loaded.Matrix.Names.Count <= 1
                    ? loaded.Matrix
                    : await matrices.WriteWholeAsync(district, loaded.Assignment, cancel),
                Pages = await pages.WriteWholeAsync(district, loaded.Assignment, cancel),
            };
            if (await CommitAsync(district, loaded, whole, cancel) is { } saved)
            {
                return saved;
            }
        }
    }

    private static string Key(string district) => StoreKey.Of("assignment", district);

    private static Assignment With(Assignment assignment, TravelTimes travel) =>
        assignment with { District = assignment.District.On(travel) };

    private async Task<Loaded?> CommitAsync(string district, Loaded before, Loaded next, CancellationToken cancel)
    {
        Kept kept = next.Matrix.Names is [.., var last]
            ? new Kept(
                With(next.Assignment, new HaversineTravel()), last, [.. next.Matrix.Names.SkipLast(1)],
                next.Matrix.Rows)
            : new Kept(next.Assignment, null);
        if (next.Pages.Names.Count > 0)
        {
            kept = kept with
            {
                Assignment = null,
                Frame = PageStore.FrameOf(kept.Assignment!),
                Pages = [.. next.Pages.Names],
                Weight = next.Pages.Weight,
            };
        }

        Loaded? saved = await documents.WriteAsync(Key(district), before.Version, kept, cancel) is { } version
            ? cache.Set(district, next with { Version = version })
            : null;
        (Loaded unused, Loaded used) = saved is null ? (next, before) : (before, next);
        await matrices.DropAsync(district, unused.Matrix.Names.Except(used.Matrix.Names), cancel);
        await pages.DropAsync(district, unused.Pages.Names.Except(used.Pages.Names), cancel);
        return saved;
    }

    /// <param name="Assignment">
    /// Without its matrix; null where there are pages, so a release without them fails.
    /// </param>
    /// <param name="Matrix">
    /// The last of its parts. A release that knows of no others fails on one that is not a whole matrix, and so never
    /// plans on stale legs.
    /// </param>
    /// <param name="Earlier">The parts before that one.</param>
    /// <param name="Rows">As in <see cref="MatrixParts"/>.</param>
    /// <param name="Frame">With pages, the assignment without what they hold.</param>
    /// <param name="Pages">Their names.</param>
    /// <param name="Weight">As in <see cref="Assignments.Pages"/>.</param>
    private sealed record Kept(
        Assignment? Assignment,
        string? Matrix,
        string[]? Earlier = null,
        int Rows = 0,
        Assignment? Frame = null,
        string[]? Pages = null,
        int Weight = 0);
}

/// <summary>An assignment as it was read, with the version to replace it by and the documents that it names.</summary>
internal sealed record Loaded(Assignment Assignment, long? Version, MatrixParts Matrix, Pages Pages);
