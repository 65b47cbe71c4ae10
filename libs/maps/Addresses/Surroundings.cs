namespace Hhc.Maps.Addresses;

/// <summary>How well a part of a typed address agrees with a house.</summary>
internal enum Agreement
{
    No,

    /// <summary>The map does not say.</summary>
    Unknown,

    /// <summary>It does by what is around the house.</summary>
    Likely,

    /// <summary>The house says so itself, or lies within that boundary and says nothing else.</summary>
    Sure,
}

/// <summary>
/// What the map knows about where one house is: its own tags first, then boundaries, then its neighbours.
/// </summary>
internal sealed class Surroundings(Gazetteer map, House house)
{
    private const double NeighbourMetres = 1500;

    /// <summary>A house at the edge of a postcode may belong with any neighbour that is nearly the nearest.</summary>
    private const double EdgeMetres = 250;

    public House House => house;

    /// <summary>The name of its town, as well as the map can tell; empty where it cannot.</summary>
    public string TownName => map.Text(house.City > 0 ? house.City
        : Municipality?.Name ?? Nearest(mark => mark.City).Cast<int?>().FirstOrDefault() ?? NearestTown?.Name ?? 0);

    public Area? Municipality => Areas.Where(area => area.IsTown).Cast<Area?>().MaxBy(area => area!.Value.Level);

    private List<Area> Areas => field ??= FindAreas();

    private List<(Postmark Mark, double Metres)> Neighbours => field ??= map.PostmarksNear(house.Spot, NeighbourMetres);

    private List<Town> TownsInReach => field ??= FindTowns();

    private Town? NearestTown => TownsInReach.Where(town => town.Standing > 0).Cast<Town?>()
        .MinBy(town => town!.Value.Spot.MetresTo(house.Spot) / town.Value.Metres);

    public Agreement InTown(string key)
    {
        bool Has(int keys) => map.Lines(keys).Contains(key);
        if ((house.City > 0 && map.KeyOf(house.City) == key)
            || map.Lines(house.Quarter).Any(one => Names.Key(one) == key))
        {
            return Agreement.Sure;
        }

        if (Areas.Exists(area => area.Level > 6 && Has(area.Keys)))
        {
            return house.City == 0 ? Agreement.Sure : Agreement.Likely;
        }

        // The post often has other towns than the law has.
        if (house is { City: 0, Postcode: > 0 } && map.GoTogether(key, map.PostcodeOf(house.Postcode)))
        {
            return Agreement.Likely;
        }

        // New York and Munich have a boundary only at the level of a county.
        Area[] namesakes = [.. map.Areas.ToArray().Where(area => area.IsTown && Has(area.Keys))];
        if (namesakes.Length == 0 && Areas.Exists(area => area.Level is 5 or 6 && Has(area.Keys)))
        {
            return Agreement.Likely;
        }

        if (Municipality is not null && namesakes.Any(area => area.Borders > 0))
        {
            return Agreement.No;
        }

        int[] cities = Nearest(mark => mark.City);
        bool IsAround(Town town) => Municipality is { } own
            ? map.Contains(own, town.Spot) && (town.Standing == 0 || town == NearestTown)
            : town.Standing == 0 || (house.City == 0 && town == NearestTown);
        return (house.City == 0 && cities.Length > 0 && map.KeyOf(cities[0]) == key)
            || TownsInReach.Exists(town => Has(town.Keys) && IsAround(town))
                ? Agreement.Likely
                : TownName == "" && !map.IsTown(key) ? Agreement.Unknown : Agreement.No;
    }

    /// <summary>A county, a province or the like.</summary>
    public Agreement InDistrict(string key) =>
        Areas.Exists(area => area.Level <= 6 && map.Lines(area.Keys).Contains(key)) ? Agreement.Likely : Agreement.No;

    public Agreement InState(string letters)
    {
        string state = Regions.State(letters) ?? letters;
        string[] own =
        [
            .. house.State > 0 ? [map.StateOf(house.State)] : Array.Empty<string>(),
            .. Areas.Where(area => area.Level == 4).SelectMany(map.StateNames),
        ];
        return own.Length > 0 ? own.Contains(state) ? Agreement.Likely : Agreement.No
            : map.States.Contains(state) || (map.States.Count == 0 && Regions.State(letters) is not null)
                ? Agreement.Unknown
                : Agreement.No;
    }

    public Agreement InCountry(string letters)
    {
        if (Regions.Country(letters) is not { } code)
        {
            return Agreement.No;
        }

        Area[] own = [.. Areas.Where(area => area.Level == 2)];
        return own.Length == 0 ? Agreement.Unknown
            : own.Any(area => map.Lines(area.Keys).Any(key => key == code || Regions.Country(key) == code))
                ? Agreement.Likely
                : Agreement.No;
    }

    public Agreement InPostcode(string code)
    {
        if (house.Postcode > 0)
        {
            return map.PostcodeOf(house.Postcode) == code ? Agreement.Sure : Agreement.No;
        }

        if (Areas.SelectMany(area => map.Lines(area.Postcode)).ToArray() is [_, ..] drawn)
        {
            return drawn.Contains(code) ? Agreement.Sure : Agreement.No;
        }

        // Neighbours across a town's border say nothing.
        string[] near =
        [
            .. Nearest(mark => mark.Postcode).Select(map.PostcodeOf)
                .Where(one => Municipality is null || IsOfItsTown(one)),
        ];
        return near.Length > 0 ? near.Contains(code) ? Agreement.Likely : Agreement.No
            : IsOfItsTown(code) ? Agreement.Likely
            : Agreement.Unknown;
    }

    private bool IsOfItsTown(string code) => (TownName != "" && map.GoTogether(Names.Key(TownName), code))
        || (Municipality is { } own && (map.Lines(own.Keys).Any(key => map.GoTogether(key, code))
            || Neighbours.Exists(one =>
                map.PostcodeOf(one.Mark.Postcode) == code && map.Contains(own, one.Mark.Spot))));

    /// <summary>What the nearest neighbours state, nearest first.</summary>
    private int[] Nearest(Func<Postmark, int> stated)
    {
        (Postmark Mark, double Metres)[] near = [.. Neighbours.Where(one => stated(one.Mark) > 0)];
        return [.. near.TakeWhile(one => one.Metres <= near[0].Metres + EdgeMetres).Select(one => stated(one.Mark))
            .Distinct()];
    }

    private List<Area> FindAreas()
    {
        List<Area> found = [];
        foreach (ref readonly Area area in map.Areas)
        {
            if (map.Contains(area, house.Spot))
            {
                found.Add(area);
            }
        }

        return found;
    }

    private List<Town> FindTowns()
    {
        List<Town> found = [];
        foreach (Town town in map.Towns)
        {
            if (Math.Abs((double)town.Spot.North - house.Spot.North) * Spot.UnitMetres <= town.Metres
                && town.Spot.MetresTo(house.Spot) <= town.Metres)
            {
                found.Add(town);
            }
        }

        return found;
    }
}
