using System.Text;
using Hhc.Infra.Storage;
using Hhc.Planning.Estimation;
using Hhc.Services.Assigner.Assignments;
using Hhc.Services.Assigner.Estimation;
using Hhc.Services.Intake.Absences;
using Hhc.Services.Intake.Backups;
using Hhc.Services.Intake.Dashboard.Sessions;
using Hhc.Services.Intake.Plans;
using Hhc.Services.Tests.Data;

namespace Hhc.Services.Tests.Recovery;

/// <summary>
/// The samples are format 1 as it was written, and are only ever added to. "south" was caught while its second erasure
/// waited for a plan.
/// </summary>
public sealed class SampleTests
{
    private static string[][] Rows => RowsOf("stores-1.tsv");

    [Fact]
    public async Task Districts_of_format_1_open_and_carry_on()
    {
        await using var host = new Embedded();
        await FillAsync(host.Store, body => body);
        await host.InitializeAsync();
        var district = new Live(() => host.Api, "north");
        await district.PutAsync("patients/spare", """{"needs": [{"visits": 1}]}""");

        Plan plan = await district.LawfulPlanAsync();
        Assert.Equal(["a", "b", "spare"], plan.Operators().Keys.Order());
        Assert.Equal("o2", plan.Operators()["a"]);

        // Three tours are too few to plan by, but the model that they gave is still held, and still estimates.
        Assert.Equal(plan.Summary!.Travel, plan.Summary.ExpectedTravel);
        TravelModel held = await host.Get<TravelModels>().CurrentAsync("north", 10, default);
        TourEstimate estimate = held.Model.For(await host.Api.ProblemAsync("north"))
            .Estimate(new TourQuery("o2", Weekday.Mon, [new VisitedStop { Patient = "a" }]));
        Assert.Equal((10, 3), (held.Version, held.Model.Tours));
        Assert.Equal(20.5, estimate.Minutes, tolerance: 3);
        Assert.Equal("Patient A", (string?)(await district.GetAsync("patients/a")).Json["name"]);
        Assert.Equal(3, (int)(await district.GetAsync("learning")).Json["tours"]!);
        Assert.Equal(202, (await district.DeleteAsync("patients/gone")).Status);
        Assert.NotEmpty((await district.GetAsync("plans/1")).Plan.Tours);
        Assert.Single((await host.Api.GetAsync("west/absences")).Json["absences"]!.AsArray());
        await AssertSouthAsync(host);
        Assert.Equal(
            new Absence { Operator = "o1", From = new(2099, 3, 2), To = new(2099, 3, 4), Leaves = 480 },
            (await host.Api.ProblemAsync("east")).Absences!.Single());

        // The decision and the tours that were waiting made the next plan.
        Assert.Equal(
            "000000000007-5f5ca900", (await host.Get<PlanShelf>().FindAsync("south", 7, default))!.Caseloads["o"]);
        var morning = DateTimeOffset.FromUnixTimeSeconds(1797850000);
        Assert.Equal(
            "ward", (await host.Get<SessionStore>().FindAsync("1797850675.sample", morning, false, default))?.Name);
    }

    [Fact]
    public async Task Backup_of_format_1_is_restored_and_finishes_its_erasure()
    {
        await using var host = new Embedded();
        host.Settings.Add("--HHC_API_KEY=");
        Assert.Equal(0, await BackupCommands.RestoreAsync(PathOf("backup-1.txt"), host.Store.Path, onlyCheck: false));
        await host.InitializeAsync();

        await AssertSouthAsync(host);
        using var made = new ApiClient(host.Address, "sample-key");
        Assert.Equal(2, (await made.GetAsync("/v1/audit")).Json["entries"]!.AsArray().Count);
    }

    [Fact]
    public async Task Documents_of_format_1_that_are_kept_only_for_a_while_are_read()
    {
        using var folder = new Folder();
        await FillAsync(folder, body => body);
        async Task<T> FirstAsync<T>(string database, string kind)
        {
            using IDocumentStore store = Stores.Open(folder.Path, database, durable: false);
            return (await store.ReadAllAsync<T>(KeyRange.Under(kind), 1, default))[0];
        }

        Assert.Equal(new DateOnly(2026, 12, 28), (await FirstAsync<DatePlan>("intake", "date")).Date);
        Assert.Equal(14, (await FirstAsync<KeptPreview>("intake-pending", "preview")).Preview.Before.Travel);
        Assert.Equal("second", ((PatientDischarged)(await FirstAsync<Received>("assigner", "edit")).Edit).Patient);
        Assert.Equal("o", (await FirstAsync<CaseloadReturned>("assigner", "returned")).Operator);
        Assert.Equal("""{"epoch":1,"""u8.ToArray(), (await FirstAsync<EventPiece>("estimator", "piece")).Bytes);
    }

