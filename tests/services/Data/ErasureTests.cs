using Hhc.Infra.Districts;
using Hhc.Infra.Storage;
using Hhc.Services.Assigner;
using Hhc.Services.Estimator;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.History;
using Microsoft.Data.Sqlite;

namespace Hhc.Services.Tests.Data;

public sealed class ErasureTests
{
    [Fact]
    public async Task No_byte_of_any_store_tells_of_an_erased_patient_and_the_rest_is_as_it_was()
    {
        await using Embedded host = await Embedded.StartAsync();
        Live district = await Zelda.AdmitAsync(host);
        await district.PostAsync("tours", $$"""
            {"id": "unnamed", "operator": "east",
                "stops": [{"location": {"x": {{Zelda.X}}, "y": 0} }], "travelMinutes": 25}
            """);
        await district.PlanAfterAsync(district.PostAsync($"patients/{Zelda.Id}/move", """{"operator": "west"}"""));
        string preview = (string)(await district.PostAsync("previews", """{"seconds": 0.01}""")).Json["id"]!;
        Plan before = await district.PlanAfterAsync(district.PostAsync("replan", $$"""{"preview": "{{preview}}"}"""));
        string date = await CoverAsync(district, before.DaysOf(Zelda.Id)[0]);
        StoreBytes stored = StoreBytes.Of(host.Store);
        Assert.Equal(["assigner", "estimator", "intake", "intake-pending"], stored.Holding(Zelda.Id));
        Assert.Equal(["intake"], stored.Holding(Zelda.Name));
        Assert.Contains("estimator", stored.Holding(StoreBytes.BinaryDigitsOf(Zelda.X)));

        Answer asked = await district.EraseAsync();
        await district.ErasedAsync(asked);

        Assert.Empty(StoreBytes.Of(host.Store).Holding(Zelda.Secrets));
        Assert.True((bool)asked.Json["found"]!);
        Plan after = await district.LawfulPlanAsync();
        after.KeepsOperatorsOf(before);
        Assert.Equal(["e", "w"], after.Operators().Keys.Order());
        Assert.Contains($"erased-{asked.Revision}", (await district.GetAsync("plans/1")).Plan.Operators().Keys);
        Assert.Equal(40, (int)(await district.GetAsync("learning")).Json["tours"]!);
        Assert.Equal(
            0, (int)(await district.PostAsync("tours", Street.Tours("east", [Zelda.Id], 30, 20))).Json["added"]!);
        (await district.GetAsync(date)).Success();
        Assert.Equal(404, (await district.GetAsync("erasures/1")).Status);
        Assert.Contains(Zelda.Id, (await district.PlanAfterAsync(district.AdmitAsync(Zelda.Patient))).Operators().Keys);
    }

    [Fact]
    public async Task Patient_discharged_long_ago_leaves_the_history_and_the_matrix_without_waiting_for_a_batch()
    {
        const double leg = 7.6180339;
        await using Embedded host = await Embedded.StartAsync();
        Problem problem = Street.Of(
            [new Operator { Id = "o", Capacity = 400 }],
            Street.At("stays", 1),
            Zelda.Patient with { Location = Zelda.Patient.Location with { Place = "5 Orchard Row" } });
        var matrix = new MatrixTravel
        {
            Places = ["center", "stays", "5 Orchard Row"],
            Minutes = [[0, 5, leg], [5, 0, leg], [leg, leg, 0]],
        };
        Live district = await host.DistrictAsync(problem with { Travel = matrix }, """{"when": "batch", "size": 2}""");
        await district.PostAsync("tours", Street.Tours("o", [Zelda.Id], minutes: 30, count: 5));
        await district.DeleteAsync($"patients/{Zelda.Id}");
        await district.PlanAfterAsync(district.PutAsync("operators/o", """{"capacity": 410}"""));
        Assert.True(await host.Get<ChangeLog>().CompactAsync(district.Id, 4, keep: 0, default));

        await district.ErasedAsync(await district.EraseAsync());

        Assert.Empty(StoreBytes.Of(host.Store).Holding([.. Zelda.Secrets, "Orchard", leg]));
        Assert.Equal(["stays"], (await district.LawfulPlanAsync()).Operators().Keys);
        Answer mistyped = await district.EraseAsync("nobody/at all");
        Assert.False((bool)mistyped.Success().Json["found"]!);
        await district.ErasedAsync(mistyped);
    }

