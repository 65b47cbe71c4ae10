using System.Net.ServerSentEvents;
using System.Text;
using Hhc.Infra.Storage;

namespace Hhc.Services.Tests.Api;

public sealed class PublishingTests(Embedded host)
{
    [Fact]
    public async Task Earlier_versions_stay_readable_and_each_says_what_changed()
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());
        await district.PlanAfterAsync(district.AdmitAsync(Street.At("p", 30)));
        await district.PlanAfterAsync(district.DeleteAsync("patients/w"));

        JsonArray versions = (await district.GetAsync("plans")).Json["plans"]!.AsArray();
        Assert.Equal(
            ["3: w removed", "2: p added", "1: e added, w added"],
            versions.Select(version => $"{version!["version"]}: "
                + string.Join(
                    ", ", version["changes"]!.AsArray().Select(one => $"{one!["patient"]} {one["kind"]}").Order())));

        // Each operator drives 5 minutes out and 5 back.
        Assert.Equal(20, (await district.GetAsync("plans/1")).Plan.Summary!.Travel);
    }

    [Fact]
    public async Task Stream_tells_of_every_version_and_resumes_after_the_last_one_seen()
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());
        await district.PlanAfterAsync(district.AdmitAsync(Street.At("missed", 30)));
        await district.PlanAfterAsync(district.AdmitAsync(Street.At("also-missed", 31)));
        using var client = new ApiClient(host.Address, Embedded.ReadKey);
        client.Http.DefaultRequestHeaders.Add("Last-Event-ID", "1");
        using var patience = new CancellationTokenSource(Eventually.Patience);
        await using Stream stream = await client.Http.GetStreamAsync($"{district.Id}/events");

        await district.AdmitAsync(Street.At("live", 32));
        List<string> told = await SseParser.Create(stream).EnumerateAsync(patience.Token)
            .Where(item => item.EventType == "plan")
            .Take(3)
            .Select(item => $"{item.EventId} {JsonNode.Parse(item.Data)!["changes"]![0]!["patient"]}")
            .ToListAsync();

        Assert.Equal(["2 missed", "3 also-missed", "4 live"], told);
    }

    [Fact]
    public async Task List_has_each_districts_headline_figures()
    {
        Live district = await host.DistrictAsync(Street.OneShortDay() with { Name = "North" });
        await district.PlanAfterAsync(district.AdmitAsync(Street.At("second", 10)));

        JsonNode entry = (await host.Api.GetAsync("")).Json["districts"]!.AsArray()
            .Single(one => (string?)one!["id"] == district.Id)!;

        string[] keys = ["name", "revision", "patients", "unassigned", "travel", "maxUtilization", "upToDate"];
        Assert.Equal("North 2 2 1 20 0.65 true", string.Join(' ', keys.Select(key => entry[key])));
    }

    [Fact]
    public async Task Names_reach_no_store_but_intakes()
    {
        Problem problem = Street.TwoEnds();
        Live district =
            await host.DistrictAsync(problem with { Patients = [Street.At("w", -25) with { Name = "Hidden One" }] });
        await district.AdmitAsync(Street.At("p", 30) with { Name = "Hidden Two" });
        await district.PutAsync("operators/o", """{"name": "Hidden Three", "capacity": 100}""");
        await district.PostAsync("tours", Street.Tours("east", ["p"], 30, count: 3));
        await Eventually.SeenAsync(() => district.GetAsync("learning"), learning => (int)learning.Json["tours"]! == 3);
        await district.LawfulPlanAsync();

        Assert.Contains("Hidden Two", await TextOfAsync("intake"));
        foreach (string database in new[] { "assigner", "estimator" })
        {
            string text = await TextOfAsync(database);
            Assert.Contains("\"west\"", text);
            Assert.DoesNotContain("Hidden", text);
        }
    }

    [Fact]
    public async Task District_with_a_matrix_too_large_for_one_message_is_planned()
    {
        // 700 places, at 14 characters a leg, make 6.9 MB.
        const double leg = 10.1234567891;
        string[] places = ["center", .. Enumerable.Range(1, 699).Select(place => $"p{place}")];
        Live district = await host.DistrictAsync(new Problem
        {
            Center = new Location(),
            Operators = [new Operator { Id = "o", Capacity = 400 }],
            Patients = [],
            Travel = new MatrixTravel
            {
                Places = places,
                Minutes = [.. places.Select(_ => places.Select(_ => leg).ToArray())],
            },
        });

        Plan plan = await district.PlanAfterAsync(district.PutAsync("patients/p699", """{"needs": [{"visits": 1}]}"""));

        Assert.Equal(2 * leg, plan.Summary!.Travel, 0.01);
    }

    private async Task<string> TextOfAsync(string database)
    {
        using IDocumentStore store = Stores.Open(host.Store.Path, database, durable: false);
        return string.Concat((await store.ListAsync(KeyRange.All, int.MaxValue, default)).Select(one =>
            Encoding.UTF8.GetString(one.Body)));
    }
}
