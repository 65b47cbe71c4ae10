using Hhc.Services.Tests.Faults.Run;
using Hhc.Services.Tests.Monitoring;
using Hhc.Services.Tests.Processes;
using Microsoft.Data.Sqlite;

namespace Hhc.Services.Tests.Faults;

/// <summary>Two replicas of each service. Each starts before all that it depends on, and the broker last.</summary>
public sealed class Replicated : IAsyncLifetime
{
    internal Installation Installation { get; } = Installation.OnBroker(replicas: 2);

    public async ValueTask InitializeAsync() =>
        await Installation.StartAsync(["router", "assigner", "estimator", "intake", "broker"]);

    public ValueTask DisposeAsync()
    {
        Installation.Dispose();
        return default;
    }
}

public sealed class BrokerFaultTests(Replicated system, ITestOutputHelper output) : IClassFixture<Replicated>
{
    private Installation Installation => system.Installation;

    private ApiClient Api => Installation.Doors[0];

    /// <summary>The run itself requires that writes are taken, and the plan served, while the broker is dead.</summary>
    [Fact]
    public async Task Nothing_is_lost_when_each_service_and_the_broker_are_killed_and_messages_are_mistreated()
    {
        Mishap Strike(Harm harm, string role, double after) => new(harm, Installation.Of(role)[^1..], after, 0.5);
        Mishap[][] waves =
        [
            [Strike(Harm.Pause, "intake", 0), Strike(Harm.Pause, "broker", 0.3), Strike(Harm.FullDisk, "assigner", 0)],
            [.. Cluster.Services.Append("broker").Select((role, index) => Strike(Harm.Kill, role, 0.2 * index))],
        ];

        Findings found = await new FaultRun(Installation, seed: 1, districtCount: 2, patients: 30)
            .RunAsync(waves, writes: 100, rate: 30, output.WriteLine);

        Assert.Empty(found.Violations);
        Assert.NotEmpty(found.Messages);
    }

    [Fact]
    public async Task Message_that_always_fails_is_set_aside_and_counted_blocks_nobody_and_can_be_replayed()
    {
        await Task.WhenAll(new[] { "cursed", "spared" }.Select(id =>
            Api.PlanAfterAsync(id, Api.DefineAsync(id, Street.TwoEnds()))));
        await using Subscriber platform = await Subscriber.OpenAsync(Installation.Broker, "hhc.assignment-decided");
        double failedBefore = await FailedAsync();
        InAssignersStore("""
            CREATE TRIGGER curse BEFORE INSERT ON documents WHEN new.key LIKE 'edit/cursed/000000000002%'
            BEGIN SELECT RAISE(ABORT, 'cursed'); END
            """);

        await Api.AdmitAsync("cursed", Street.At("p", 30));
        await Eventually.SeenAsync(FailedAsync, failed => failed > failedBefore);
        await Api.PlanAfterAsync("spared", Api.AdmitAsync("spared", Street.At("p", 30)));

        Assert.Equal(1, (await Api.GetAsync("cursed/plan")).Revision);
        await Eventually.SeenAsync(
            () => HhcFailedAsync("list"), told => told.Contains("hhc-assigner  cursed  PatientAdmitted"));
        Assert.Equal("0 messages dropped.\n", await HhcFailedAsync("drop", "--district", "spared-too"));

        // Intake would send the admission again by itself, so it sleeps until the replay has been decided on.
        await SignalIntakeAsync("STOP");
        try
        {
            InAssignersStore("DROP TRIGGER curse");
            Assert.Contains("cursed  PatientAdmitted", await HhcFailedAsync("replay", "--district", "cursed"));
            await platform.HearAsync(
                "hhc.assignment-decided", decided => $"{decided["district"]} {decided["revision"]}" == "cursed 2");
        }
        finally
        {
            await SignalIntakeAsync("CONT");
        }

        Assert.Equal("east", (await Api.PlanAsync("cursed", 2)).Plan.Operators()["p"]);
    }

    [Fact]
    public async Task New_place_of_a_matrix_reaches_subscribers_and_the_plan()
    {
        const string district = """
            {"center": {}, "operators": [{"id": "o", "capacity": 400}], "patients": [],
             "travel": {"kind": "matrix", "places": ["center"], "minutes": [[0]]}}
            """;
        await using Subscriber platform = await Subscriber.OpenAsync(Installation.Broker, "hhc.places-changed");
        await Api.PlanAfterAsync("roads", Api.PutAsync("roads", district));

        (await Api.PutAsync("roads/places/p", """{"row": {"center": 12}, "column": {"center": 7}}""")).Success();
        Answer plan =
            await Api.PlanAfterAsync("roads", Api.PutAsync("roads/patients/p", """{"needs": [{"visits": 1}]}"""));

        Assert.Equal(7 + 12, plan.Plan.Summary!.Travel);
        JsonNode set = (await platform.HearAsync("hhc.places-changed", _ => true))["message"]!["set"]![0]!;
        Assert.Equal("p [12,0] [7,0]", $"{set["place"]} {set["row"]!.ToJsonString()} {set["column"]!.ToJsonString()}");
    }

    private async Task<double> FailedAsync() =>
        (await Task.WhenAll(Installation.Of("assigner").Select(node => Scrape.OfAsync(node.Process))))
            .Sum(page => page["hhc_failed_messages_total{queue=\"hhc-assigner\"}"]!.Value);

    private Task SignalIntakeAsync(string signal) =>
        Task.WhenAll(Installation.Of("intake").Select(node => node.Process.SignalAsync(signal)));

    private void InAssignersStore(string sql)
    {
        using var database = new SqliteConnection($"Data Source={Installation.Store["assigner.db"]};Pooling=false");
        database.Open();
        using var command = new SqliteCommand(sql, database);
        command.ExecuteNonQuery();
    }

    private async Task<string> HhcFailedAsync(params string[] arguments)
    {
        var settings = new Dictionary<string, string> { ["HHC_BUS"] = Installation.Broker.Url };
        using Child hhc = Child.Of("Hhc.Cli", "hhc", ["failed", .. arguments], settings);
        Assert.True(await hhc.ExitAsync() == 0, hhc.Printed);
        return hhc.Printed;
    }
}