    [Fact]
    public async Task Matrix_of_format_1_that_is_stored_in_parts_is_put_together()
    {
        await using var host = new Embedded();
        await FillAsync(host.Store, body => body, RowsOf("matrix-parts-1.tsv"));
        await host.InitializeAsync();

        Loaded loaded = await host.Get<AssignmentStore>().LoadAsync("roads", default);

        var matrix = (MatrixTravel)loaded.Assignment.District.Problem.Travel;
        Assert.Equal(["center", "@home o1", "p02", "p03", "far"], matrix.Places);
        Assert.Equal([5, 10, 0, 4, 3], matrix.Minutes[2]);
        Assert.Equal([4.5, double.PositiveInfinity, 2.5, 4, 0], matrix.Minutes[4]);
        Assert.Equal((700, 2), (matrix.OffRoad!["far"], loaded.Matrix.Rows));
    }

    [Fact]
    public async Task Sqlite_file_of_format_1_opens_with_its_pieces_and_keeps_them_when_shredded()
    {
        using var folder = new Folder();
        File.Copy(PathOf("file-1.db"), folder["old.db"]);
        using IDocumentStore store = Stores.Open(folder.Path, "old", durable: true);

        Assert.True(await store.ShredAsync("d", default));

        Assert.Equal(["in pieces", "in one"], await store.ReadAllAsync<string>(KeyRange.All, 9, default));
    }

    [Fact]
    public async Task Stores_of_a_later_format_are_refused_and_left_as_they_are()
    {
        await using var host = new Embedded();
        host.Settings.AddRange(["--Logging:LogLevel:Default=None", "--Logging:LogLevel:Hhc=None"]);
        await FillAsync(host.Store, body => $"{{\"format\":2{body["{\"format\":1".Length..]}");
        List<string> before = await ContentAsync(host.Store);
        await host.InitializeAsync();

        Answer[] answers =
        [
            await host.Api.GetAsync("north/plan"),
            await host.Api.AdmitAsync("north", Street.At("p", 1)),
            await host.Api.DefineAsync("south", Street.TwoEnds()),
            await host.Api.PostAsync("south/patients/c/erase", ""),
            await host.Api.PutAsync("/v1/keys/new", """{"access": "read"}"""),
        ];
        await host.StopAsync();

        Assert.All(answers, answer => Assert.Matches("^503 .*later release", $"{answer}"));
        Assert.Equal(before, await ContentAsync(host.Store));
    }

    private static string PathOf(string sample) => Path.Combine(Child.Root, "tests/services/Recovery", sample);

    private static string[][] RowsOf(string sample) =>
        [.. File.ReadAllLines(PathOf(sample)).Select(line => line.Split('\t'))];

    private static async Task AssertSouthAsync(Embedded host)
    {
        using var ward = new ApiClient(host.Address, "ward-key");
        Assert.True((bool)(await ward.GetAsync("south/erasures/5?wait=150")).Json["complete"]!);
        Assert.True((bool)(await ward.GetAsync("south/erasures/3")).Json["complete"]!);
        Assert.Equal(["c"], (await new Live(() => ward, "south").LawfulPlanAsync()).Operators().Keys);
        Assert.Equal(6, (await ward.GetAsync("south/audit")).Json["entries"]!.AsArray().Count);
        Assert.Equal(403, (await ward.GetAsync("north")).Status);
        Assert.Empty(StoreBytes.Of(host.Store).Holding("Patient Second"));
    }

    private static async Task FillAsync(Folder folder, Func<string, string> written, string[][]? rows = null)
    {
        foreach (IGrouping<string, string[]> database in (rows ?? Rows).GroupBy(row => row[0]))
        {
            using IDocumentStore store = Stores.Open(folder.Path, database.Key, durable: false);
            await Task.WhenAll(
                database.Select(row => store.InsertAsync(row[1], Encoding.UTF8.GetBytes(written(row[2])), default)));
        }
    }

    private static async Task<List<string>> ContentAsync(Folder folder)
    {
        List<string> content = [];
        foreach (string database in Rows.Select(row => row[0]).Distinct())
        {
            using IDocumentStore store = Stores.Open(folder.Path, database, durable: false);
            content.AddRange(
                (await store.ListAsync(KeyRange.All, 999, default)).Select(one => $"{one.Key} {one.Version}"));
        }

        return content;
    }
}
