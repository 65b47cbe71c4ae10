using Hhc.Maps.Storage;

namespace Hhc.Maps.Addresses;

/// <summary>
/// Finds addresses as people type them. One is found only where the map has that very number on that very street, all
/// else that was typed agrees, and no other place does as well. Nothing is interpolated, and no spelling is corrected.
/// </summary>
internal sealed class AddressBook(PartFile file)
{
    public const int MostCandidates = 5;

    private const int MostWords = 40;

    /// <summary>A building, its entrance and the shop in it may each carry the address.</summary>
    private const double SamePlaceMetres = 75;

    /// <summary>Ways of one name that are nearer than this are one street, whatever border lies between.</summary>
    private const double SameStreetMetres = 1000;

    private readonly Gazetteer map = new(file);

    public Gazetteer Gazetteer => map;

    public Lookup Find(string address)
    {
        Word[] words = Word.Split(address);
        if (words.Length > MostWords)
        {
            return new Lookup { Remark = "It is too long for an address." };
        }

        List<Match> numbered = [];
        List<(Range Name, StreetEntry Street)> named = [];
        foreach (Range name in Reading.NamesIn(words))
        {
            if ((map.Find(Names.Key(words.AsSpan(name)))
                ?? map.Find(Names.SpeltOutKey(words.AsSpan(name)))) is { } street)
            {
                named.Add((name, street));
                numbered.AddRange(Reading.Around(words, name).SelectMany(reading => Matches(reading, street)));
            }
        }

        Match[] best = Best(numbered.Where(match => match.Fit is not null));
        if (best.Length == 0)
        {
            return new Suggestions(map, words).For([.. numbered.Select(match => match.Place)], named);
        }

        Match middle = best.MinBy(one => (one.House.Unit > 0, best.Take(50).Sum(other => Metres(one, other))))!;
        if (best.Any(other => Metres(middle, other) > SamePlaceMetres))
        {
            return Doubt(
                "The map has it in several places. Add the town, the postcode or the flat, or give a location.", best);
        }

        Fit fit = middle.Fit!.Value;
        Surroundings[] namesakes = fit.Strength > 0 ? [] : Namesakes(middle);
        if (fit.TownKey is { } town && middle.Place.Municipality is not null
            && namesakes.Any(other => other.InTown(town) == Agreement.Sure))
        {
            return Doubt("That town has a street of this name, but the map has the number only on another.", best);
        }

        string? elsewhere = namesakes.Select(other => other.TownName)
            .FirstOrDefault(name => name != "" && Names.Key(name) != Names.Key(middle.Place.TownName));
        return new Lookup
        {
            Found = Suggestions.Describe(map, middle.Place),
            Remark = fit.IsConfirmed || elsewhere is null
                ? null
                : $"It names no town, and {Printable(elsewhere)} has a street of that name too.",
        };
    }

    private static double Metres(Match one, Match other) => one.House.Spot.MetresTo(other.House.Spot);

    private static Match[] Narrowed(Match[] matches, Func<Match, bool> isBetter) =>
        matches.Any(isBetter) ? [.. matches.Where(isBetter)] : matches;

    private Match[] Best(IEnumerable<Match> fitting)
    {
        Match[] best = [.. fitting];
        int strength = best.Select(match => match.Fit!.Value.Strength).DefaultIfEmpty().Max();
        best = Narrowed(best, match => match.Fit!.Value.Strength == strength);
        best = Narrowed(best, match => match.Fit!.Value.Unit == Flats.Key(map.Text(match.House.Unit)));

        // A range that holds the number yields to the house itself, but not to a house in another town.
        return [.. best.Where(one =>
            one.IsExact || !best.Any(other => other.IsExact && Metres(one, other) < SameStreetMetres))];
    }

    private IEnumerable<Match> Matches(Reading reading, StreetEntry street)
    {
        House[] houses = map.HousesOf(street);
        string[] numbers = Array.ConvertAll(houses, house => map.Text(house.NumberKey));

        // On a street with numbers such as 12/3, what follows a slash is no flat.
        if (reading.End < reading.Words.Length && reading.Words[reading.End].Joint == Joint.Slash
            && numbers.Any(number => number.Contains('/', StringComparison.Ordinal)))
        {
            yield break;
        }

        // Accents may be left out, but one that was typed rules out a street without it where another has it.
        string accents = Names.Accents(reading.Words.AsSpan(reading.Name));
        bool IsSpelled(int name) => Names.Accents(Word.Split(map.Text(name))) == accents;
        bool isStrict = accents != "" && houses.Select(house => house.Street).Distinct().Any(IsSpelled);
        var hasRanges = new Lazy<bool>(() => HouseNumbers.HasRanges(numbers));
        foreach ((House house, string number) in houses.Zip(numbers))
        {
            bool isExact = number == reading.NumberKey;
            if ((isExact || (HouseNumbers.IsAmong(reading.NumberKey, number, hasRanges: true)
                    && HouseNumbers.IsAmong(reading.NumberKey, number, hasRanges.Value)))
                && (!isStrict || IsSpelled(house.Street)))
            {
                var place = new Surroundings(map, house);
                yield return new Match(street, place, Fit.Of(reading, place, map), isExact);
            }
        }
    }

    /// <summary>
    /// Points on other streets of the same name. Few maps have every house, so one of them may be meant.
    /// </summary>
    private Surroundings[] Namesakes(Match match) =>
    [
        .. map.SamplesOf(match.Street).Where(spot => spot.MetresTo(match.House.Spot) > SameStreetMetres)
            .DistinctBy(spot => (spot.North / 100_000, spot.East / 100_000))
            .Select(spot => new Surroundings(map, default(House) with { Spot = spot })),
    ];

    private Lookup Doubt(string why, Match[] matches) => new()
    {
        Remark = why,
        Candidates = Suggestions.Distinct(map, matches.Select(match => match.Place)),
    };

    private sealed record Match(StreetEntry Street, Surroundings Place, Fit? Fit, bool IsExact)
    {
        public House House => Place.House;
    }
}
