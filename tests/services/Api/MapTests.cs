using System.Text;
using System.Text.Json.Nodes;
using Hhc.Maps.Synthetic;
using Hhc.Planning.Travel;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Tests.Api;

public sealed class MapTests(Embedded mapless) : IAsyncLifetime
{
    private const string District = """
        {"center": {"address": "202 Elm Street, Westbank"}, "operators": [{"id": "driver", "capacity": 400}],
         "patients": [{"id": "a", "address": "202 Elm St, Eastbank", "needs": [{"visits": 1, "minutes": 30}]}]}
        """;

    private readonly Folder folder = new();
    private Embedded host = null!;
    private Live town = null!;

    public async ValueTask InitializeAsync()
    {
        string map = Path.Combine(folder.Path, "town.osm.pbf");
        new SyntheticTown(12).Save(map);
        host = await Embedded.StartAsync($"--HHC_MAP={map}", $"--HHC_MAP_CACHE={folder.Path}");
        town = new Live(() => host.Api, "town");
        await town.PlanAfterAsync(town.PutAsync("", District));
    }

    public async ValueTask DisposeAsync()
    {
        await host.DisposeAsync();
        folder.Dispose();
    }

    [Fact]
    public async Task People_come_by_address_and_the_matrix_grows_to_what_it_would_be_if_made_whole()
    {
        (await town.PutAsync("patients/b", Patient("302 Elm St 00101"))).Success();
        (await town.PutAsync(
            "operators/walker", """{"capacity": 400, "mode": "foot", "address": "402 Elm St, Westbank"}""")).Success();
        (await town.PutAsync("patients/c", Patient("502 Elm St, Eastbank", "\"operator\": \"walker\","))).Success();
        Plan plan = await town.PlanAfterAsync(town.DeleteAsync("patients/b"));

        Answer given = await town.GetAsync();
        (await host.Api.PutAsync("whole", Encoding.UTF8.GetString(given.Body))).Success();
        (Problem grown, Problem whole) = (await StoredAsync("town"), await StoredAsync("whole"));
        Assert.Equal("map", (string?)given.Json["travel"]!["kind"]);
        Assert.Equal(Legs(whole), Legs(grown));
        Assert.Empty(PlanChecker.Check(whole, plan).BrokenRules);

        // Eight blocks of 140 m each way, and a little more between the doors, at 5 km/h.
        Assert.InRange(plan.Tours.Single(tour => tour.Operator == "walker").Travel!.Value, 24, 30);
        Assert.Contains(
            "road road-street", Encoding.UTF8.GetString((await host.Api.GetAsync("/districts/town")).Body));
    }

    [Fact]
    public async Task An_address_in_doubt_changes_nothing_and_comes_back_with_candidates_that_can_be_sent()
    {
        Answer refused = await town.PutAsync("patients/b", Patient("302 Elm St"));
        Answer asked = await town.PostAsync("addresses", """{"address": "302 Elm St"}""");

        Assert.Equal(
            ("urn:hhc:error:address-in-doubt", 1), ((string?)refused.Json["type"], await town.RevisionAsync()));
        Assert.Equal(["address"], refused.Fields);
        JsonNode candidates = refused.Json["errors"]![0]!["candidates"]!;
        Assert.True(JsonNode.DeepEquals(candidates, asked.Json["candidates"]));
        (await town.PutAsync("patients/b", Patient((string)candidates[1]!["address"]!))).Success();
        Assert.True(
            JsonNode.DeepEquals(candidates[1]!["location"], (await town.GetAsync("patients/b")).Json["location"]));
        Assert.Equal(200, (await town.PostAsync("recommendations", Patient("402 Elm St, Eastbank"))).Status);
    }

    [Fact]
    public async Task A_location_given_for_an_address_that_the_map_lacks_stays_while_the_address_does()
    {
        long given = (await town.PutAsync(
            "patients/b", Patient("1 New Close", "\"location\": {\"lat\": 38.005, \"lon\": -49.995},"))).Revision;

        Assert.Equal(given, (await town.PutAsync("patients/b", Patient("1 New Close"))).Revision);
        Assert.Equal(400, (await town.PutAsync("patients/b", Patient("2 New Close"))).Status);
    }

    [Fact]
    public async Task Sheets_take_addresses_and_other_districts_keep_their_own_travel()
    {
        Answer sheet = await town.PostAsync("sheets", "id,address,visits,minutes\ns,302 Elm St 00102,1,30\n");
        Live elsewhere = await host.DistrictAsync(Street.Town(5));
        Answer without = await mapless.Api.PostAsync("any/addresses", """{"address": "302 Elm St"}""");

        Assert.Contains("s", (await town.PlanAfterAsync(Task.FromResult(sheet))).Operators().Keys);
        Assert.Equal("haversine", (string?)(await elsewhere.GetAsync()).Json["travel"]!["kind"]);
        Assert.Equal("urn:hhc:error:no-map", (string?)without.Json["type"]);
    }

    [Fact]
    public async Task A_fhir_patient_needs_no_geolocation_and_one_in_doubt_gets_candidates()
    {
        static string Bundle(string city) => $$$"""
            {"resourceType": "Bundle", "type": "collection", "entry": [
              {"resource": {"resourceType": "Patient", "id": "f", "address": [{"line": ["302 Elm St"]{{{city}}} }]}},
              {"resource": {"resourceType": "ServiceRequest", "id": "r", "status": "active", "intent": "order",
                "subject": {"reference": "Patient/f"}, "occurrenceTiming": {"repeat": {"frequency": 1, "period": 1,
                  "periodUnit": "wk", "duration": 30, "durationUnit": "min"} } } }]}
            """;

        Answer doubt = await town.PostAsync("fhir", Bundle(" "));
        Plan plan = await town.PlanAfterAsync(town.PostAsync("fhir", Bundle(", \"city\": \"Eastbank\" ")));

        Assert.Contains("302 Elm Street, Westbank", doubt.ToString());
        Assert.Contains("f", plan.Operators().Keys);
    }

    private static string Patient(string address, string more = "") =>
        $$"""{"address": "{{address}}", {{more}} "needs": [{"visits": 1, "minutes": 30}]}""";

    private static Dictionary<(Layer, string, string), double> Legs(Problem problem)
    {
        var matrix = (MatrixTravel)problem.Travel;
        return (
            from layer in matrix.Layers()
            from origin in matrix.Places.Index()
            from end in matrix.Places.Index()
            select ((layer, origin.Item, end.Item), matrix.Table(layer)![origin.Index][end.Index])).ToDictionary();
    }

    private async Task<Problem> StoredAsync(string district) =>
        (await host.Get<DistrictReader>().RequireAsync(district, default)).Problem;
}
