using System.Text;
using Hhc.Infra.Messaging;
using Hhc.Infra.Storage;
using Hhc.Services.Tests.Monitoring;
using Hhc.Services.Tests.Processes;
using RabbitMQ.Client;

namespace Hhc.Services.Tests.Bounds;

/// <summary>Large districts, odd ids and a broker that misbehaves, on one installation.</summary>
public sealed class LargeDistrictTests(OnRoads system, ITestOutputHelper output) : IClassFixture<OnRoads>, IDisposable
{
    private ApiClient Api => system.Api;

    public void Dispose()
    {
        if (TestContext.Current.TestState?.Result == TestResult.Failed)
        {
            output.WriteLine(system.Cluster.Printed);
        }
    }

    [Fact]
    public async Task Import_into_a_district_on_roads_goes_in_pieces_and_the_next_admission_costs_one_row()
    {
        Live district = system.District("import");
        await using Subscriber platform =
            await Subscriber.OpenAsync(system.Broker, "hhc.event-piece", "hhc.caseload-assigned");
        await district.PlanAfterAsync(Api.DefineAsync(district.Id, LongRoad.Empty(system.Osrm.Url, 700)));

        Plan plan = await district.PlanAfterAsync(LongRoad.ImportAsync(Api, district.Id, 700));

        Assert.Equal(700, plan.Operators().Count);
        JsonNode rows = await platform.JoinAsync("PlacesChanged");
        Assert.Equal((701, 700), (rows["places"]!.AsArray().Count, rows["set"]!.AsArray().Count));

        Plan next = await district.PlanAfterAsync(district.AdmitAsync(LongRoad.PatientOf(700)));

        // Each stamp begins with its decision, and the import's was the second.
        Assert.Equal(701, next.Operators().Count);
        await platform.HearAsync("hhc.caseload-assigned", IsNew);
        Assert.All(
            platform.Of("hhc.caseload-assigned").Select(envelope => envelope["message"]!).Where(IsNew),
            caseload => Assert.Equal(next.Operators()["p700"], (string?)caseload["operator"]));
        int[] parts = await SizesAsync("assigner", "matrix", district.Id);
        Assert.True(parts is [> 2_000_000, < 30_000], string.Join(' ', parts));

        // A new assigner puts the matrix together from its parts, and an erasure leaves none that names the patient.
        system["assigner"].Kill();
        await system.StartAsync("assigner");
        await EraseAsync(district, "p700");
        Assert.Single(await SizesAsync("assigner", "matrix", district.Id));
        Assert.Equal(700, (await district.PlanAfterAsync(district.GetAsync("status"))).Operators().Count);

        bool IsNew(JsonNode caseload) => (string?)caseload["district"] == district.Id
            && string.CompareOrdinal((string?)caseload["stamp"], "000000000003") > 0;
    }

    [Fact]
    public async Task Matrix_of_1100_places_in_whole_minutes_is_one_message_and_is_planned()
    {
        Live district = system.District("minutes");
        await using Subscriber platform = await Subscriber.OpenAsync(system.Broker, "hhc.district-defined");

        Plan plan = await district.PlanAfterAsync(LongRoad.PutAsync(Api, district.Id, LongRoad.OnMatrix(1100, 1)));

        Assert.Equal(2 * (10 + 10), plan.Summary!.Travel);
        await platform.HearAsync("hhc.district-defined", defined => (string?)defined["district"] == district.Id);
        Assert.InRange(platform.LargestMessage, 3_600_000, 3_700_000);
    }

