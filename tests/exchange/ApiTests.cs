using Hhc.Exchange.Sheets;
using Hhc.Formats.Text;
using Microsoft.AspNetCore.Http;
using static Hhc.Exchange.Tests.Office;

namespace Hhc.Exchange.Tests;

public sealed class ApiTests(Agency agency) : IClassFixture<Agency>
{
    [Fact]
    public async Task Spreadsheets_are_previewed_then_applied_and_the_plan_comes_as_files()
    {
        const string query = "center=45,9&timeZone=Europe/Rome";
        static MultipartFormDataContent Both() =>
            new() { { new StringContent(Patients), "f", "p.csv" }, { new StringContent(Operators), "f", "o.csv" } };

        JsonNode preview = await agency.JsonAsync(200, $"POST s/sheets/preview?{query}", Both());
        Assert.Equal((true, 4), ((bool)preview["creates"]!, preview["changes"]!.AsArray().Count));
        await agency.SendAsync(404, "GET s");
        await agency.PlanAfterAsync($"POST s/sheets?{query}&confirm={preview["confirm"]}", Both());

        Assert.Contains("n1,Ada,Mon,", await agency.SendAsync(200, "GET s/plan.csv"));
        Assert.StartsWith("PK", await agency.SendAsync(200, "GET s/plan.xlsx"));
        Assert.Contains("Rome:20260302T", await agency.SendAsync(200, "GET s/plan.ics?operator=n1&week=2026-03-02"));
        Assert.Equal("FeatureCollection", (string)(await agency.JsonAsync(200, "GET s/plan.geojson"))["type"]!);
        Assert.Equal(6, (await agency.JsonAsync(200, "GET s/plan.fhir.json"))["entry"]!.AsArray().Count);
        await agency.SendAsync(404, "GET s/plan.ics?operator=nobody");
    }

    [Fact]
    public async Task An_upload_does_no_more_than_its_preview_showed()
    {
        const string list = "id,visits\n001,1";
        await agency.SendAsync(202, "POST u/sheets", new ByteArrayContent(await Template.WriteAsync()));
        JsonNode preview = await agency.JsonAsync(200, "POST u/sheets/preview?absent=remove", list);
        await agency.SendAsync(202, "PUT u/patients/late", NewPatient("45.1"));

        await agency.SendAsync(409, $"POST u/sheets?absent=remove&confirm={preview["confirm"]}", list);
        JsonNode fault = (await agency.JsonAsync(400, "POST u/sheets", list + "\n003,x"))["errors"]![0]!;

        Assert.Equal("body, row 3, column B (visits)", (string)fault["field"]!);
        Assert.Equal(4, (await agency.JsonAsync(200, "GET u"))["patients"]!.AsArray().Count);
        await agency.SendAsync(202, "POST u/sheets?absent=remove", list);
        Assert.Single((await agency.JsonAsync(200, "GET u"))["patients"]!.AsArray());
        const string legs = "date;operator;patient;travelMinutes\n2.3.2026;n1;001;9,5\n2.3.2026;n1;;8";
        Assert.Equal(1, (int)(await agency.JsonAsync(202, "POST u/sheets", legs))["tours"]!);
    }

    [Fact]
    public async Task A_Bundle_is_one_revision_or_an_OperationOutcome_and_nothing()
    {
        await agency.SendAsync(202, "PUT f", JsonOf(Import().Problem));
        string[] good = [FhirPatient("a"), FhirRequest("r", "a"), FhirRequest("q", "p2", "revoked")];

        JsonNode outcome = await agency.JsonAsync(422, "POST f/fhir", Bundle([.. good, FhirRequest("s", "nobody")]));

        Assert.Equal("Bundle.entry[3].resource.subject", (string)outcome["issue"]![0]!["expression"]![0]!);
        await agency.SendAsync(404, "GET f/patients/a");
        Assert.Equal(2, (int)(await agency.JsonAsync(202, "POST f/fhir", Bundle(good)))["revision"]!);
        Assert.Equal(2, (int)(await agency.JsonAsync(202, "POST f/fhir", Bundle(good)))["revision"]!);
        await agency.SendAsync(200, "GET f/patients/p2");
        Assert.Contains("OperationOutcome", await agency.SendAsync(400, "POST f/fhir", "{"));
        Assert.Contains(
            "too-long", await agency.SendAsync(413, "POST f/fhir", new ByteArrayContent(new byte[17 << 20])));
    }