    [Fact]
    public async Task Erasure_cut_off_at_each_stage_carries_on_after_a_restart_and_meanwhile_lets_nothing_back_in()
    {
        await using Embedded host =
            await Embedded.StartAsync("--Logging:LogLevel:Default=None", "--Logging:LogLevel:Hhc=None");
        Live district = await Zelda.AdmitAsync(host);
        Block(host, "intake", "plan/%");
        Answer asked = await district.EraseAsync();
        await Eventually.TrueAsync(
            async () => await host.Get<ChangeLog>().FloorAsync(district.Id, default) > 0, () => "the log to be cut");

        Assert.Equal(asked.Revision, (await SentAsync(() => district.EraseAsync())).Revision);
        Assert.Equal(409, (await district.AdmitAsync(Zelda.Patient)).Status);
        (await SentAsync(() => district.PostAsync("tours", Street.Tours("east", [Zelda.Id], 30, 1, 99)))).Success();
        await RestartAsync("intake", "erasure/%");
        await Eventually.SeenAsync(() => district.GetAsync("audit"), trail => $"{trail}".Contains("erasures-sealed"));
        await RestartAsync("estimator", "purge/%");
        await Eventually.SeenAsync(
            () => district.GetAsync($"erasures/{asked.Revision}"),
            status =>
                $"{status}".EndsWith("\"complete\":false,\"waitingFor\":[\"estimator\"]}", StringComparison.Ordinal));
        await RestartAsync("estimator", "nothing");

        await district.ErasedAsync(asked);
        Assert.Empty(StoreBytes.Of(host.Store).Holding(Zelda.Secrets));
        await district.LawfulPlanAsync();

        // A write that shares its commit with a blocked one fails with it.
        static Task<Answer> SentAsync(Func<Task<Answer>> send) => Eventually.SeenAsync(send, one => one.Status != 503);

        async Task RestartAsync(string database, string keys)
        {
            await host.StopAsync();
            Block(host, "intake", "nothing");
            Block(host, database, keys);
            await host.InitializeAsync();
        }
    }

    [Fact]
    public async Task Leftovers_of_crashes_and_unknown_kinds_go_too_and_late_messages_are_turned_away()
    {
        await using Embedded host = await Embedded.StartAsync();
        Live district = await Zelda.AdmitAsync(host);
        (string id, byte[] body) = (district.Id, Payload.BytesOf(new { format = 1, value = Zelda.Patient }));
        TourCompleted tours = (await host.Get<TourLog>().EventAsync(id, 0, 1, default))!;
        var piece = new EventPiece { District = id, Id = "9", Kind = "", Piece = 0, Pieces = 2, Bytes = body };
        foreach (string database in new[] { "intake-pending", "assigner", "estimator" })
        {
            IDocumentStore store = host.Get<Stores>().Open(database, durable: false);
            await store.InsertAsync("piece/9/000000000000", piece, default);
            await store.InsertAsync($"unheard-of/{id}/1", body, default);
            await store.InsertAsync($"~change/{id}/000000000009 000000000001-half/000000000000", body, default);
        }

        await host.Get<Stores>().Open("assigner", false).InsertAsync($"matrix/{id}/000000000001-lost", body, default);

        await district.ErasedAsync(await district.EraseAsync());
        await host.Get<EstimatorPurger>().TakeAsync(tours, default);
        await host.Get<AssignerPurger>().TakeAsync(
            new PatientAdmitted(Payload.Of(Zelda.Patient)) { District = id, Revision = 2 }, default);

        Assert.Empty(StoreBytes.Of(host.Store).Holding(Zelda.Secrets));
    }

    /// <summary>Has her visit of a coming date covered, and gives the path of that date's plan.</summary>
    private static async Task<string> CoverAsync(Live district, Weekday day)
    {
        DateOnly date = Enumerable.Range(2, 7).Select(DateOnly.FromDateTime(DateTime.UtcNow).AddDays)
            .First(one => $"{one.DayOfWeek}"[..3] == $"{day}");
        (await district.PutAsync($"patients/{Zelda.Id}/absences/{date.AddDays(21):O}", "")).Success();
        await district.PlanAfterAsync(district.PutAsync($"operators/west/absences/{date:O}", ""));
        Assert.Contains(Zelda.Id, $"{(await district.GetAsync($"dates/{date:O}/plan")).Success()}");
        return $"dates/{date:O}/plan";
    }

    /// <summary>Makes the replacing of some documents fail, in the place of those that failed before.</summary>
    private static void Block(Embedded host, string database, string keys)
    {
        using var connection = new SqliteConnection($"Data Source={host.Store[$"{database}.db"]};Pooling=False");
        connection.Open();
        using var command = new SqliteCommand(
            $"DROP TRIGGER IF EXISTS block; CREATE TRIGGER block BEFORE UPDATE ON documents WHEN new.key LIKE '{keys}' "
                + "BEGIN SELECT RAISE(ABORT, 'blocked'); END",
            connection);
        command.ExecuteNonQuery();
    }
}