    [Fact]
    public async Task Ids_that_differ_only_in_case_or_accents_stay_apart_on_every_hop()
    {
        string[] ids = ["o1", "O1", "$id", "\u00e9", "e\u0301", "a/b", "a%2Fb"];
        Patient Pinned(string id, int index) => Street.At(id, 10 + index) with { Operator = id };
        Live district = system.District("ids");
        Problem problem = Street.Of([.. ids.Select(id => Street.Nurse(id, 0))], [.. ids.Select(Pinned)]);

        Plan plan = await district.PlanAfterAsync(Api.DefineAsync(district.Id, problem));

        Assert.Equal(ids.ToDictionary(id => id), plan.Operators());

        // Each drives to both patients, so that history can tell the two apart: the map says 20 and 22 minutes.
        await district.PostAsync(
            "tours",
            Street.Tours("o1", ["o1", "O1"], minutes: 22, count: 60) + "\n"
            + Street.Tours("O1", ["o1", "O1"], minutes: 33, count: 60));
        await district.PlanWhenAsync(answer => answer.Plan.Summary!.ExpectedTravel > plan.Summary!.Travel + 3);
        Dictionary<string, double> expected = await Eventually.SeenAsync(ExpectedAsync, seen => seen.Count > 0);
        Assert.True(expected["O1"] > 1.2 * expected["o1"], string.Join(' ', expected));

        await EraseAsync(district, "O1");

        Assert.Equal(ids.Except(["O1"]).ToDictionary(id => id), (await district.LawfulPlanAsync()).Operators());

        async Task<Dictionary<string, double>> ExpectedAsync() =>
            (await district.PostAsync("recommendations?limit=10", ApiClient.JsonOf(Street.At("new", 11))))
            .Success().Json["options"]!.AsArray().Where(option => option!["expected"] is not null)
            .DistinctBy(option => (string?)option!["operator"])
            .ToDictionary(one => (string)one!["operator"]!, one => (double)one!["expected"]![0]!["travel"]!);
    }

    [Fact]
    public async Task Consumers_return_after_the_broker_has_refused_their_login_and_health_says_so_meanwhile()
    {
        Live district = system.District("login");
        string newcomer = ApiClient.JsonOf(Street.At("q", 31));
        await district.PlanAfterAsync(Api.DefineAsync(district.Id, Street.TwoEnds()));
        (await district.PostAsync("recommendations", newcomer)).Success();

        await system.Broker.ControlAsync("change_password", "hhc", "another");
        try
        {
            await system.Broker.ControlAsync("close_all_connections", "rotating");
            await Task.Delay(TimeSpan.FromSeconds(6));
            Assert.Equal(2, (await district.AdmitAsync(Street.At("p", 30))).Revision);
            foreach (string service in Cluster.Services)
            {
                Answer health = await Scrape.GetAsync(system[service], "/health");
                Assert.Equal((503, "down"), (health.Status, (string?)health.Json["checks"]!["bus"]));
                await system[service].SaidAsync("The broker refuses the login. Check the user and the password");
                Assert.DoesNotContain(Broker.Password, system[service].Printed);
            }

            Assert.Contains("invalid credentials", system.Broker.Process.Printed);
        }
        finally
        {
            await system.Broker.ControlAsync("change_password", "hhc", Broker.Password);
        }

        await Task.WhenAll(Cluster.Services.Select(service => Cluster.ReadyAsync(system[service])));
        Assert.Equal("east", (await district.LawfulPlanAsync()).Operators()["p"]);
        (await district.PostAsync("recommendations", newcomer)).Success();
    }

    [Theory]
    [InlineData("mistyped", "", "Check the user and the password")]
    [InlineData(Broker.Password, "/missing", "Check that the virtual host")]
    public async Task Command_says_which_part_of_its_login_the_broker_refuses(string password, string path, string hint)
    {
        string broker = $"127.0.0.1:{system.Broker.Port}";
        var settings = new Dictionary<string, string> { ["HHC_BUS"] = $"amqp://hhc:{password}@{broker}{path}" };

        using Child hhc = Child.Of("Hhc.Cli", "hhc", ["failed"], settings);

        Assert.Equal(3, await hhc.ExitAsync());
        Assert.Contains($"The broker at {broker} refuses the login. {hint}", hhc.Printed);
        Assert.DoesNotContain(password, hhc.Printed);
    }

