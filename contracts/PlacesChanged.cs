namespace Hhc.Contracts;

/// <summary>Rows and columns of a district's matrix were added, replaced or dropped.</summary>
/// <param name="Places">The places that each row and column here is in the order of.</param>
/// <param name="Set">The places that are new, or have moved.</param>
/// <param name="Removed">The places that are no longer used.</param>
public sealed record PlacesChanged(
    IReadOnlyList<string> Places, IReadOnlyList<PlaceLegs> Set, IReadOnlyList<string> Removed) : Edit;

/// <summary>One place's minutes to and from the others, with null where there is no way.</summary>
/// <param name="Place">Its name.</param>
/// <param name="Row">From it.</param>
/// <param name="Column">To it.</param>
/// <param name="OffRoad">Metres to the nearest road, where that is far.</param>
public sealed record PlaceLegs(
    string Place, IReadOnlyList<double?> Row, IReadOnlyList<double?> Column, double? OffRoad = null)
{
    /// <summary>
    /// Its legs in the matrix's other tables, by their place under <c>travel</c>: <c>kilometres</c>,
    /// <c>modes.bike.minutes</c> and so on. Null where there are none.
    /// </summary>
    public IReadOnlyDictionary<string, TableLegs>? Tables { get; init; }
}

/// <summary>One place's row and column in a table. A list that is empty changes nothing.</summary>
/// <param name="Row">From it.</param>
/// <param name="Column">To it.</param>
public sealed record TableLegs(IReadOnlyList<double?> Row, IReadOnlyList<double?> Column);
