using Hhc.Maps.Addresses;
using Hhc.Maps.Pbf;
using Hhc.Maps.Storage;

namespace Hhc.Maps.Preparing;

/// <summary>Gathers boundaries and the names of settlements, which tell the town of a house that states none.</summary>
internal sealed class AreaCollector(TextTable texts, Outlines outlines)
{
    private static readonly string[] NameKeys = ["name", "name:en", "alt_name", "official_name", "short_name"];
    private static readonly string[] Titles = ["city of ", "town of ", "village of ", "borough of ", "township of "];

    private readonly List<(Area Area, long[] Ways)> areas = [];
    private readonly List<Town> towns = [];

    public void Add(OsmRelation relation)
    {
        if (AreaOf(relation.Tags) is { } area)
        {
            areas.Add((area, outlines.Want(relation.Ids(ElementKind.Way, "outer", "inner", ""))));
        }
    }

    public void Add(OsmWay way)
    {
        if (way.Nodes is [var first, _, .., var last] && first == last && AreaOf(way.Tags) is { } area)
        {
            areas.Add((area, outlines.Want([way.Id])));
        }
    }

    public void Add(OsmNode node)
    {
        if (ReachOf(node.Tags["place"]) is > 0 and int metres && node.Tags["name"] is { } name)
        {
            towns.Add(new Town(node.Spot, texts.Add(name), KeysOf(node.Tags), metres, metres > 2000 ? 1 : 0));
        }
    }

    public void Write(PartWriter writer)
    {
        List<Area> done = [];
        int count = 0;
        foreach ((Area area, long[] ways) in areas)
        {
            Spot[][] lines = Array.ConvertAll(ways, outlines.SpotsOf);
            bool isClosed = lines.Length > 0 && lines.All(line => line.Length > 1 && !line.Contains(Spot.Missing))
                && lines.SelectMany(line => new[] { line[0], line[^1] }).CountBy(end => end)
                .All(end => end.Value % 2 == 0);
            Border[] borders = isClosed
                ? [.. lines.SelectMany(line => line.Zip(line.Skip(1), (from, to) => new Border(from, to)))]
                : [];
            Box box = isClosed ? Box.Around([.. lines.SelectMany(line => line)]) : default;
            done.Add(area with { Box = box, FirstBorder = count, Borders = borders.Length });
            writer.Write<Border>(Part.Borders, borders);
            count += borders.Length;
        }

        writer.Write(Part.Areas, done);
        writer.Write(Part.Towns, towns);
    }

    private static int ReachOf(string? place) => place switch
    {
        "city" => 15_000,
        "town" => 6000,
        "village" => 3000,
        "borough" or "suburb" => 2000,
        "quarter" or "neighbourhood" or "hamlet" => 1200,
        _ => 0,
    };

    /// <summary><i>City of Troy</i> is also Troy, and <i>Buchs (SG)</i> also Buchs.</summary>
    private static IEnumerable<string> Forms(string name) =>
    [
        name,
        name.Split('(')[0],
        .. name.Split([";", "/", " - ", ", "], StringSplitOptions.None),
        .. Titles.Where(title => name.StartsWith(title, StringComparison.OrdinalIgnoreCase))
            .Select(title => name[title.Length..]),
        name.EndsWith(" Township", StringComparison.Ordinal) ? name[..^" Township".Length] : name,
    ];

    private Area? AreaOf(Tags tags)
    {
        int level = tags["boundary"] == "administrative"
            && int.TryParse(tags["admin_level"], CultureInfo.InvariantCulture, out int stated)
                ? stated
                : tags["boundary"] is "postal_code" or "census" || ReachOf(tags["place"]) > 0 ? Area.Informal : 0;
        if (level < 2 || tags.First("name", "postal_code") is null
            || tags["type"] is not (null or "boundary" or "multipolygon"))
        {
            return null;
        }

        string? code = tags.First("ISO3166-2", "ISO3166-1", "ISO3166-1:alpha2", "short_name")?.Split('-')[^1];
        int keys = level < 7 && code is not null
            ? texts.AddLines([texts[KeysOf(tags)], Regions.Letters(Word.Split(code))])
            : KeysOf(tags);
        IEnumerable<string> postcodes =
            (tags["postal_code"] ?? "").Split(';', ',').Select(one => Regions.Postcode(Word.Split(one)) ?? "");
        return new Area(level, texts.Add(tags["name"]), keys, texts.AddLines(postcodes), default, 0, 0);
    }

    private int KeysOf(Tags tags) =>
        texts.AddLines(NameKeys.Select(key => tags[key]).OfType<string>().SelectMany(Forms).Select(Names.Key));
}
