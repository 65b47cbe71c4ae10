using System.Text;
using Hhc.Infra.Messaging;
using Hhc.Services.Tests.Absences;
using RabbitMQ.Client;

namespace Hhc.Services.Tests.Processes;

/// <summary>
/// The four executables on a real broker. Starting them is most of the cost, so each test tells a whole story.
/// </summary>
public sealed class BrokerTests(ITestOutputHelper output)
{
    private static readonly string[] Exchanges =
    [
        .. typeof(DistrictEvent).Assembly.GetExportedTypes()
            .Where(type => type.IsSubclassOf(typeof(DistrictEvent)) && !type.IsAbstract)
            .Select(BusSetup.ExchangeOf),
    ];

    [Fact]
    public void Every_event_is_documented()
    {
        string page = File.ReadAllText(Path.Combine(Child.Root, "docs/events.md"));

        Assert.All(Exchanges, exchange => Assert.Contains($"`{exchange}`", page));
    }

    [Fact]
    public async Task Four_processes_with_the_settings_of_compose_plan_an_admission()
    {
        using var broker = new Broker();
        using var mongo = new Mongo();
        using var cluster = new Cluster(broker, output.WriteLine) { StoreUrl = Mongo.IsThere ? mongo.Url : null };
        Compose compose = await Compose.ReadAsync();
        await broker.StartAsync();

        // Intake publishes a district before there is any queue to take the event.
        Child intake = cluster.Start("intake", OnThisMachine(compose.EnvironmentOf("intake"), broker, cluster));
        using var api = new ApiClient(await Cluster.AddressOf(intake), Cluster.Key);
        var district = new Live(() => api, "north");
        Assert.Equal(1, (await api.DefineAsync("north", Street.TwoEnds())).Revision);
        Child[] others =
            [.. Cluster.Services[1..].Select(name =>
                cluster.Start(name, OnThisMachine(compose.EnvironmentOf(name), broker, cluster)))];
        foreach (Child service in others.Append(intake))
        {
            await Cluster.ReadyAsync(service);
            Assert.Equal(0, await HealthCheckAsync(service));
        }

        await district.PlanWhenAsync(plan => plan.Status == 200 && !(bool)plan.Json["fallback"]!);
        await using Subscriber platform = await Subscriber.OpenAsync(broker, Exchanges);
        await AdmissionIsToldToSubscribersAsync(district, platform);
        await QueuesAreQuorumQueuesAndSetNewerEventsAsideAsync(district, platform);
        await PlansSaySoWhileTheEstimatorIsDownAsync(district, others[0], cluster);
        await TwoCarersAndAnAbsenceCrossTheBrokerAsync(api, platform);

        broker.Kill();
        await Eventually.SeenAsync(() => HealthCheckAsync(intake), code => code != 0);
        Assert.Equal(5, (await district.AdmitAsync(Street.At("q", 31))).Revision);
        Assert.Equal(4, (await district.GetAsync("plan")).Revision);
    }

    private static async Task AdmissionIsToldToSubscribersAsync(Live district, Subscriber platform)
    {
        Patient patient = Street.At("p", 30) with { Name = "Hidden Name" };
        JsonNode best =
            (await district.PostAsync("recommendations", ApiClient.JsonOf(patient))).Success().Json["options"]![0]!;
        Plan plan = await district.PlanAfterAsync(district.AdmitAsync(patient));

        Assert.Equal(("east", "east", 30), ((string?)best["operator"], plan.Operators()["p"], plan.Summary!.Travel));
        JsonNode admitted = (await platform.HearAsync("hhc.patient-admitted", _ => true))["message"]!;
        Assert.Equal(
            "1 north 2 p",
            $"{admitted["format"]} {admitted["district"]} {admitted["revision"]} {admitted["patient"]!["id"]}");
        JsonNode published = await platform.HearAsync("hhc.plan-published", message => (int)message["revision"]! == 2);
        Assert.Equal("east", (string?)published["message"]!["changes"]![0]!["toOperator"]);
        Assert.All(platform.Of("hhc.caseload-assigned"), one =>
            Assert.Equal("east", (string?)one["message"]!["operator"]));
        Assert.DoesNotContain(platform.All, envelope => envelope.ToJsonString().Contains("Hidden"));
    }

