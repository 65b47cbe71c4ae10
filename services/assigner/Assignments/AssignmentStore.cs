namespace Hhc.Services.Assigner.Assignments;

/// <summary>
/// Keeps each district's assignment. A matrix is kept beside it, so that an admission does not write it again.
/// </summary>
internal sealed class AssignmentStore(Stores stores)
{
    private readonly IDocumentStore documents = stores.Open(AssignerService.Database, durable: false);
    private readonly DistrictCache<Loaded> cache = new();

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
            return new Loaded(Assignment.None, null, null);
        }

        TravelTimes travel = kept.Matrix is null ? TravelOf(kept.Assignment)
            : kept.Matrix == known?.Matrix ? TravelOf(known.Assignment)
            : (await documents.ReadAsync<TravelTimes>(MatrixKey(district, kept.Matrix), cancel))?.Value
                ?? throw new StoreException("Its matrix was replaced while it was being read.");
        return cache.Set(district, new Loaded(With(kept.Assignment, travel), stored.Version, kept.Matrix));
    }

    /// <summary>
    /// False, with nothing changed, where another replica has moved the district on since it was loaded.
    /// </summary>
    public async Task<bool> SaveAsync(string district, Loaded before, Assignment after, CancellationToken cancel)
    {
        TravelTimes travel = TravelOf(after);
        string? matrix = travel is not MatrixTravel ? null
            : ReferenceEquals(travel, TravelOf(before.Assignment)) ? before.Matrix
            : $"{StoreKey.Number(after.District.Revision)}-{Guid.NewGuid():N}";
        if (matrix is not null && matrix != before.Matrix)
        {
            await documents.InsertAsync(MatrixKey(district, matrix), travel, cancel);
        }

        var kept = new Kept(matrix is null ? after : With(after, new HaversineTravel()), matrix);
        long? version = await documents.WriteAsync(Key(district), before.Version, kept, cancel);
        if (matrix != before.Matrix && (version is null ? matrix : before.Matrix) is { } unused)
        {
            await documents.DeleteAsync(KeyRange.Only(MatrixKey(district, unused)), cancel);
        }

        if (version is not null)
        {
            cache.Set(district, new Loaded(after, version, matrix));
        }

        return version is not null;
    }

    private static string Key(string district) => StoreKey.Of("assignment", district);

    private static string MatrixKey(string district, string name) => StoreKey.Of("matrix", district, name);

    private static TravelTimes TravelOf(Assignment assignment) => assignment.District.Problem.Travel;

    private static Assignment With(Assignment assignment, TravelTimes travel) => assignment with
    {
        District = assignment.District with { Problem = assignment.District.Problem with { Travel = travel } },
    };

    private sealed record Kept(Assignment Assignment, string? Matrix);
}

/// <summary>An assignment as it was read, with the version to replace it by and the name of its matrix.</summary>
internal sealed record Loaded(Assignment Assignment, long? Version, string? Matrix);
