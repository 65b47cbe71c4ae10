using Hhc.Exchange.Tests;
using Microsoft.AspNetCore.Http;

namespace Hhc.Services.Tests.Monitoring;

public sealed class FilePrivacyTests
{
    private const string Header = "id,name,lat,lon,visits\n";
    private const string Latitude = "45.03141";

    [Fact]
    public async Task Planted_patient_reaches_no_trace_metric_or_log_by_way_of_sheets_fhir_roads_or_exports()
    {
        using var store = new Folder();
        await using var collector = new Collector();
        await collector.StartAsync();
        await using LocalOsrm osrm = await LocalOsrm.StartAsync();
        using Child serve = Child.Of("Hhc.Cli", "hhc", ["serve"], new Dictionary<string, string>
        {
            ["ASPNETCORE_URLS"] = "http://127.0.0.1:0",
            ["HHC_STORE"] = store.Path,
            ["HHC_API_KEY"] = Cluster.Key,
            ["HHC_OSRM_URLS"] = osrm.Url,
            ["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.HttpUrl,
            ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
            ["OTEL_BSP_SCHEDULE_DELAY"] = "100",
            ["OTEL_BLRP_SCHEDULE_DELAY"] = "100",
            ["Logging__LogLevel__Default"] = "Trace",
        });
        using var api = new ApiClient(await Cluster.AddressOf(serve), Cluster.Key);
        var district = new Live(() => api, "north");
        await district.PlanAfterAsync(district.PutAsync("", $$"""
            {"center": {"location": {"lat": 45, "lon": 9} }, "travel": {"kind": "osrm", "url": "{{osrm.Url}}"},
             "operators": [{"id": "PLANTEDop", "name": "PLANTED", "capacity": 400}], "patients": [],
             "timeZone": "Europe/Rome"}
            """));

        List<Answer> answers =
        [
            await district.PostAsync("sheets/preview", $"{Header}PLANTED1,PLANTED,{Latitude},9,1"),
            await district.PostAsync("sheets", $"{Header}PLANTED1,PLANTED,{Latitude},9,1"),
            await district.PostAsync("sheets", $"{Header}PLANTED2,PLANTED,{Latitude},9,PLANTED"),
            await district.PostAsync("fhir", Bundle("PLANTED3", "wk")),
            await district.PostAsync("fhir", Bundle("PLANTED4", "mo")),
            await district.PostAsync("fhir", Bundle("PLANTED5", "wk")[..^9]),
        ];
        await district.PlanAfterAsync(district.GetAsync("status"));
        foreach (string extension in new[] { "csv", "xlsx", "ics", "geojson", "fhir.json" })
        {
            (await district.GetAsync($"plan.{extension}?operator=PLANTEDop")).Success();
        }

        // OSRM's own errors quote the coordinates that it was asked about.
        osrm.Faults.Enqueue(Results.Json(new { code = "InvalidQuery", message = $"9,{Latitude}" }, statusCode: 400));
        answers.Add(await district.PutAsync(
            "patients/PLANTED6", $$"""{"location": {"lat": {{Latitude}}7, "lon": 9}, "needs": [{"visits": 1}]}"""));
        await Eventually.SeenAsync(
            () => Task.FromResult(collector.Spans), spans => spans.Any(span => span.Name.Contains("/patients/")));
        string metrics = (await Scrape.OfAsync(serve)).Text;
        await serve.SignalAsync("TERM");
        await serve.ExitAsync();

        Assert.Equal([200, 202, 400, 202, 422, 400, 502], answers.Select(answer => answer.Status));
        string everything = collector.Bytes + serve.Printed + metrics;
        Assert.Contains("POST /v1/districts/{d}/fhir", everything);
        Assert.Contains("Request starting", everything);
        Assert.All(["PLANTED", Latitude], text => Assert.DoesNotContain(text, everything, StringComparison.Ordinal));
    }

    private static string Bundle(string id, string period) => $$"""
        {"resourceType": "Bundle", "type": "collection", "entry": [
          {"resource": {"resourceType": "Patient", "id": "{{id}}", "name": [{"text": "PLANTED"}],
            "address": [{"extension": [{"url": "http://hl7.org/fhir/StructureDefinition/geolocation", "extension":
              [{"url": "latitude", "valueDecimal": {{Latitude}}3}, {"url": "longitude", "valueDecimal": 9}]}]}]} },
          {"resource": {"resourceType": "ServiceRequest", "id": "r-{{id}}", "status": "active", "intent": "order",
            "subject": {"reference": "Patient/{{id}}"},
            "occurrenceTiming": {"repeat": {"frequency": 1, "period": 1, "periodUnit": "{{period}}"} } } }]}
        """;
}
