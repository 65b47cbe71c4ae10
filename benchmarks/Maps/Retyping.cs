using System.Diagnostics;
using System.Text.RegularExpressions;
using Hhc.Maps.Addresses;
using static System.FormattableString;

namespace Hhc.Benchmarks.Maps;

/// <summary>Types a map's own addresses again in other ways, and makes up some that it does not have.</summary>
internal static class Retyping
{
    private const int Sample = 2000;
    private const double WrongMetres = 100;

    private static readonly string[][] Habits =
    [
        .. ("Street>St,Avenue>Ave.,Road>Rd,Drive>Dr,Court>Ct,Boulevard>Blvd,Place>Pl,Lane>Ln,North>N,South>S.,East>E,"
            + "West>W,Northeast>NE,Northwest>N.W.,Southeast>SE,Southwest>SW,Saint>St.,Sankt>St.,1st>First,3rd>Third,"
            + "Fifth>5th,Strasse>Str.").Split(',').Select(habit => habit.Split('>')),
    ];

    public static void Measure(AddressBook book)
    {
        Gazetteer map = book.Gazetteer;
        var random = new Random(1);
        (House House, House[] Street)[] houses =
            [.. map.Streets.ToArray().Select(map.HousesOf).SelectMany(street => street.Select(one => (one, street)))];
        random.Shuffle(houses);
        (int tried, int found, int wrong, int invented) = (0, 0, 0, 0);
        long start = Stopwatch.GetTimestamp();
        foreach ((House house, House[] street) in houses.Take(Sample))
        {
            tried++;
            if (book.Find(Typed(map, house, map.Text(house.Number), random)).Found is { } one)
            {
                found++;
                wrong += one.Spot.MetresTo(house.Spot) > WrongMetres ? 1 : 0;
            }

            int beyond = street.Max(other => HouseNumbers.Size(map.Text(other.NumberKey))) + 21 + random.Next(50);
            string absent = random.Next(2) == 0 ? Invariant($"{beyond}") : map.Text(house.Number) + "z";
            invented += book.Find(Typed(map, house, absent, random)).Found is null ? 0 : 1;
        }

        double each = Stopwatch.GetElapsedTime(start).TotalMilliseconds / Math.Max(1, 2 * tried);
        Console.WriteLine(Invariant($"{tried} addresses retyped: {found} found, {wrong} of them wrong"));
        Console.WriteLine(Invariant($"{tried} made up: {invented} found; {each:0.00} ms for each search"));
    }

    private static string Typed(Gazetteer map, House house, string number, Random random)
    {
        bool Sometimes() => random.Next(2) == 0;
        string street = map.Text(house.Street);
        if (Sometimes())
        {
            street = Habits.Aggregate(street, (name, habit) => Regex.Replace(name, $@"\b{habit[0]}\b", habit[1]))
                .Replace("strasse", "str.", StringComparison.Ordinal);
        }

        if (Sometimes())
        {
            string e = Sometimes() ? "e" : "";
            street =
                street.Replace("ä", "a" + e, StringComparison.Ordinal).Replace("ö", "o" + e, StringComparison.Ordinal)
                .Replace("ü", "u" + e, StringComparison.Ordinal);
        }

        string[] parts =
        [
            random.Next(4) == 0 == (house.Spot.Lon < 0) ? $"{street} {number}" : $"{number} {street}",
            house.Unit > 0 ? $"Unit {Flats.Key(map.Text(house.Unit))}" : random.Next(4) == 0 ? "Apt 3B" : "",
            .. new[] { house.City, house.State, house.Postcode }.Select(part =>
                random.Next(4) > 0 ? map.Text(part) : ""),
        ];
        string typed = string.Join(random.Next(4) > 0 ? ", " : " ", parts.Where(part => part != ""));
        return random.Next(3) switch { 0 => typed.ToUpperInvariant(), 1 => typed.ToLowerInvariant(), _ => typed };
    }
}
