using Hhc.Infra.Hosting;
using Hhc.Infra.Storage;
using Hhc.Services.Intake;
using Hhc.Services.Intake.Backups;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.History;
using Hhc.Services.Intake.Plans;
using Microsoft.Extensions.Configuration;

namespace Hhc.Services.Tests.Data;

/// <summary>A backup reads while the district moves on between any two of its reads.</summary>
public sealed class BackupRaceTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task Admissions_tours_plans_and_compactions_between_its_reads_leave_a_backup_consistent(int seed)
    {
        var random = new Random(seed);
        await using Embedded host = await Embedded.StartAsync();
        Live district = await host.DistrictAsync(Street.Of([Street.Nurse("o", 0, capacity: 1400)], Street.At("e", 1)));
        int turns = 0;
        async Task MoveOnAsync()
        {
            await district.PostAsync("tours", Street.Tours("o", ["e"], minutes: 2, count: 1, firstDay: turns));
            Answer admitted = await district.AdmitAsync(Street.At($"p{turns++}", 1, minutes: 1));
            await host.Api.PlanAsync(district.Id, admitted.Revision);
            await host.Get<ChangeLog>().CompactAsync(district.Id, admitted.Revision, random.Next(3) * 4, default);
        }

        while (turns < 12)
        {
            int acknowledged = turns;
            var store = new Interrupted(host.Get<IntakeStore>().Documents, () =>
                turns < acknowledged + 4 && random.Next(12) == 0 ? MoveOnAsync() : Task.CompletedTask);
            using var file = new MemoryStream();
            await BackUpAsync(store, file);
            await AssertConsistentAsync(file, district.Id, acknowledged);
        }
    }

    [Fact]
    public async Task Backup_that_an_erasure_overtakes_never_counts_it_as_done_while_holding_the_patient()
    {
        await using Embedded host = await Embedded.StartAsync();
        Live district = await Zelda.AdmitAsync(host);
        Interrupted store = null!;
        bool erased = false;
        store = new Interrupted(host.Get<IntakeStore>().Documents, async () =>
        {
            if (!erased && store.Read.Any(key => key.StartsWith("tours/", StringComparison.Ordinal)))
            {
                erased = true;
                await district.ErasedAsync(await district.EraseAsync());
            }
        });
        using var files = new Folder();

        await BackupPlace.WriteAsync(
            files["b"], file => BackUpAsync(store, file));

        Assert.True(erased);
        Assert.Empty(StoreBytes.Of(files).Holding(Zelda.Secrets));
    }

    private static Task BackUpAsync(IDocumentStore store, Stream file) => BackupFile.WriteAsync(
        file, new Backup(store, TimeProvider.System).ReadAsync(default), TimeProvider.System, default);

    /// <summary>Revision 1 defines the district, and each turn after it is a tour and then an admission.</summary>
    private static async Task AssertConsistentAsync(Stream file, string id, int acknowledged)
    {
        using var folder = new Folder();
        using var stores = new Stores(
            new Settings(new ConfigurationBuilder().AddCommandLine([$"--HHC_STORE={folder.Path}"]).Build()),
            TimeProvider.System);
        await new Restore(stores, TimeProvider.System).RunAsync(file, default);
        var store = new IntakeStore(stores);
        var log = new ChangeLog(store, TimeProvider.System);

        var state = (await log.CurrentAsync(id, default))!.State;
        int turns = (int)state.Revision / 2;
        Assert.InRange(turns, acknowledged, int.MaxValue);
        Assert.Equal(
            Enumerable.Range(0, turns).Select(turn => $"p{turn}"),
            state.Problem.Patients.Skip(1).Select(one => one.Id));
        Assert.InRange(await new TourLog(store, log).AllAsync(id, default).CountAsync(), turns, int.MaxValue);
        PublishedPlan plan = (await new PlanShelf(store).LatestAsync(id, default))!;
        Problem then = (await log.AtAsync(id, plan.Revision, default))!.State.Problem;
        Assert.Empty(PlanChecker.Check(then, plan.Plan).BrokenRules);
        Assert.Equal(state.Revision, await log.Trail.ReadAsync(id, state.Revision, default).CountAsync());
    }

    /// <summary>Lets something happen before each read.</summary>
    private sealed class Interrupted(IDocumentStore store, Func<Task> happen) : IDocumentStore
    {
        public List<string> Read { get; } = [];

        public async Task<Document?> GetAsync(string key, CancellationToken cancel) =>
            (await ListAsync(KeyRange.Only(key), 1, cancel)).SingleOrDefault();

        public async Task<IReadOnlyList<Document>> ListAsync(KeyRange range, int most, CancellationToken cancel)
        {
            await happen();
            IReadOnlyList<Document> found = await store.ListAsync(range, most, cancel);
            Read.AddRange(found.Select(document => document.Key));
            return found;
        }

        public Task<IReadOnlyList<string>> KeysAsync(KeyRange range, int most, CancellationToken cancel) =>
            store.KeysAsync(range, most, cancel);

        public Task<long?> VersionAsync(string key, CancellationToken cancel) => store.VersionAsync(key, cancel);

        public Task<long?> InsertAsync(string key, byte[] body, CancellationToken cancel) => throw Written();

        public Task<long?> ReplaceAsync(string key, long version, byte[] body, CancellationToken cancel) =>
            throw Written();

        public Task DeleteAsync(KeyRange range, CancellationToken cancel) => throw Written();

        public void Dispose()
        {
        }

        private static InvalidOperationException Written() => new("A backup only reads.");
    }
}
