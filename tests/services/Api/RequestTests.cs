using Microsoft.AspNetCore.Routing;

namespace Hhc.Services.Tests.Api;

public sealed class RequestTests(Embedded host)
{
    private const string Here = """ "location": {"x": 1, "y": 0} """;
    private const string Fine = "{" + Here + """, "needs": [{"visits": 1}]}""";

    [Theory]
    [InlineData("PUT", "patients/p", "{" + Here + """, "needs": [{"visits": 0}]}""", 400, "needs[0].visits")]
    [InlineData("PUT", "patients/p", "{" + Here + """, "needs": [{"visits": 1, "windw": 1}]}""", 400, "needs[0].windw")]
    [InlineData("PUT", "patients/p", "{" + Here + """, "needs": [{"visits": 1}], "operator": "x"}""", 400, "operator")]
    [InlineData("PUT", "patients/p", "{" + Here + """, "needs": [{"visits": 1}], "id": "q"}""", 400, "id")]
    [InlineData(
        "PUT", "patients/p", """{"location": {"lat": 1, "lon": 1}, "needs": [{"visits": 1}]}""", 400, "location")]
    [InlineData("PUT", "patients/p", "{", 400, "")]
    [InlineData("PUT", "patients/p?operator=nobody", Fine, 400, "operator")]
    [InlineData("PUT", "patients/p?operator=east&days=Someday", Fine, 400, "days")]
    [InlineData("PUT", "patients/p?operator=east&days=Sun", Fine, 400, "days")]
    [InlineData("PUT", "operators/o", """{"capacity": -1}""", 400, "capacity")]
    [InlineData("PUT", "", """{"center": {"location": {"lat": 1, "lon": 1}}, "operators": []}""", 400, "patients")]
    [InlineData("PUT", "", """
        {"center": {"location": {"lat": 1, "lon": 1}}, "operators": [], "patients": [], "replan": {"when": "never"}}
        """, 400, "replan.when")]
    [InlineData("DELETE", "patients/mistyped", null, 404, "id")]
    [InlineData("DELETE", "operators/west", null, 409, "id")]
    [InlineData("POST", "patients/w/move", """{"operator": "east"}""", 409, "operator")]
    [InlineData("POST", "replan", """{"seconds": 1e9}""", 400, "seconds")]
    [InlineData("POST", "replan", """{"reasign": true}""", 400, "reasign")]
    [InlineData("POST", "replan", """{"preview": "none"}""", 404, "preview")]
    [InlineData("POST", "recommendations", """{"needs": [{"visits": 1}]}""", 400, "location")]
    [InlineData(
        "POST", "tours", """{"id": "t", "operator": "east", "stops": [{"patient": "e"}]}""", 400, "travelMinutes")]
    [InlineData("GET", "plan?revision=soon", null, 400, "revision")]
    [InlineData("GET", "plan?revision=1&wait=-1", null, 400, "wait")]
    [InlineData("GET", "plan?revision=7&wait=0.05", null, 408, "revision")]
    [InlineData("GET", "plans/7", null, 404, "version")]
    [InlineData("PATCH", "patients/w", "{}", 405, "")]
    public async Task Bad_request_names_the_field_and_changes_nothing(
        string method, string path, string? body, int status, string field)
    {
        Live district = await host.DistrictAsync(
            Street.TwoEnds() with { Patients = [Street.At("w", -25) with { Operator = "west" }, Street.At("e", 25)] });
        byte[] before = (await district.GetAsync()).Body;

        Answer answer = await host.Api.SendAsync(method, $"{district.Id}/{path}".TrimEnd('/'), body);

        Assert.Equal((status, "application/problem+json"), (answer.Status, answer.Type));
        Assert.Equal([field], answer.Fields);
        Assert.Equal(before, (await district.GetAsync()).Body);
    }

