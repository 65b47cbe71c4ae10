using Hhc.Maps.Addresses;
using Hhc.Maps.Pbf;

namespace Hhc.Maps.Tests;

/// <summary>Synthetic houses in Fairview, west of 0, and Saint Clair, east of it. Each has a name for tests.</summary>
public sealed class TwoTowns : IDisposable
{
    private const string Fairview = "|addr:city=Fairview|addr:state=IL|addr:postcode=62701";

    private readonly Sketch sketch = new();
    private readonly Dictionary<string, Spot> houses = [];

    public TwoTowns()
    {
        Boundary("City of Fairview", -20_000, 0);
        Boundary("Saint Clair", 0, 20_000);
        sketch.Way("highway=residential|name=Mill Road", (-3000, 0), (-2900, 0));
        sketch.Way("highway=residential|name=Mill Road", (9000, 0), (9100, 0));
        House("main", "12", "North Main Street", Fairview);
        House("main a", "12A", "North Main Street", Fairview);
        House("south main", "12", "South Main Street", Fairview);
        House("half", "14 1/2", "North Main Street", Fairview);
        House("tiger", "300", "W 21st St", Fairview);
        House("fifth", "7", "Fifth Avenue Northeast", Fairview);
        House("lake", "9", "Lakeview Terrace");
        House("mary", "5", "Saint Mary's Court", Fairview);
        House("king", "80", "Doctor Martin Luther King Junior Boulevard");
        House("north", "1", "North Street");
        House("n", "1", "N Street");
        House("spark", "3", "Spark Street");
        House("county", "4410", "County Road 12");
        House("highway", "77", "US Highway 51");
        House("grid", "N64W23760", "Hill Drive");
        House("range", "20-26", "Elm Street");
        House("list", "40;42, 44b", "Elm Street");
        House("queens", "37-41", "80th Street");
        House("queens 2", "37-12", "80th Street");
        House("hamlet", "6", "", "|addr:place=Oberdorf");
        House("lot 1", "900", "Park Lane", "|addr:unit=1");
        House("lot 2", "900", "Park Lane", "|addr:unit=Lot 2");
        House("mill", "50", "Mill Road");
        House("oak west", "10", "Oak Avenue");
        House("oak east", "10", "Oak Avenue", "|addr:postcode=02139", east: true);
        House("west", "15", "West Avenue", "|addr:postcode=IL 62701");
        House("suite", "61 Suite 100", "Elm Street");
        House("umlaut", "21a", "Bühelstrasse", east: true);
        House("boda", "2", "Bodastrasse", east: true);
        House("böda", "2", "Bödastrasse", east: true);
        House("sankt", "5", "Sankt Florinsgasse", east: true);
        House("piazza", "8", "Piazza Giuseppe Verdi", east: true);
        houses["building"] = Sketch.At((-510, 5010));
        sketch.Way("building=yes|addr:housenumber=2|addr:street=Quay Street", (-500, 5000), (-520, 5000), (-520, 5020),
            (-500, 5020), (-500, 5000));
        sketch.Node((-500, 5008), "addr:housenumber=2|addr:street=Quay St");
    }

    internal Lookup Find(string address) => sketch.Map.Addresses.Find(address);

    internal string NameOf(Candidate found) => houses.Single(house => house.Value.MetresTo(found.Spot) < 20).Key;

    public void Dispose() => sketch.Dispose();

    private void Boundary(string name, int west, int east) => sketch.Writer.Relation(
        [
            new(ElementKind.Way, sketch.Way("", (west, -9000), (east, -9000), (east, 9000)), "outer"),
            new(ElementKind.Way, sketch.Way("", (west, -9000), (west, 9000), (east, 9000)), "outer"),
        ],
        "type=boundary",
        "boundary=administrative",
        "admin_level=8",
        $"name={name}");

    private void House(string name, string number, string street, string more = "", bool east = false)
    {
        (int, int) point = ((east ? 3000 : -3000) + (200 * (houses.Count % 5)), 200 * (houses.Count / 5));
        houses[name] = Sketch.At(point);
        string[] tags = [$"addr:housenumber={number}", .. more.Split('|', StringSplitOptions.RemoveEmptyEntries)];
        sketch.Writer.Node(houses[name], street == "" ? tags : [.. tags, $"addr:street={street}"]);
    }
}