    [Fact]
    public async Task Nothing_piles_up_for_an_estimator_that_is_down_and_it_gets_only_the_new_rows_when_it_is_back()
    {
        Live district = system.District("outage");
        await using Subscriber platform =
            await Subscriber.OpenAsync(system.Broker, "hhc.district-described", "hhc.district-revised");
        await Api.DefineAsync(district.Id, LongRoad.Full(system.Osrm.Url, 220));
        await LearnedAsync(district, (await district.PostAsync("tours", LongRoad.Tour("t"))).Revision);
        system["estimator"].Kill();
        await Eventually.SeenAsync(() => platform.Channel.ConsumerCountAsync(Queues.Estimator), count => count == 0);
        await Task.Delay(TimeSpan.FromSeconds(1));
        uint before = await platform.Channel.MessageCountAsync(Queues.Estimator);

        await district.AdmitAsync(LongRoad.PatientOf(220));
        await district.AdmitAsync(LongRoad.PatientOf(221) with { Id = "p5" });
        long last = (await Api.PlanAfterAsync(district.Id, district.DeleteAsync("patients/p7"))).Revision;
        await Task.Delay(TimeSpan.FromSeconds(2));

        Assert.Equal(before, await platform.Channel.MessageCountAsync(Queues.Estimator));
        await system.StartAsync("estimator");
        await LearnedAsync(district, last);
        JsonNode revised = await platform.HearAsync("hhc.district-revised", one => (long)one["revision"]! == last);
        Assert.Equal(
            ["p220", "p5"],
            revised["message"]!["places"]!["set"]!.AsArray().Select(legs => (string?)legs!["place"]).Order());
        Assert.NotNull(revised["expirationTime"]);
        Assert.DoesNotContain(platform.Of("hhc.district-described"), one =>
            (string?)one["message"]!["district"] == district.Id && (long)one["message"]!["revision"]! > 2);

        // "p5" has moved to 45.09142, which is 51.5 s south of the center.
        using IDocumentStore store = Open("estimator");
        DistrictDescribed held = (await store.ReadAsync<DistrictDescribed>("district/outage", default))!.Value;
        var matrix = (MatrixTravel)Infra.Districts.Payload.As<Problem>(held.Problem).Travel;
        List<string> places = [.. matrix.Places];
        Assert.Equal((221, false), (places.Count, places.Contains("p7")));
        Assert.Equal(51.5 / 60, matrix.Minutes[places.IndexOf("p5")][places.IndexOf("center")], 3);
    }

    [Fact]
    public async Task Log_of_a_large_district_that_is_replaced_again_and_again_keeps_few_bytes_and_its_whole_audit()
    {
        Live district = system.District("nightly");
        for (int night = 1; night <= 3; night++)
        {
            // Legs of 17 digits make 25 MB.
            Problem problem = LongRoad.OnMatrix(1160, 1, step: night / 7.0);
            await district.PlanAfterAsync(LongRoad.PutAsync(Api, district.Id, problem));
        }

        int[] kept =
            await Eventually.SeenAsync(() => SizesAsync("intake", "change", district.Id), all => all.Length < 3);

        Assert.InRange(Assert.Single(kept), 24_000_000, 26_000_000);
        Assert.Equal(
            [3, 2, 1],
            (await district.GetAsync("audit")).Json["entries"]!.AsArray().Select(entry => (int)entry!["revision"]!));
        Plan plan = await district.PlanAfterAsync(district.PutAsync("patients/p0", """{"needs": [{"visits": 1}]}"""));
        Assert.Equal(2 * (10 + (3 / 7.0)), plan.Summary!.Travel, 2);
    }

