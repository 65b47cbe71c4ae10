namespace Hhc.Maps.Storage;

/// <summary>
/// The arrays in the files of a prepared map. A change to any needs a new <see cref="MapCache.Version"/>.
/// </summary>
internal enum Part
{
    // Streets
    Points,
    Segments,
    Kinds,
    Junctions,
    Restrictions,
    Cells,
    CellStarts,
    CellSegments,

    // Addresses
    Text,
    TextStarts,
    Streets,
    Houses,
    Samples,
    Postmarks,
    Areas,
    Borders,
    Towns,
    States,

    // One mode's network
    Handicaps,
    Arrivals,
    Entrances,
    UpStarts,
    UpArcs,
    DownStarts,
    DownArcs,
}
