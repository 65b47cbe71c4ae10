using System.Text;

namespace Hhc.Maps.Addresses;

/// <summary>
/// Says why an address was not found, and what may have been meant. A person chooses; Hhc never does.
/// </summary>
internal sealed class Suggestions(Gazetteer map, Word[] words)
{
    private const int MostStreets = 8;

    public static Candidate Describe(Gazetteer map, Surroundings place)
    {
        House house = place.House;
        (string street, string number) = (map.Text(house.Street), map.Text(house.Number));
        (string state, string postcode) = (map.Text(house.State), map.Text(house.Postcode));
        string flat = house.Unit > 0 ? $" #{Flats.Key(map.Text(house.Unit)).ToUpperInvariant()}" : "";

        // The number comes first in the Americas, the British Isles and Oceania.
        string[] lines = house.Spot.Lon is < -25 or > 110 || house.Spot is { Lon: < 2, Lat: > 49.5 }
            ? [$"{number} {street}{flat}", place.TownName, $"{state} {postcode}"]
            : [$"{street} {number}{flat}", $"{postcode} {place.TownName}"];
        return new Candidate(
            string.Join(", ", lines.Select(line => line.Trim()).Where(line => line != "")), house.Spot);
    }

    public static Candidate[] Distinct(Gazetteer map, IEnumerable<Surroundings> places) =>
    [
        .. places.Select(place => Describe(map, place))
            .DistinctBy(one => (one.Address, one.Spot.North / 10_000, one.Spot.East / 10_000))
            .Take(AddressBook.MostCandidates),
    ];

    /// <param name="numbered">
    /// The houses with the street and number that were typed, which the rest does not fit.
    /// </param>
    /// <param name="named">The streets whose names are in the address.</param>
    public Lookup For(Surroundings[] numbered, List<(Range Name, StreetEntry Street)> named)
    {
        if (!map.HasHouses)
        {
            return new Lookup { Remark = "The map has no house numbers at all. Give a location." };
        }

        Reading[] readings = [.. Reading.NamesIn(words).SelectMany(name => Reading.Around(words, name).Take(1))];
        if (readings.Length == 0)
        {
            return new Lookup { Remark = "It has no house number beside a street's name." };
        }

        IEnumerable<Surroundings> alike = Alike(readings);
        if (numbered.Length > 0)
        {
            return Doubt(
                "The map has this street and number, but the rest does not agree with it.", numbered.Concat(alike));
        }

        IEnumerable<Surroundings> neighbours =
            from one in named.OrderByDescending(one => one.Name.End.Value - one.Name.Start.Value).Take(1)
            from reading in readings.Where(reading => reading.Name.Equals(one.Name)).Take(1)
            from place in Nearest(reading, one.Street)
            select place;
        return named.Exists(one => readings.Any(reading => reading.Name.Equals(one.Name)))
            ? Doubt("The map has this street, but not this number on it.", alike.Take(2).Concat(neighbours))
            : Doubt("The map has no street of this name.", alike);
    }

    /// <summary>The number of letters to add, drop or change, or more than the most that matters.</summary>
    private static int Slips(ReadOnlySpan<byte> a, ReadOnlySpan<byte> b, int most)
    {
        int same = a.CommonPrefixLength(b);
        a = a[same..];
        b = b[same..];
        return Math.Abs(a.Length - b.Length) > most ? most + 1
            : a.IsEmpty || b.IsEmpty ? a.Length + b.Length
            : most == 0 ? 1
            : 1 + Math.Min(
                Math.Min(Slips(a[1..], b, most - 1), Slips(a, b[1..], most - 1)),
                a is [var x, var y, ..] && b is [var p, var q, ..] && x == q && y == p
                    ? Slips(a[2..], b[2..], most - 1)
                    : Slips(a[1..], b[1..], most - 1));
    }

    private Lookup Doubt(string why, IEnumerable<Surroundings> places) =>
        new() { Remark = why, Candidates = Distinct(map, places) };

    private IEnumerable<Surroundings> Nearest(Reading reading, StreetEntry street) => map.HousesOf(street)
        .OrderBy(house =>
            Math.Abs((long)HouseNumbers.Size(map.Text(house.NumberKey)) - HouseNumbers.Size(reading.NumberKey)))
        .Take(40).Select(house => new Surroundings(map, house))
        .OrderBy(place => Fit.Of(reading, place, map) is null);

    /// <summary>
    /// The same number on streets that differ by a direction, a kind of street, a first name or a slip.
    /// </summary>
    private IEnumerable<Surroundings> Alike(Reading[] readings)
    {
        List<(Reading Reading, StreetEntry Street, int Slips)> found = [];
        foreach (Reading reading in readings.Take(24))
        {
            byte[] core = Encoding.UTF8.GetBytes(Names.Core(words.AsSpan(reading.Name)));
            int most = core is [(byte)'<', ..] or { Length: < 4 } ? 0 : core.Length < 8 ? 1 : 2;
            foreach (StreetEntry street in map.Streets)
            {
                ReadOnlySpan<byte> other = map.Bytes(street.Core);
                int slips = street.Houses == 0 ? int.MaxValue
                    : core.Length > 4 && other.Length > core.Length && other.EndsWith(core) ? most
                    : Slips(core, other, most);
                if (slips <= most)
                {
                    found.Add((reading, street, slips));
                }
            }
        }

        return
            from one in found.OrderBy(one => one.Slips).ThenByDescending(one => one.Reading.End - one.Reading.Start)
                .DistinctBy(one => one.Street).Take(MostStreets)
            from house in map.HousesOf(one.Street)
            where map.Text(house.NumberKey) == one.Reading.NumberKey
            let place = new Surroundings(map, house)
            orderby Fit.Of(one.Reading, place, map) is null
            select place;
    }
}
