using Hhc.Exchange.Tests;

namespace Hhc.Services.Tests.Api;

public sealed class PreconditionTests(Embedded host)
{
    private const string Sheet = "id,name,capacity\nthird,Third,300\n";
    private const string Bundle = """{"resourceType": "Bundle", "type": "collection", "entry": []}""";
    private const string Anyone = """{"location": {"x": 1, "y": 0}, "needs": [{"visits": 1}]}""";

    [Theory]
    [InlineData("/patients/w", "PUT", "/patients/w", Anyone)]
    [InlineData("/patients/w", "DELETE", "/patients/w", null)]
    [InlineData("/patients/w", "POST", "/patients/w/move", """{"operator": "east"}""")]
    [InlineData("/patients/w", "POST", "/patients/w/erase", null)]
    [InlineData("/patients/w", "PUT", "/patients/w/absences/2099-03-02", "{}")]
    [InlineData("/operators/west", "PUT", "/operators/west", """{"capacity": 100}""")]
    [InlineData("/operators/west", "DELETE", "/operators/west", null)]
    [InlineData("/operators/west", "PUT", "/operators/west/absences/2099-03-02", "{}")]
    [InlineData("", "POST", "/replan", """{"seconds": 0.01}""")]
    [InlineData("", "POST", "/fhir", Bundle)]
    [InlineData("", "POST", "/sheets", Sheet)]
    public async Task A_write_is_refused_under_a_stale_tag_and_made_under_the_current_one(
        string tagged, string method, string path, string? body)
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());
        string stale = await TagAsync(host.Api, district.Id + tagged);
        await district.AdmitAsync(Street.At("w", -26));
        long revision = (await district.PutAsync("operators/west", """{"capacity": 300}""")).Revision;

        Answer refused = await host.Api.SendAsync(method, district.Id + path, body, ("If-Match", stale));

        Assert.Equal((412, revision), (refused.Status, await district.RevisionAsync()));
        string current = await TagAsync(host.Api, district.Id + tagged);
        (await host.Api.SendAsync(method, district.Id + path, body, ("If-Match", current))).Success();
    }

    [Theory]
    [InlineData("w", "If-Match", "TAG", 202)]
    [InlineData("w", "If-Match", "\"other\", TAG", 202)]
    [InlineData("w", "If-Match", "*", 202)]
    [InlineData("w", "If-Match", "W/TAG", 412)]
    [InlineData("w", "If-Match", "unquoted", 412)]
    [InlineData("w", "If-Match", "", 412)]
    [InlineData("new", "If-Match", "*", 412)]
    [InlineData("new", "If-Match", "TAG", 412)]
    [InlineData("w", "If-None-Match", "W/TAG", 412)]
    [InlineData("w", "If-None-Match", "\"other\"", 202)]
    [InlineData("w", "If-None-Match", "unquoted", 400)]
    public async Task Tags_are_compared_as_http_says_and_outlast_edits_of_others(
        string id, string header, string value, int status)
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());
        string tag = await TagAsync(host.Api, $"{district.Id}/patients/w");
        (await district.AdmitAsync(Street.At("e", 30))).Success();
        using var request = new HttpRequestMessage(HttpMethod.Put, $"{district.Id}/patients/{id}");
        request.Content = new StringContent(Anyone);
        request.Headers.TryAddWithoutValidation(header, value.Replace("TAG", tag));

        using HttpResponseMessage response = await host.Api.Http.SendAsync(request);

        Assert.Equal((status, status == 202 ? 3 : 2), ((int)response.StatusCode, await district.RevisionAsync()));
    }

    [Fact]
    public async Task An_old_body_is_refused_under_its_tag_and_without_one_names_whom_it_removed()
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());
        (string old, string tag) = ((await district.GetAsync()).Json.ToString(), await TagAsync(host.Api, district.Id));
        Assert.Equal(304, (await host.Api.SendAsync("GET", district.Id, null, ("If-None-Match", tag))).Status);
        await district.AdmitAsync(Street.At("late", 3));
        await district.PutAsync("operators/third", """{"capacity": 300}""");

        Assert.Equal(412, (await host.Api.SendAsync("PUT", district.Id, old, ("If-Match", tag))).Status);
        Assert.Equal(412, (await host.Api.SendAsync("PUT", district.Id, old, ("If-None-Match", "*"))).Status);
        Assert.Equal(200, (await district.GetAsync("patients/late")).Status);

        JsonNode answer = (await host.Api.PutAsync(district.Id, old)).Success().Json;
        Assert.Equal(
            """{"patients":["late"],"operators":["third"],"absences":[]}""", answer["removed"]!.ToJsonString());
        Assert.Equal("Discharged 1 patient that the body does not list: \"late\".", (string?)answer["warnings"]![0]);
        Assert.Equal("""{"revision":4}""", (await host.Api.PutAsync(district.Id, old)).Json.ToJsonString());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Of_writers_on_two_replicas_with_one_tag_exactly_one_succeeds(bool onRoads)
    {
        await using LocalOsrm osrm = await LocalOsrm.StartAsync();
        await using Embedded one = await Embedded.StartAsync($"--HHC_OSRM_URLS={osrm.Url}");
        await using Embedded two =
            await Embedded.StartAsync($"--HHC_OSRM_URLS={osrm.Url}", $"--HHC_STORE={one.Store.Path}");
        static Patient At(int step) => Street.At("p", 0) with { Location = Location.At(45 + (step / 1000.0), 9) };
        Live district = await one.DistrictAsync(new Problem
        {
            Center = Location.At(45, 9),
            Operators = [new Operator { Id = "o", Capacity = 400 }],
            Patients = [At(0)],
            Travel = onRoads ? new OsrmTravel { Url = osrm.Url } : new HaversineTravel(),
        });
        string path = $"{district.Id}/patients/p";

        for (int round = 0; round < 5; round++)
        {
            string tag = await TagAsync(two.Api, path);
            Patient[] wanted = [.. Enumerable.Range((6 * round) + 1, 6).Select(At)];
            Answer[] answers = await Task.WhenAll(wanted.Select((patient, index) =>
                (index % 2 == 0 ? one : two).Api.SendAsync("PUT", path, ApiClient.JsonOf(patient), ("If-Match", tag))));

            Assert.Equal([202, 412, 412, 412, 412, 412], answers.Select(answer => answer.Status).Order());
            Assert.Equal(
                wanted[Array.FindIndex(answers, answer => answer.Status == 202)].Location.Lat,
                (double?)(await one.Api.GetAsync(path)).Json["location"]!["lat"]);
        }
    }

    [Fact]
    public async Task The_description_has_the_headers()
    {
        JsonNode patient = (await host.Api.GetAsync("/openapi/v1.json")).Json["paths"]![
            "/v1/districts/{d}/patients/{id}"]!;

        Assert.NotNull(patient["get"]!["responses"]!["200"]!["headers"]!["ETag"]);
        Assert.NotNull(patient["put"]!["responses"]!["412"]);
        Assert.Contains(patient["delete"]!["parameters"]!.AsArray(), one => (string?)one!["name"] == "If-Match");
    }

    private static async Task<string> TagAsync(ApiClient api, string path)
    {
        using HttpResponseMessage response = await api.Http.GetAsync(path);
        return response.Headers.ETag!.ToString();
    }
}
