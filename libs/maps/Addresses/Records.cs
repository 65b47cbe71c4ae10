namespace Hhc.Maps.Addresses;

// What a prepared map holds about addresses. Every text is an index into its table of texts, where 0 is the empty one.
// Several names in one text have a line each.

/// <summary>
/// All streets whose names have one key, in any town, with their houses and a point on each of their ways.
/// </summary>
internal readonly record struct StreetEntry(
    int Key, int Core, int Name, int FirstHouse, int Houses, int FirstSample, int Samples);

/// <param name="Street">Its name as this address spells it.</param>
/// <param name="Quarter">The names of its suburb, hamlet or the like.</param>
internal readonly record struct House(
    Spot Spot, int Street, int Number, int NumberKey, int Unit, int City, int Quarter, int Postcode, int State);

/// <summary>A house that states its town or postcode, standing for its neighbours that do the same.</summary>
internal readonly record struct Postmark(Spot Spot, int City, int Postcode);

/// <summary>The land within a boundary. One that the extract cuts has a name but no borders.</summary>
/// <param name="Level">OpenStreetMap's <c>admin_level</c>: 2 for a country, 4 for a state, about 8 for a town.</param>
/// <param name="Keys">Those of all its names.</param>
internal readonly record struct Area(int Level, int Name, int Keys, int Postcode, Box Box, int FirstBorder, int Borders)
{
    /// <summary>The level of a boundary that is no government's, such as a postcode's.</summary>
    public const int Informal = 12;

    public bool IsTown => Level is 7 or 8;
}

internal readonly record struct Border(Spot From, Spot To);

/// <summary>The point at which a map writes the name of a settlement.</summary>
/// <param name="Metres">How far such a settlement usually reaches.</param>
/// <param name="Standing">1 for a city, town or village; 0 for a part of one.</param>
internal readonly record struct Town(Spot Spot, int Name, int Keys, int Metres, int Standing);
