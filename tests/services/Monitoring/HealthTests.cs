using Microsoft.Data.Sqlite;

namespace Hhc.Services.Tests.Monitoring;

public sealed class HealthTests(Embedded embedded, ITestOutputHelper output)
{
    [Fact]
    public async Task Services_whose_dependencies_answer_are_ready()
    {
        Answer ready = await Eventually.SeenAsync(
            () => embedded.Api.GetAsync("/health/ready"), answer => (string?)answer.Json["status"] == "up");

        Assert.Equal("200 up: bus up, estimator up, store up", Told(ready));
    }

    [Fact]
    public async Task Outage_leaves_intake_alive_names_what_is_down_and_shows_what_waits()
    {
        using var neverStarted = new Broker();
        using var cluster = new Cluster(neverStarted, output.WriteLine);
        Child intake = cluster.Start(
            "intake", new Dictionary<string, string>(cluster.Settings) { ["HHC_METRICS_BY_DISTRICT"] = "true" });
        using var api = new ApiClient(await Cluster.AddressOf(intake), Cluster.Key);
        await api.DefineAsync("north", Street.TwoEnds());
        await api.AdmitAsync("north", Street.At("p", 30));
        await api.DefineAsync("south", Street.TwoEnds(), """{"when": "interval", "minutes": 60}""");

        Assert.Equal("503 down: bus down, store up", Told(await api.GetAsync("/health/ready")));
        Scrape page = await Scrape.WhenAsync(intake, one => one["hhc_dependency_up{dependency=\"bus\"}"] == 0
            && one["hhc_revisions_behind{district=\"south\"}"] == 1);
        Assert.Equal(3, page["hhc_outbox_backlog"]);
        Assert.Equal(2, page["hhc_revisions_behind{district=\"north\"}"]);
        Assert.True(page["hhc_plan_overdue_seconds{district=\"north\"}"] > 0);
        Assert.Equal(0, page["hhc_plan_overdue_seconds{district=\"south\"}"]);

        using (var database = new SqliteConnection($"Data Source={cluster.Store["intake.db"]};Pooling=false"))
        {
            database.Open();
            using var damage = new SqliteCommand("DROP TABLE documents", database);
            damage.ExecuteNonQuery();
        }

        Assert.Equal(503, (await api.AdmitAsync("north", Street.At("PLANTED", 31))).Status);
        Assert.Equal("503 down: bus down, store down", Told(await api.GetAsync("/health")));
        Assert.Equal("200 up: ", Told(await api.GetAsync("/health/live")));
        Assert.Equal(2, (await Scrape.OfAsync(intake))["hhc_revisions_behind{district=\"north\"}"]);

        // Nothing is exported here, and the entry has its trace all the same.
        Assert.Matches("\"trace_id\":\"[0-9a-f]{32}\"", await intake.SaidAsync("A request was refused"));
        Assert.DoesNotContain("PLANTED", intake.Printed);
        Assert.DoesNotContain(Broker.Password, intake.Printed);
    }

    [Fact]
    public async Task Store_that_answers_reads_and_no_writes_is_down_until_it_takes_them_again()
    {
        await using Embedded host = await Embedded.StartAsync("--Logging:LogLevel:Default=None");
        using (var database = new SqliteConnection($"Data Source={host.Store["intake.db"]};Pooling=false"))
        {
            database.Open();
            using SqliteTransaction locked = database.BeginTransaction();

            Answer health = await host.Api.GetAsync("/health");

            Assert.Equal((503, "down"), (health.Status, (string?)health.Json["checks"]!["store"]));
        }

        await Eventually.SeenAsync(() => host.Api.GetAsync("/health"), health => health.Status == 200);
    }

    internal static string Told(Answer health) => $"{health.Status} {health.Json["status"]}: "
        + string.Join(", ", health.Json["checks"]!.AsObject().Select(check => $"{check.Key} {check.Value}").Order());
}