    [Fact]
    public async Task Event_that_the_broker_refuses_is_shown_everywhere_blocks_nothing_and_goes_once_it_can()
    {
        (Live troubled, Live spared) = (system.District("troubled"), system.District("spared"));
        await troubled.PlanAfterAsync(Api.DefineAsync(troubled.Id, Street.TwoEnds()));
        await using Subscriber platform = await Subscriber.OpenAsync(system.Broker, "hhc.operator-changed");
        var full = new Dictionary<string, object?> { ["x-max-length"] = 0, ["x-overflow"] = "reject-publish" };
        await platform.Channel.QueueDeclareAsync("full", durable: true, exclusive: true, autoDelete: false, full);
        await platform.Channel.QueueBindAsync("full", "hhc.operator-changed", "");

        (await troubled.PutAsync("operators/new", """{"capacity": 400}""")).Success();

        const string cause = "The broker refused an event OperatorChanged.";
        JsonNode trouble = (await Eventually.SeenAsync(() => TroubleAsync(troubled), seen => seen is not null))!;
        Assert.Equal(("intake", cause), ((string?)trouble["service"], (string?)trouble["cause"]));
        Answer health = await Api.GetAsync("/health");
        Assert.Equal((200, "degraded"), (health.Status, (string?)health.Json["status"]));
        Assert.Equal(1, (int)health.Json["districtsInTrouble"]!);
        Assert.Contains(cause, Encoding.UTF8.GetString((await Api.GetAsync("/districts/troubled")).Body));
        Assert.Matches(
            $"troubled  intake  since .*{cause}\n1 district in trouble.",
            await Eventually.SeenAsync(HhcFailedAsync, told => told.Contains("in trouble")));
        await spared.PlanAfterAsync(Api.DefineAsync(spared.Id, Street.TwoEnds()));
        Assert.Null(await TroubleAsync(spared));
        await troubled.PlanAfterAsync(troubled.AdmitAsync(Street.At("p", 30)));

        await platform.Channel.QueueDeleteAsync("full");

        await Eventually.SeenAsync(() => TroubleAsync(troubled), seen => seen is null);
        await Eventually.SeenAsync(HhcFailedAsync, told => !told.Contains("in trouble"));
    }

    [Fact]
    public async Task Work_that_keeps_failing_in_another_service_shows_in_intake_until_it_is_mended()
    {
        Live district = system.District("damaged");
        await district.PlanAfterAsync(Api.DefineAsync(district.Id, Street.TwoEnds()));
        using IDocumentStore store = Open("assigner");
        const string key = "assignment/damaged";
        Document good = (await store.GetAsync(key, default))!;
        long broken = (await store.ReplaceAsync(key, good.Version, "garbage"u8.ToArray(), default))!.Value;

        await district.AdmitAsync(Street.At("p", 30));

        JsonNode trouble = (await Eventually.SeenAsync(() => TroubleAsync(district), seen => seen is not null))!;
        Assert.Equal("assigner", (string?)trouble["service"]);
        Assert.Equal(1, (int)(await Scrape.GetAsync(system["assigner"], "/health")).Json["districtsInTrouble"]!);
        Assert.Contains("damaged  assigner", await HhcFailedAsync());

        await store.ReplaceAsync(key, broken, good.Body, default);

        Assert.Equal("east", (await district.LawfulPlanAsync()).Operators()["p"]);
        await Eventually.SeenAsync(() => TroubleAsync(district), seen => seen is null);
    }

    private static async Task<JsonNode?> TroubleAsync(Live district) =>
        (await district.GetAsync("status")).Json["trouble"];

    private static async Task EraseAsync(Live district, string patient)
    {
        long revision = (await district.PostAsync($"patients/{patient}/erase", "")).Revision;
        Assert.True((bool)(await district.GetAsync($"erasures/{revision}?wait=120")).Json["complete"]!);
    }

    private async Task LearnedAsync(Live district, long revision)
    {
        using IDocumentStore store = Open("intake");
        await Eventually.SeenAsync(
            () => store.ReadAsync<ModelUpdated>(StoreKey.Of("learning", district.Id), default),
            learned => learned?.Value.Revision >= revision);
    }

    private IDocumentStore Open(string database) => Stores.Open(system.Cluster.Store.Path, database, durable: false);

    private async Task<int[]> SizesAsync(string database, string kind, string district)
    {
        using IDocumentStore store = Open(database);
        return await store.EachAsync(KeyRange.Under(kind, district), default)
            .Select(document => document.Body.Length).ToArrayAsync();
    }

    private async Task<string> HhcFailedAsync()
    {
        using Child hhc = Child.Of("Hhc.Cli", "hhc", ["failed"], system.Cluster.Settings);
        Assert.True(await hhc.ExitAsync() == 0, hhc.Printed);
        return hhc.Printed;
    }
}