    private static async Task QueuesAreQuorumQueuesAndSetNewerEventsAsideAsync(Live district, Subscriber platform)
    {
        JsonNode newer = platform.Of("hhc.patient-admitted")[0].DeepClone();
        (newer["message"]!["format"], newer["message"]!["revision"]) = (2, 3);
        var properties = new BasicProperties { ContentType = "application/vnd.masstransit+json" };
        await platform.Channel.BasicPublishAsync(
            "hhc-assigner", "", false, properties, Encoding.UTF8.GetBytes(newer.ToJsonString()));

        // The broker refuses to declare a queue again with another type.
        var quorum = new Dictionary<string, object?> { ["x-queue-type"] = "quorum" };
        foreach (string queue in Cluster.Services.Append("assigner_error"))
        {
            await platform.Channel.QueueDeclareAsync(
                $"hhc-{queue}", durable: true, exclusive: false, autoDelete: false, quorum);
        }

        BasicGetResult? aside = await Eventually.SeenAsync(
            () => platform.Channel.BasicGetAsync("hhc-assigner_error", autoAck: true), message => message is not null);
        Assert.True(JsonNode.DeepEquals(newer, JsonNode.Parse(aside!.Body.Span)));
        Assert.Equal(2, (await district.GetAsync("plan")).Revision);
    }

    private static async Task PlansSaySoWhileTheEstimatorIsDownAsync(Live district, Child estimator, Cluster cluster)
    {
        await district.PostAsync("tours", Street.Tours("east", ["e"], minutes: 20, count: 60));
        await district.PlanWhenAsync(plan => plan.Plan.Summary!.ExpectedTravel > 35);
        estimator.Kill();

        Plan without = await district.PlanAfterAsync(district.DeleteAsync("patients/p"));

        Assert.Contains("last model", Assert.Single(without.Warnings));
        Assert.True(without.Summary!.ExpectedTravel > 25);
        cluster.Start("estimator");
        await district.PlanWhenAsync(plan => plan.Plan.Warnings.Count == 0);
    }

    private static async Task TwoCarersAndAnAbsenceCrossTheBrokerAsync(ApiClient api, Subscriber platform)
    {
        var noon = new Noon();
        var district = new Live(() => api, "hoist");
        Need daily = new() { Visits = 7 };
        await api.DefineAsync(district.Id, noon.Problem with { Patients = [] });
        await district.AdmitAsync(
            Street.At("p", -5) with { Needs = [daily with { Operator = "mid" }, daily with { With = 0 }] });
        Assert.Equal("mid west", (await district.LawfulPlanAsync()).TeamOf("p"));

        await district.PlanAfterAsync(district.PutAsync($"operators/west/absences/{noon.Tomorrow}", "{}"));

        JsonNode told = (await platform.HearAsync("hhc.date-planned", _ => true))["message"]!;
        Assert.Equal($"hoist {noon.Tomorrow} 0", $"{told["district"]} {told["date"]} {told["uncovered"]}");

        // "east" has 25 minutes to drive, and "mid" waits.
        Assert.Equal(
            ["mid p 505", "east p 505"], Noon.Visits((await district.GetAsync($"dates/{told["date"]}/plan")).Plan));
    }

    private static async Task<int> HealthCheckAsync(Child service)
    {
        using var check = new Child("bash", ["infra/healthcheck", (await Cluster.AddressOf(service)).Split(':')[^1]]);
        return await check.ExitAsync();
    }

    /// <summary>Compose's settings, with its hosts on loopback, and a folder where there is no MongoDB.</summary>
    private static Dictionary<string, string> OnThisMachine(
        Dictionary<string, string> settings, Broker broker, Cluster cluster) =>
        settings.ToDictionary(
            setting => setting.Key,
            setting => setting.Value.StartsWith("mongodb://", StringComparison.Ordinal)
                ? cluster.Settings["HHC_STORE"]
                : setting.Value
                .Replace("rabbitmq:5672", $"127.0.0.1:{broker.Port}")
                .Replace("http://estimator:5081", cluster.EstimatorUrl)
                .Replace("*:8080", "127.0.0.1:0"));
}
