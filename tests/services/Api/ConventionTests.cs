using System.Reflection;
using Hhc.Services.Intake.Api;
using Hhc.Services.Tests.Access;

namespace Hhc.Services.Tests.Api;

/// <summary>Walks the OpenAPI document, so that a new route is held to the conventions without being listed.</summary>
public sealed class ConventionTests(Embedded host)
{
    /// <summary>For each address with a GET and a PUT, one that is made with a body, under a district.</summary>
    private static readonly Dictionary<string, (string Path, string? Body)> Samples = new()
    {
        ["/v1/districts/{d}"] = ("", null),
        ["/v1/districts/{d}/patients/{id}"] = ("/patients/w", null),
        ["/v1/districts/{d}/operators/{id}"] = ("/operators/west", null),
        ["/v1/districts/{d}/patients/{id}/absences/{from}"] = ("/patients/w/absences/2099-03-02", "{}"),
        ["/v1/districts/{d}/operators/{id}/absences/{from}"] =
            ("/operators/west/absences/2099-03-02", """{"to": "2099-03-04", "leaves": "11:00", "returns": 600.5}"""),
        ["/v1/districts/{d}/tours/{id}"] = ("/tours/t1", """
            {"operator": "west", "date": "2026-03-02", "stops": [{"patient": "w"}], "travelMinutes": 12}
            """),
        ["/v1/keys/{name}"] = ("/v1/keys/sent-back", """{"access": "read", "districts": ["north"]}"""),
        ["/v1/webhooks/{name}"] = ("/v1/webhooks/sent-back", """
            {"url": "http://127.0.0.1:1/", "paused": true, "districts": ["none"], "events": ["plan.published"]}
            """),
    };

    [Fact]
    public async Task Every_route_has_an_operation_id_of_its_own()
    {
        List<Operation> operations = await OperationsAsync();

        Assert.All(operations, operation => Assert.Matches("^[a-z][A-Za-z]+$", operation.Id ?? ""));
        Assert.Distinct(operations.Select(operation => operation.Id));
    }

    [Fact]
    public async Task Every_list_takes_limit_and_after_and_gives_next()
    {
        List<Operation> lists = (await OperationsAsync()).FindAll(operation => operation.IsList);

        Assert.Contains(lists, list => list.Id == "listAbsences");
        Assert.All(lists, list =>
        {
            Assert.StartsWith("list", list.Id);
            Assert.Superset(new HashSet<string> { "limit", "after" }, list.Parameters);
            Assert.Contains("next", list.Gives);
        });
    }

    [Fact]
    public async Task Pages_of_a_list_make_up_the_whole_list()
    {
        await using Embedded own = await Embedded.StartAsync();
        Live district = await own.DistrictAsync(Street.TwoEnds());
        foreach (string name in new[] { "é", "b", "B" })
        {
            await own.Api.DefineAsync(name, Street.Of([]));
            await district.PlanAfterAsync(district.AdmitAsync(Street.At($"{name}/ &", 1)));
            await district.PutAsync($"patients/{name}%2F%20%26/absences/2099-03-02", "{}");
            await district.PutAsync($"operators/{name}", """{"capacity": 60}""");
            (await own.NamedKeyAsync($"k{(int)name[0]}", "read")).Dispose();
        }

        await district.PostAsync("tours", Street.Tours("west", ["w"], minutes: 10, count: 3));
        await district.LawfulPlanAsync();
        string[] lists = ["patients", "operators", "absences", "audit", "plans", "tours"];
        foreach (string path in lists.Select(list => $"{district.Id}/{list}").Concat(["", "/v1/keys", "/v1/audit"]))
        {
            // Statuses and plans move on meanwhile, so items are known by their first keys, and plans from the oldest.
            List<string> paged = [];
            for (string? query = "limit=2"; query is not null;)
            {
                JsonNode page = (await own.Api.GetAsync($"{path}?{query}")).Success().Json;
                Assert.InRange(page[0]!.AsArray().Count, 1, 2);
                paged.AddRange(Known(page));
                query = page["next"] is { } next ? $"limit=2&after={next}" : null;
            }

            JsonNode whole = (await own.Api.GetAsync(path)).Success().Json;
            Assert.True(paged.Count > 2 && whole["next"] is null, path);
            Assert.Equal(path.EndsWith("plans", StringComparison.Ordinal)
                ? Known(whole).TakeLast(paged.Count) : Known(whole), paged);
            Assert.Equal(["after"], (await own.Api.GetAsync($"{path}?after=w")).Fields);
            Assert.Equal(["limit"], (await own.Api.GetAsync($"{path}?limit=0")).Fields);
        }

        static IEnumerable<string> Known(JsonNode page) =>
            page[0]!.AsArray().Select(item => $"{item![0]} {item["name"]}");
    }

