namespace Hhc.Services.Assigner.Assignments;

/// <summary>
/// Keeps each district's assignment. A matrix is kept beside it, so that an admission does not write it again.
/// </summary>
internal sealed class AssignmentStore(Stores stores)
{
    private readonly IDocumentStore documents = stores.Open(AssignerService.Database, durable: false);
    private readonly MatrixStore matrices = new(stores.Open(AssignerService.Database, durable: false));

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
            return new Loaded(Assignment.None, null, MatrixParts.None);
        }

        MatrixParts parts =
            kept.Matrix is null ? MatrixParts.None : new([.. kept.Earlier ?? [], kept.Matrix], kept.Rows);
        Assignment assignment = kept.Matrix is null
            ? kept.Assignment
            : With(kept.Assignment, await matrices.ReadAsync(district, parts, known, cancel));
        return cache.Set(district, new Loaded(assignment, stored.Version, parts));
    }

    /// <summary>
    /// False, with nothing changed, where another replica has moved the district on since it was loaded.
    /// </summary>
    public async Task<bool> SaveAsync(string district, Loaded before, Assignment after, CancellationToken cancel) =>
        await SaveAsync(district, before, after, await matrices.WriteAsync(district, before, after, cancel), cancel)
            is not null;

    /// <summary>Loads, and leaves the matrix in one document, with nothing of the places that have gone.</summary>
    public async Task<Loaded> StoreWholeAsync(string district, CancellationToken cancel)
    {
        while (true)
        {
            Loaded loaded = await LoadAsync(district, cancel);
            if (loaded.Matrix.Names.Count <= 1)
            {
                return loaded;
            }

            MatrixParts whole = await matrices.WriteWholeAsync(district, loaded.Assignment, cancel);
            if (await SaveAsync(district, loaded, loaded.Assignment, whole, cancel) is { } saved)
            {
                return saved;
            }
        }
    }

    private static string Key(string district) => StoreKey.Of("assignment", district);

    private static Assignment With(Assignment assignment, TravelTimes travel) =>
        assignment with { District = assignment.District.On(travel) };

    private async Task<Loaded?> SaveAsync(
        string district, Loaded before, Assignment after, MatrixParts parts, CancellationToken cancel)
    {
        Kept kept = parts.Names is [.., var last]
            ? new Kept(With(after, new HaversineTravel()), last, [.. parts.Names.SkipLast(1)], parts.Rows)
            : new Kept(after, null);
        Loaded? saved = await documents.WriteAsync(Key(district), before.Version, kept, cancel) is { } version
            ? cache.Set(district, new Loaded(after, version, parts))
            : null;
        (MatrixParts unused, MatrixParts used) = saved is null ? (parts, before.Matrix) : (before.Matrix, parts);
        await matrices.DropAsync(district, unused.Names.Except(used.Names), cancel);
        return saved;
    }

    /// <param name="Assignment">Without its matrix.</param>
    /// <param name="Matrix">
    /// The last of its parts. A release that knows of no others fails on one that is not a whole matrix, and so never
    /// plans on stale legs.
    /// </param>
    /// <param name="Earlier">The parts before that one.</param>
    /// <param name="Rows">As in <see cref="MatrixParts"/>.</param>
    private sealed record Kept(Assignment Assignment, string? Matrix, string[]? Earlier = null, int Rows = 0);
}

/// <summary>An assignment as it was read, with the version to replace it by and the parts of its matrix.</summary>
internal sealed record Loaded(Assignment Assignment, long? Version, MatrixParts Matrix);