    [Theory]
    [InlineData("PUT", "patients/p", Fine)]
    [InlineData("PUT", "patients/p?operator=east", Fine)]
    [InlineData("POST", "patients/w/move", """{"operator": "east"}""")]
    [InlineData("DELETE", "patients/w", null)]
    [InlineData("PUT", "operators/o", """{"capacity": 300}""")]
    [InlineData("DELETE", "operators/west", null)]
    [InlineData("POST", "replan", """{"seconds": 0.01}""")]
    [InlineData(
        "POST", "tours", """{"id": "t", "operator": "east", "stops": [{"patient": "e"}], "travelMinutes": 10}""")]
    [InlineData("PUT", "", """{"center": {"location": {"lat": 1, "lon": 1}}, "operators": [], "patients": []}""")]
    public async Task Request_sent_several_times_makes_one_revision(string method, string path, string? body)
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());
        Task<Answer> Send() => host.Api.SendAsync(method, $"{district.Id}/{path}".TrimEnd('/'), body);

        Answer[] answers = [.. await Task.WhenAll(Send(), Send(), Send()), await Send()];

        Assert.All(answers, answer => Assert.Equal((202, 2), (answer.Status, answer.Revision)));
        await district.LawfulPlanAsync();
        Assert.Equal(2, (await Send()).Revision);
    }

    [Fact]
    public async Task Description_has_every_route_and_the_fields_of_the_formats()
    {
        using var anonymous = new ApiClient(host.Address, null);
        JsonNode description = (await anonymous.GetAsync("/openapi/v1.json")).Success().Json;

        Assert.All(Routes(), route =>
            Assert.NotNull(description["paths"]![route.Pattern]![route.Method.ToLowerInvariant()]!["summary"]));
        JsonNode schemas = description["components"]!["schemas"]!;
        Assert.NotNull(schemas["District"]!["properties"]!["replan"]);
        Assert.NotNull(schemas["Need"]!["properties"]!["minGapDays"]);
        Assert.All(
            ["Need.with", "Patient.refuses", "Operator.break", "District.absences", "DatePlan.cover"],
            key => Assert.NotNull(schemas[key.Split('.')[0]]!["properties"]![key.Split('.')[1]]));
        Assert.All(
            ["Policy.serve", "Costs.waiting", "Plan.missed", "MissedVisit.day", "Tour.waiting", "PlanChange.toStart"],
            key => Assert.NotNull(schemas[key.Split('.')[0]]!["properties"]![key.Split('.')[1]]));
        Assert.Equal("""["patient","need","visit"]""", schemas["ServePolicy"]!["enum"]!.ToJsonString());
        Assert.Equal(
            """["null","number","string"]""", schemas["Window"]!["allOf"]![0]!["items"]!["type"]!.ToJsonString());
    }

    [Theory]
    [InlineData("Patient/123")]
    [InlineData("a%2Fb")]
    [InlineData("../../other")]
    [InlineData("O'Neil; \"Jo\" <b>?#è")]
    public async Task Any_id_stays_the_text_that_it_is(string id)
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());

        Assert.Equal("east", (await district.PlanAfterAsync(district.AdmitAsync(Street.At(id, 30)))).Operators()[id]);
        Assert.Equal(id, (string?)(await district.GetAsync($"patients/{Uri.EscapeDataString(id)}")).Json["id"]);
    }

    [Fact]
    public async Task Unknown_district_is_not_made_by_a_write_to_it()
    {
        Assert.Equal(["district"], (await host.Api.PutAsync("nowhere/patients/p", Fine)).Fields);
        Assert.Equal(400, (await host.Api.DefineAsync("no%20where", Street.TwoEnds())).Status);
        Assert.DoesNotContain("where", (await host.Api.GetAsync("")).Success().ToString());
    }

    [Fact]
    public async Task Admission_that_must_be_new_does_not_overwrite_someone_else()
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());
        Task<Answer> Admit(string id) =>
            host.Api.SendAsync("PUT", $"{district.Id}/patients/{id}", Fine, ("If-None-Match", "*"));

        Assert.Equal(
            (412, 202, 202),
            ((await Admit("w")).Status, (await Admit("p")).Status, (await Admit("p")).Status));
        Assert.Equal(2, await district.RevisionAsync());
    }

    [Fact]
    public async Task Oversized_body_is_refused()
    {
        Answer answer =
            await host.Api.SendAsync("PUT", "d/patients/p", new string(' ', 2 << 20), ("Expect", "100-continue"));

        Assert.Equal(413, answer.Status);
        Assert.Equal(["body"], answer.Fields);
    }

    private List<(string Method, string Pattern)> Routes()
    {
        List<(string, string)> routes =
        [
            .. ((IEndpointRouteBuilder)host.App).DataSources.SelectMany(source => source.Endpoints)
            .OfType<RouteEndpoint>()
                .Where(route => route.RoutePattern.RawText!.StartsWith("/v1/", StringComparison.Ordinal))
                .Select(route => (
                    route.Metadata.GetMetadata<HttpMethodMetadata>()!.HttpMethods[0],
                    route.RoutePattern.RawText!.TrimEnd('/'))),
        ];
        Assert.True(routes.Count > 20);
        return routes;
    }
}
