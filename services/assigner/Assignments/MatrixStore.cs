namespace Hhc.Services.Assigner.Assignments;

/// <summary>The documents that make up a stored matrix.</summary>
/// <param name="Names">A whole matrix, and then each edit of it; none for travel of another kind.</param>
/// <param name="Rows">How many places those edits set or remove.</param>
internal sealed record MatrixParts(IReadOnlyList<string> Names, int Rows = 0)
{
    public static MatrixParts None { get; } = new([]);
}

/// <summary>
/// Keeps a matrix whole, and after that by the rows that change, until those come to a quarter of its places.
/// No part is ever rewritten, so the assignment that names them is the one thing that replicas race for.
/// </summary>
internal sealed class MatrixStore(IDocumentStore documents)
{
    /// <param name="district">The district.</param>
    /// <param name="parts">At least one.</param>
    /// <param name="known">An earlier assignment, whose parts need not be read again.</param>
    /// <param name="cancel">Gives up.</param>
    public async Task<MatrixTravel> ReadAsync(
        string district, MatrixParts parts, Loaded? known, CancellationToken cancel)
    {
        IReadOnlyList<string> held = known?.Matrix.Names ?? [];
        (TravelTimes start, int done) = held.Count > 0 && parts.Names.Take(held.Count).SequenceEqual(held)
            ? (TravelOf(known!.Assignment), held.Count)
            : (await ReadAsync<TravelTimes>(district, parts.Names[0], cancel), 1);
        List<PlacesChanged> edits = [];
        foreach (string name in parts.Names.Skip(done))
        {
            edits.Add(await ReadAsync<PlacesChanged>(district, name, cancel));
        }

        return ((MatrixTravel)start).With(edits);
    }

    /// <summary>Writes what the next assignment's matrix needs beyond the last one's, and gives its parts.</summary>
    public async Task<MatrixParts> WriteAsync(
        string district, Loaded before, Assignment after, CancellationToken cancel)
    {
        if (TravelOf(after) is not MatrixTravel matrix)
        {
            return MatrixParts.None;
        }

        if (ReferenceEquals(matrix, TravelOf(before.Assignment)))
        {
            return before.Matrix;
        }

        int room = (matrix.Places.Count / 4) - before.Matrix.Rows;
        if (TravelOf(before.Assignment) is not MatrixTravel last
            || MatrixEdits.Between(last, matrix, room) is not { } edit)
        {
            return await WriteWholeAsync(district, after, cancel);
        }

        int rows = edit.Set.Count + edit.Removed.Count;
        return rows == 0 ? before.Matrix : new MatrixParts(
            [.. before.Matrix.Names, await InsertAsync(district, after, edit, cancel)], before.Matrix.Rows + rows);
    }

    public async Task<MatrixParts> WriteWholeAsync(string district, Assignment assignment, CancellationToken cancel) =>
        new([await InsertAsync(district, assignment, TravelOf(assignment), cancel)]);

    public async Task DropAsync(string district, IEnumerable<string> names, CancellationToken cancel)
    {
        foreach (string name in names)
        {
            await documents.DeleteAsync(KeyRange.Only(Key(district, name)), cancel);
        }
    }

    private static string Key(string district, string name) => StoreKey.Of("matrix", district, name);

    private static TravelTimes TravelOf(Assignment assignment) => assignment.District.Problem.Travel;

    private async Task<T> ReadAsync<T>(string district, string name, CancellationToken cancel) =>
        await documents.ReadAsync<T>(Key(district, name), cancel) is { } stored
            ? stored.Value
            : throw new StoreException("Its matrix was replaced while it was being read.");

    /// <summary>A name begins with its revision, by which an erasure finds the old ones.</summary>
    private async Task<string> InsertAsync<T>(string district, Assignment assignment, T part, CancellationToken cancel)
    {
        string name = $"{StoreKey.Number(assignment.District.Revision)}-{Guid.NewGuid():N}";
        await documents.InsertAsync(Key(district, name), part, cancel);
        return name;
    }
}
