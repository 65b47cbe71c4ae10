using System.Text.Json.Nodes;
using Hhc.Maps.Synthetic;

namespace Hhc.Cli.Tests;

public sealed class MapCommandTests : IDisposable
{
    private static readonly string Town = Path.Combine(Desk.Checkout, "examples", "town.json");
    private static readonly string Map = Path.Combine(Desk.Checkout, "examples", "town.osm.pbf");

    private readonly Desk desk = new();

    public MapCommandTests() => desk.Variables["HHC_MAP_CACHE"] = desk.PathOf("cache");

    public void Dispose() => desk.Dispose();

    [Fact]
    public async Task The_example_town_is_planned_checked_and_drawn_from_its_addresses()
    {
        Outcome planned = (await desk.HhcAsync(
            "plan", Town, "--map", Map, "--iterations", "300", "--out", "plan.json", "--out", "plan.html")).Exits(0);
        desk.Variables["HHC_MAP"] = Map;
        Outcome checking = (await desk.HhcAsync("check", Town, "plan.json")).Exits(0);

        Assert.Contains("Preparing bike routes", planned.Error);
        Assert.DoesNotContain("Preparing", checking.Error);
        Assert.Empty(JsonNode.Parse(desk.Read("plan.json"))!["unassigned"]!.AsArray());
        string page = desk.Read("plan.html");
        Assert.Equal(2, page.Split("road road-tertiary").Length);
        Assert.Contains("class=\"route\"", page);
        Assert.Contains("OpenStreetMap contributors", page);
    }

    [Fact]
    public async Task Locate_writes_what_it_found_and_then_lists_the_rest_with_candidates()
    {
        desk.Write("week.json", Week("202 Birch St, Apt 4, Eastbank", "202 Birch St", "9 Nowhere Road"));

        Outcome located = (await desk.HhcAsync("locate", "week.json", "--map", Map, "--out", "out.json")).Exits(2);
        Outcome planned = (await desk.HhcAsync("plan", "week.json", "--map", Map, "--out", "plan.json")).Exits(2);

        JsonNode written = JsonNode.Parse(desk.Read("out.json"))!;
        Assert.Equal(
            [SyntheticTown.At(1.12, 13.3).ToLocation().Lon, null, null, -49.99],
            written["patients"]!.AsArray().Select(one => (double?)one!["location"]?["lon"]));
        Assert.Contains("patient \"p1\", \"202 Birch St\", is in doubt", located.Error);
        Assert.Contains("202 Birch Street, Westbank, 00101 (38.", located.Error);
        Assert.Contains("2 addresses are in doubt", planned.Error);
        Assert.DoesNotContain("plan.json", desk.Files);
    }

    [Fact]
    public async Task A_matrix_for_one_mode_stands_on_its_own_and_names_who_is_off_the_map()
    {
        desk.Write("week.json", Week("202 Birch St, Eastbank").Replace("-49.99", "-48", StringComparison.Ordinal));

        Outcome located = (await desk.HhcAsync(
            "locate", "week.json", "--map", Map, "--matrix", "--mode", "foot", "--out", "out.json")).Exits(0);
        (await desk.HhcAsync("plan", "out.json", "--iterations", "20", "--out", "plan.json")).Exits(0);

        JsonNode travel = JsonNode.Parse(desk.Read("out.json"))!["travel"]!;
        Assert.Equal(["center", "p0", "given"], travel["places"]!.AsArray().Select(place => (string?)place));
        Assert.Equal(12 * (double)travel["kilometres"]![0]![1]!, (double)travel["minutes"]![0]![1]!, 0.1);
        Assert.Contains("Patient \"given\" is off the map", located.Error);
        Assert.Equal("unreachable", (string?)JsonNode.Parse(desk.Read("plan.json"))!["unassigned"]![0]!["reason"]);
    }

    [Fact]
    public async Task A_spreadsheet_of_addresses_is_located()
    {
        desk.Write("patients.csv", "id,address,visits,minutes\np1,\"202 BIRCH ST., EASTBANK\",2,30\n");
        desk.Write("staff.csv", "id,capacity,address\nn1,400,202 Birch Street 00101\n");

        (await desk.HhcAsync("locate", "patients.csv", "--operators", "staff.csv", "--map", Map, "--out", "out.json"))
            .Exits(0);

        JsonNode written = JsonNode.Parse(desk.Read("out.json"))!;
        Assert.True(
            (double)written["operators"]![0]!["home"]!["lon"]! < (double)written["patients"]![0]!["location"]!["lon"]!);
    }

    [Fact]
    public async Task A_cut_off_map_is_refused_and_one_of_another_land_is_passed_over_with_a_warning()
    {
        File.WriteAllBytes(desk.PathOf("cut.osm.pbf"), File.ReadAllBytes(Map)[..5000]);

        Outcome cut = (await desk.HhcAsync("plan", Desk.Village, "--map", "cut.osm.pbf")).Exits(2);
        desk.Variables["HHC_MAP"] = Map;
        Outcome elsewhere = (await desk.HhcAsync("plan", Desk.Village, "--iterations", "10")).Exits(0);

        Assert.Contains("cannot use the map cut.osm.pbf: The file is cut off", cut.Error);
        Assert.Contains("straight lines", elsewhere.Error);
    }

    /// <summary>The last patient has an address that does not exist, and a location.</summary>
    private static string Week(params string[] addresses) => $$"""
        {"center": {"address": "502 Elm Street, Westbank"}, "operators": [{"id": "o", "capacity": 400}], "patients": [
          {{string.Concat(addresses.Select((address, at) =>
              $$"""{"id": "p{{at}}", "address": "{{address}}", "needs": [{"visits": 1, "minutes": 30}]},"""))}}
          {"id": "given", "address": "1 Lost Lane", "location": {"lat": 38.01, "lon": -49.99},
            "needs": [{"visits": 1, "minutes": 30}]}]}
        """;
}
