using Hhc.Services.Tests.Faults.Run;
using Hhc.Services.Tests.Monitoring;
using Hhc.Services.Tests.Processes;
using Microsoft.Data.Sqlite;

namespace Hhc.Services.Tests.Faults;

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

    /// <summary>Unlike those of the fault run, these districts have windows, shifts and little room.</summary>
    [Fact]
    public Task Replicas_that_race_to_fill_tight_districts_publish_only_lawful_plans_and_move_nobody() =>
        Task.WhenAll(Enumerable.Range(1, 3).Select(async seed =>
        {
            Problem town = Street.Town(50, seed);
            var district = new Live(() => Api, $"tight{seed}");
            await district.PlanAfterAsync(
                Api.DefineAsync(district.Id, town with { Patients = [.. town.Patients.Take(20)] }));
            foreach (Patient[] some in town.Patients.Skip(20).Chunk(3))
            {
                Answer[] answers = await Task.WhenAll(some.Select(patient => district.AdmitAsync(patient)));
                await Api.PlanAsync(district.Id, answers.Max(answer => answer.Revision));
            }

            await EveryVersionIsLawfulAndMovesNobodyAsync(district, await Api.ProblemAsync(district.Id));
        }));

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
        await WhilePausedAsync("intake", async () =>
        {
            InAssignersStore("DROP TRIGGER curse");
            Assert.Contains("cursed  PatientAdmitted", await HhcFailedAsync("replay", "--district", "cursed"));
            await platform.HearAsync(
                "hhc.assignment-decided", decided => $"{decided["district"]} {decided["revision"]}" == "cursed 2");
        });

        Assert.Equal("east", (await Api.PlanAsync("cursed", 2)).Plan.Operators()["p"]);
    }

    [Fact]
    public async Task Caseload_waits_for_sleeping_routers_but_its_repeats_expire()
    {
        await Api.PlanAfterAsync("idle", Api.DefineAsync("idle", Street.TwoEnds()));
        await using Subscriber platform = await Subscriber.OpenAsync(Installation.Broker, "hhc.caseload-assigned");

        await WhilePausedAsync("router", async () =>
        {
            await Api.AdmitAsync("idle", Street.At("p", 30));
            await Eventually.SeenAsync(() => Task.FromResult(Expiring()), seen => seen.Distinct().Count() == 2);
        });

        Assert.Equal("east", (await Api.PlanAsync("idle", 2)).Plan.Operators()["p"]);

        bool[] Expiring() =>
        [
            .. platform.All.Where(envelope => (string?)envelope["message"]!["district"] == "idle")
                .Select(envelope => envelope["expirationTime"] is not null),
        ];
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

    private static async Task EveryVersionIsLawfulAndMovesNobodyAsync(Live district, Problem final)
    {
        Assert.Equal(50, final.Patients.Count);
        Plan before = new() { Tours = [] };
        for (int version = 1; await district.GetAsync($"plans/{version}") is { Status: 200 } answer; version++)
        {
            // Revision 1 has 20 patients, and each later one adds the next.
            Problem then = final with { Patients = [.. final.Patients.Take(19 + (int)answer.Revision)] };
            Assert.Empty(PlanChecker.Check(then, answer.Plan).BrokenRules);
            answer.Plan.KeepsOperatorsOf(before);
            before = answer.Plan;
        }

        Assert.Equal(50, before.Operators().Count + before.Unassigned.Count);
    }

    private async Task<double> FailedAsync() =>
        (await Task.WhenAll(Installation.Of("assigner").Select(node => Scrape.OfAsync(node.Process))))
            .Sum(page => page["hhc_failed_messages_total{queue=\"hhc-assigner\"}"]!.Value);

    private async Task WhilePausedAsync(string role, Func<Task> work)
    {
        await Task.WhenAll(Installation.Of(role).Select(node => node.Process.SignalAsync("STOP")));
        try
        {
            await work();
        }
        finally
        {
            await Task.WhenAll(Installation.Of(role).Select(node => node.Process.SignalAsync("CONT")));
        }
    }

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

        // Under Compose there is no hhc, and intake's executable takes the same command.
        using Child hhc = arguments[0] == "drop"
            ? Child.Of("Hhc.Intake", "Hhc.Intake", ["failed", .. arguments], settings)
            : Child.Of("Hhc.Cli", "hhc", ["failed", .. arguments], settings);
        Assert.True(await hhc.ExitAsync() == 0, hhc.Printed);
        return hhc.Printed;
    }
}
