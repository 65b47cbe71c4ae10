using Hhc.Maps.Addresses;
using Hhc.Maps.Pbf;
using Hhc.Maps.Storage;

namespace Hhc.Maps.Preparing;

/// <summary>Gathers an extract's house numbers and street names, and files them by the keys of those names.</summary>
internal sealed class AddressCollector
{
    /// <summary>About 200 m. Within such a cell, one house speaks for all with the same town and postcode.</summary>
    private const int PostmarkCell = 20_000;

    private static readonly string[] QuarterKeys =
        ["addr:suburb", "addr:hamlet", "addr:district", "addr:neighbourhood", "addr:quarter", "addr:place"];

    private readonly NodeTable nodes;
    private readonly TextTable texts = new();
    private readonly Outlines outlines;
    private readonly AreaCollector areas;
    private readonly List<House> houses = [];
    private readonly List<(House House, NodeRun Outline)> buildings = [];
    private readonly List<(House House, long[] Ways)> complexes = [];
    private readonly List<(int Name, NodeRun Middle)> samples = [];

    /// <summary>The streets of houses that name none themselves, and belong to an <c>associatedStreet</c>.</summary>
    private readonly Dictionary<(ElementKind, long), string> associated = [];
    private readonly Dictionary<string, (string Key, string? Unit)> numbers = [];

    public AddressCollector(NodeTable nodes)
    {
        (this.nodes, outlines) = (nodes, new Outlines(nodes));
        areas = new AreaCollector(texts, outlines);
    }

    public void Add(OsmRelation relation)
    {
        areas.Add(relation);
        if (relation.Tags["type"] == "associatedStreet" && relation.Tags["name"] is { } street)
        {
            foreach (Member member in relation.Members.Where(member => member.Role == "house"))
            {
                associated[(member.Kind, member.Id)] = street;
            }
        }
        else if (HouseOf(relation.Tags, ElementKind.Relation, relation.Id) is { } house)
        {
            complexes.Add((house, outlines.Want(relation.Ids(ElementKind.Way, "outer", "outline", ""))));
        }
    }

    public void Add(OsmWay way)
    {
        areas.Add(way);
        outlines.Add(way);
        if (HouseOf(way.Tags, ElementKind.Way, way.Id) is { } house)
        {
            buildings.Add((house, nodes.Want(way.Nodes)));
        }

        if (way.Nodes.Length > 0 && way.Tags["highway"] is not null && way.Tags["name"] is { } name)
        {
            samples.Add((texts.Add(name), nodes.Want([way.Nodes[way.Nodes.Length / 2]])));
        }
    }

    public void Add(OsmNode node)
    {
        areas.Add(node);
        if (HouseOf(node.Tags, ElementKind.Node, node.Id) is { } house)
        {
            houses.Add(house with { Spot = node.Spot });
        }
    }

    public void Write(PartWriter writer)
    {
        buildings.ForEach(one => AddAmid(one.House, nodes.SpotsOf(one.Outline)));
        complexes.ForEach(one => AddAmid(one.House, one.Ways.SelectMany(outlines.SpotsOf)));
        WriteStreets(writer);
        writer.Write<Postmark>(Part.Postmarks,
        [
            .. houses.Where(house => house.City + house.Postcode > 0)
                .DistinctBy(one =>
                    (one.Spot.North / PostmarkCell, one.Spot.East / PostmarkCell, one.City, one.Postcode))
                .Select(house => new Postmark(house.Spot, house.City, house.Postcode))
                .OrderBy(mark => mark.Spot.North),
        ]);
        writer.Write<int>(Part.States, [.. houses.Select(house => house.State).Where(state => state > 0).Distinct()]);
        areas.Write(writer);
        texts.Write(writer);
    }

    private void WriteStreets(PartWriter writer)
    {
        Dictionary<int, string> keys = houses.Select(house => house.Street).Concat(samples.Select(way => way.Name))
            .Distinct().ToDictionary(name => name, name => Names.Key(texts[name]));
        ILookup<string, House> housesByKey = houses.ToLookup(house => keys[house.Street]);
        ILookup<string, Spot> spotsByKey = samples.Select(way => (way.Name, Spot: nodes.SpotsOf(way.Middle)[0]))
            .Where(way => way.Spot != Spot.Missing).ToLookup(way => keys[way.Name], way => way.Spot);
        List<StreetEntry> streets = [];
        List<Spot> spots = [];
        int written = 0;
        foreach ((int name, string key) in keys.DistinctBy(one => one.Value)
            .OrderBy(one => one.Value, StringComparer.Ordinal))
        {
            House[] own = [.. housesByKey[key]];
            int core = texts.Add(Names.Core(Word.Split(texts[name])));
            streets.Add(
                new StreetEntry(texts.Add(key), core, name, written, own.Length, spots.Count, spotsByKey[key].Count()));
            writer.Write<House>(Part.Houses, own);
            written += own.Length;
            spots.AddRange(spotsByKey[key]);
        }

        writer.Write(Part.Streets, streets);
        writer.Write(Part.Samples, spots);
    }

    private void AddAmid(House house, IEnumerable<Spot> outline)
    {
        if (outline.Where(spot => spot != Spot.Missing).Distinct().ToArray() is { Length: > 0 } spots)
        {
            var middle = new Spot((int)spots.Average(spot => spot.North), (int)spots.Average(spot => spot.East));
            houses.Add(house with { Spot = middle });
        }
    }

    private House? HouseOf(Tags tags, ElementKind kind, long id)
    {
        if (tags["addr:housenumber"] is not { } number
            || (tags["addr:street"] ?? associated.GetValueOrDefault((kind, id))
                ?? tags["addr:place"]) is not { } street)
        {
            return null;
        }

        if (!numbers.TryGetValue(number, out (string Key, string? Unit) read))
        {
            (Word[] words, string? unit) = Flats.Without(Word.Split(number));
            numbers[number] = read = (HouseNumbers.Key(words), unit);
        }

        return new House(
            default,
            texts.Add(street),
            texts.Add(read.Unit is null ? number : read.Key),
            texts.Add(read.Key),
            texts.Add(tags["addr:unit"] ?? read.Unit),
            texts.Add(tags.First("addr:city", "addr:town", "addr:village")),
            texts.AddLines(QuarterKeys.Select(name => tags[name]).OfType<string>()),
            texts.Add(tags["addr:postcode"]),
            texts.Add(tags.First("addr:state", "addr:province")));
    }
}