    [Fact]
    public async Task A_district_on_roads_fetches_a_row_and_a_column_for_each_new_place()
    {
        Problem problem = RoadTests.Road(agency.Osrm.Url, 10, 20) with { Days = [Weekday.Mon] };
        await agency.PlanAfterAsync("PUT r", JsonOf(problem));
        agency.Osrm.Tables.Clear();

        Assert.Equal(5 + 10, Travel(await agency.PlanAfterAsync("PUT r/patients/new", NewPatient("45.05"))));
        await agency.SendAsync(202, "PUT r/patients/new", NewPatient("45.05"));
        Assert.Equal([(1, 4), (3, 1)], agency.Osrm.Tables);
        Assert.Equal(7 + 14, Travel(await agency.PlanAfterAsync("PUT r/patients/new", NewPatient("45.07"))));
        Assert.Equal(2 + 4, Travel(await agency.PlanAfterAsync("DELETE r/patients/new")));
        JsonNode advice = await agency.JsonAsync(200, "POST r/recommendations", NewPatient("45.03"));
        Assert.Equal(1 + 2, (double)advice["options"]![0]!["addedTravel"]!);

        await Task.WhenAll("456".Select(n => agency.SendAsync(202, $"PUT r/patients/{n}", NewPatient($"45.0{n}"))));
        Assert.Equal(6 + 12, Travel(await agency.PlanAfterAsync("DELETE r/patients/10")));
        Array.ForEach([503, 503, 503, 503], status => agency.Osrm.Faults.Enqueue(Results.StatusCode(status)));
        await agency.SendAsync(503, "PUT r/patients/lost", NewPatient("45.09"));
        JsonNode district = await agency.JsonAsync(200, "GET r");
        Assert.Equal(("osrm", 4), ((string)district["travel"]!["kind"]!, district["patients"]!.AsArray().Count));
    }

    [Fact]
    public async Task A_server_that_is_not_listed_is_never_called()
    {
        await using LocalOsrm other = await LocalOsrm.StartAsync();

        Assert.Contains("HHC_OSRM_URLS", await agency.SendAsync(400, "PUT x", JsonOf(RoadTests.Road(other.Url, 10))));
        Assert.Empty(other.Tables);
    }

    [Fact]
    public async Task A_matrix_takes_the_row_and_column_of_a_new_place()
    {
        const string patient = """{"name": "Мария", "needs": [{"visits": 1}]}""";
        var matrix = new MatrixTravel { Places = ["center", "10"], Minutes = [[0, 5], [5, 0]] };
        await agency.SendAsync(
            202, "PUT m", JsonOf(RoadTests.Road("", 10) with { Days = [Weekday.Mon], Travel = matrix }));
        await agency.SendAsync(400, "PUT m/patients/new", patient);
        Assert.Contains(
            "Lacks 1 place", await agency.SendAsync(400, "PUT m/places/new", """{"row": [1], "column": [1, 1]}"""));

        await agency.SendAsync(202, "PUT m/places/new", """{"row": {"10": null, "center": 7}, "column": [20, 2]}""");
        JsonNode plan = await agency.PlanAfterAsync(
            "PUT m/patients/new?encoding=cp1251", new ByteArrayContent(CodePages.Find("1251")!.GetBytes(patient)));

        Assert.Equal(5 + 2 + 7, Travel(plan));
        Assert.Contains("Мария", await agency.SendAsync(200, "GET m/patients/new"));
        await agency.SendAsync(409, "DELETE m/places/new");
        await agency.SendAsync(202, "DELETE m/patients/new");
        await agency.SendAsync(202, "DELETE m/places/new");
        Assert.Equal("[[0,5],[5,0]]", (await agency.JsonAsync(200, "GET m"))["travel"]!["minutes"]!.ToJsonString());
    }

    private static double Travel(JsonNode plan) => (double)plan["summary"]!["travel"]!;

    private static string NewPatient(string lat) =>
        $$"""{"location": {"lat": {{lat}}, "lon": 9}, "needs": [{"visits": 1}]}""";
}