    [Fact]
    public async Task Page_goes_on_from_an_item_that_has_gone_meanwhile()
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());
        string next = (string)(await district.GetAsync("patients?limit=1")).Json["next"]!;

        await district.DeleteAsync("patients/e");
        await district.AdmitAsync(Street.At("a", 1));

        JsonNode page = (await district.GetAsync($"patients?after={next}")).Json;
        Assert.Equal("w", (string?)Assert.Single(page["patients"]!.AsArray())!["id"]);
    }

    [Fact]
    public async Task What_a_get_gives_can_be_put_back_and_changes_nothing()
    {
        await using Embedded own = await Embedded.StartAsync(Webhooks.Receiver.Allowed);
        Live district = await own.DistrictAsync(Street.TwoEnds());
        IEnumerable<string> both = (await OperationsAsync()).Where(one => one.Method is "get" or "put")
            .CountBy(one => one.Path).Where(path => path.Value == 2).Select(path => path.Key);
        Assert.Equal(both.Order(), Samples.Keys.Order());

        foreach ((string sample, string? body) in Samples.Values)
        {
            string path = sample.StartsWith("/v1", StringComparison.Ordinal) ? sample : district.Id + sample;
            (await (body is null ? own.Api.GetAsync(path) : own.Api.PutAsync(path, body))).Success();
            (string given, long revision) = ($"{(await own.Api.GetAsync(path)).Json}", await district.RevisionAsync());

            (await own.Api.PutAsync(path, given)).Success();

            Assert.Equal(given, $"{(await own.Api.GetAsync(path)).Json}");
            Assert.Equal(revision, await district.RevisionAsync());
        }

        Answer elsewhere = await district.PutAsync(
            "operators/east/absences/2099-03-09", """{"operator": "west", "from": "2099-03-02"}""");
        Assert.Equal(["operator", "from"], elsewhere.Fields);
    }

    [Theory]
    [InlineData("PUT", "{d}/patients/x", "{", "invalid")]
    [InlineData("GET", "nowhere/plan", null, "no-district")]
    [InlineData("GET", "{d}/patients/nobody", null, "not-found")]
    [InlineData("GET", "{d}/nothing", null, "no-route")]
    [InlineData("PATCH", "{d}", "{}", "wrong-method")]
    [InlineData("GET", "{d}/plan?revision=9&wait=0", null, "timed-out")]
    [InlineData("DELETE", "{d}/operators/west", null, "in-use")]
    [InlineData("POST", "{d}/patients/w/move", """{"operator": "east"}""", "breaks-rules")]
    public async Task Error_names_its_cause_in_its_type(string method, string path, string? body, string type)
    {
        Problem pinned = Street.TwoEnds() with { Patients = [Street.At("w", -25) with { Operator = "west" }] };
        await host.Api.PlanAfterAsync("errors", host.Api.DefineAsync("errors", pinned));

        Answer answer = await host.Api.SendAsync(method, path.Replace("{d}", "errors"), body);

        Assert.Equal($"urn:hhc:error:{type}", (string?)answer.Json["type"]);
    }

    [Fact]
    public void Manual_lists_every_type_of_error_with_its_status()
    {
        IEnumerable<string> types = typeof(ErrorType).GetFields(BindingFlags.Public | BindingFlags.Static)
            .Select(field => (ErrorType)field.GetValue(null)!).Select(type => $"{type.Status} `{type.Name}`");

        IEnumerable<string> listed = File.ReadLines($"{Child.Root}/docs/api.md")
            .SkipWhile(line => line != "## Errors").TakeWhile(line => line != "## Limits")
            .Select(line => line.Split(" | ")).Where(cells => cells is [{ Length: 5 }, ['`', ..], _])
            .Select(cells => $"{cells[0][2..]} {cells[1]}");

        Assert.Equal(types.Order(), listed.Order());
    }

    private async Task<List<Operation>> OperationsAsync()
    {
        JsonNode document = (await host.Api.GetAsync("/openapi/v1.json")).Success().Json;
        return
        [
            .. document["paths"]!.AsObject().SelectMany(path => path.Value!.AsObject()
                .Select(method => new Operation(path.Key, method.Key, method.Value!))),
        ];
    }

    private sealed record Operation(string Path, string Method, JsonNode Json)
    {
        public string? Id => (string?)Json["operationId"];

        public HashSet<string> Parameters =>
            [.. (Json["parameters"]?.AsArray() ?? []).Select(parameter => (string)parameter!["name"]!)];

        public IEnumerable<string> Gives => Answered.Select(one => one.Key);

        /// <summary>By its name, or by an answer that is one array. Ranked options are cut, and not paged.</summary>
        public bool IsList => Id?.StartsWith("list", StringComparison.Ordinal) == true || (Method == "get"
            && Answered.Where(one => one.Key != "next").ToList() is [{ Key: not "options" } only]
            && only.Value!["items"] is not null);

        private JsonObject Answered =>
            (string?)Json["responses"]!["200"]?["content"]?["application/json"]?["schema"]!["$ref"] is { } name
                ? Json.Root["components"]!["schemas"]![name.Split('/')[^1]]!["properties"]?.AsObject() ?? []
                : [];

        public override string ToString() => $"{Method} {Path}";
    }
}
