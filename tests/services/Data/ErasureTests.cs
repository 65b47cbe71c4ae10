using Hhc.Infra.Districts;
using Hhc.Infra.Storage;
using Hhc.Services.Assigner;
using Hhc.Services.Estimator;
using Hhc.Services.Intake.Absences;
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
        Assert.All(Zelda.Guarded, text => Assert.Equal(["intake"], stored.Holding(text)));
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
    public async Task Deleted_district_keeps_no_byte_of_anyone_even_discharged_and_takes_no_more_changes()
    {
        await using Embedded host = await Embedded.StartAsync();
        Live district = await Zelda.AdmitAsync(host);
        await district.PutAsync("operators/east", """{"name": "Quentin Ashgrove", "capacity": 400}""");
        await district.PlanAfterAsync(district.DeleteAsync($"patients/{Zelda.Id}"));
        Assert.Equal(400, (await host.Api.DeleteAsync(district.Id)).Status);

        Answer asked = await host.Api.DeleteAsync($"{district.Id}?confirm={district.Id}");
        await district.ErasedAsync(asked);

        Assert.Empty(StoreBytes.Of(host.Store).Holding([.. Zelda.Secrets, "Ashgrove"]));
        Assert.Equal(asked.Revision, (await host.Api.DeleteAsync($"{district.Id}?confirm={district.Id}")).Revision);
        Assert.Empty((await host.Api.GetAsync("")).Json["districts"]!.AsArray());
        Answer[] later =
        [
            await district.GetAsync("plan"), await district.GetAsync("plans/1"), await district.GetAsync("tours"),
            await district.AdmitAsync(Zelda.Patient), await host.Api.DefineAsync(district.Id, Street.TwoEnds()),
        ];
        Assert.All(later, answer => Assert.Equal(410, answer.Status));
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

    [Fact]
    public async Task Plans_of_past_dates_forget_her_and_a_request_from_before_the_erasure_stores_none_with_her()
    {
        var clock = new SkippingClock();
        await using var host = new Embedded { Clock = clock };
        await host.InitializeAsync();
        Live district = await Zelda.AdmitAsync(host);
        Plan week = await district.PlanAfterAsync(
            district.PostAsync($"patients/{Zelda.Id}/move", """{"operator": "west"}"""));
        string past = await CoverAsync(district, week.DaysOf(Zelda.Id)[0]);
        DateOnly far = DateOnly.ParseExact(past.Split('/')[1], "O").AddDays(70);
        clock.Skipped = TimeSpan.FromDays(10);
        await district.PlanAfterAsync(district.PutAsync($"operators/west/absences/{far:O}", ""));
        DistrictView slow = await host.Get<DistrictReader>().RequireAsync(district.Id, default);

        Answer asked = await district.EraseAsync();
        await district.ErasedAsync(asked);
        await host.Get<DatePlans>().RequireAsync(slow, far, default);

        Assert.Contains($"erased-{asked.Revision}", $"{(await district.GetAsync(past)).Success()}");
        Assert.Empty(StoreBytes.Of(host.Store).Holding(Zelda.Secrets));
    }

    [Fact]
    public async Task Erasure_makes_no_file_outside_the_folder_of_the_stores()
    {
        using Folder stores = new(), temporary = new();
        using (IDocumentStore store = Stores.Open(stores.Path, "intake", durable: false))
        {
            // More than SQLite keeps in memory.
            await store.InsertAsync("filler/other", new byte[12 << 20], default);
        }

        DateTime untouched = Directory.GetLastWriteTimeUtc(temporary.Path);
        using Child hhc = Child.Of("Hhc.Cli", "hhc", ["serve"], new Dictionary<string, string>
        {
            ["ASPNETCORE_URLS"] = "http://127.0.0.1:0",
            ["HHC_STORE"] = stores.Path,
            ["HHC_API_KEY"] = Cluster.Key,
            ["SQLITE_TMPDIR"] = temporary.Path,
            ["TMPDIR"] = temporary.Path,

            // Or the runtime would put its debugger's pipes there.
            ["DOTNET_EnableDiagnostics"] = "0",
        });
        using var api = new ApiClient(await Cluster.AddressOf(hhc), Cluster.Key);
        var district = new Live(() => api, "north");
        await district.PlanAfterAsync(api.DefineAsync("north", Street.TwoEnds() with { Patients = [Zelda.Patient] }));

        await district.ErasedAsync(await district.EraseAsync());

        // A file that is made and unlinked at once shows only in the folder's time.
        Assert.Equal(untouched, Directory.GetLastWriteTimeUtc(temporary.Path));
    }

    [Fact]
    public async Task No_document_in_mongodb_tells_of_an_erased_patient()
    {
        using var mongo = new Mongo();
        await using Embedded host = await Embedded.StartAsync($"--HHC_STORE={mongo.Url}");
        Live district = await Zelda.AdmitAsync(host);
        Assert.NotEmpty((await StoreBytes.OfAsync(host.Get<Stores>())).Holding(Zelda.Name));

        await district.ErasedAsync(await district.EraseAsync());

        Assert.Empty((await StoreBytes.OfAsync(host.Get<Stores>())).Holding(Zelda.Secrets));
        Assert.Equal(["e", "w"], (await district.LawfulPlanAsync()).Operators().Keys.Order());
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

    /// <summary>The date can be moved on, while timers run as usual.</summary>
    private sealed class SkippingClock : TimeProvider
    {
        public TimeSpan Skipped { get; set; }

        public override DateTimeOffset GetUtcNow() => base.GetUtcNow() + Skipped;
    }
}
