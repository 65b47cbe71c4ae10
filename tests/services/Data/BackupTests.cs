using Hhc.Infra.Hosting;
using Hhc.Infra.Storage;
using Hhc.Services.Intake;
using Hhc.Services.Intake.Backups;
using Hhc.Services.Tests.Access;

namespace Hhc.Services.Tests.Data;

/// <summary><c>hhc backup</c> and <c>hhc restore</c> as processes.</summary>
public sealed class BackupTests : IDisposable
{
    private readonly Folder files = new();

    private static string Sample => Path.Combine(Child.Root, "tests/services/Recovery/backup-1.txt");

    [Fact]
    public async Task Backup_of_running_services_restores_everything_and_everyone_keeps_their_operator()
    {
        await using Embedded first = await Embedded.StartAsync();
        Live district = await Zelda.AdmitAsync(first);
        using ApiClient ward = await first.NamedKeyAsync("ward", "read", district.Id);
        await first.Get<IntakeStore>().Documents.InsertAsync($"unheard-of/{district.Id}/1", "kept", default);
        await district.PlanAfterAsync(district.PostAsync("patients/w/move", """{"operator": "east"}"""));
        string[] pages = ["", "plan", "plans/1", "audit", "learning"];
        string[] before = await Task.WhenAll(pages.Select(async page => $"{await district.GetAsync(page)}"));
        await using var second = new Embedded();

        Assert.StartsWith("0 Backed up 1 district.", await RunAsync(first.Store.Path, "backup", files["b"]));
        Assert.StartsWith("0 Restored 1 district.", await RunAsync(second.Store.Path, "restore", files["b"]));

        await second.InitializeAsync();
        var restored = new Live(() => second.Api, district.Id);
        using var sameKey = new ApiClient(second.Address, Credentials.KeyOf(ward));
        Assert.Equal(
            before,
            await Task.WhenAll(pages.Select(async page => $"{await sameKey.GetAsync($"{district.Id}/{page}")}")));
        Assert.Equal(await KeysAsync(first), await KeysAsync(second));
        Assert.True(OperatingSystem.IsWindows()
            || File.GetUnixFileMode(files["b"]) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));
        await restored.PlanAfterAsync(restored.AdmitAsync(Street.At("p", -30)));
        Plan plan = (await restored.PlanWhenAsync(one => !(bool)one.Json["fallback"]!)).Plan;
        Assert.Equal(("east", 4), (plan.Operators()["w"], plan.Operators().Count));
        Assert.True(plan.Summary!.ExpectedTravel > plan.Summary.Travel);
        await restored.LawfulPlanAsync();
    }

    [Fact]
    public async Task Refusals_leave_the_store_and_other_files_untouched()
    {
        string[] lines = await File.ReadAllLinesAsync(Sample);
        await File.WriteAllLinesAsync(files["cut"], lines[..^1]);
        await File.WriteAllLinesAsync(files["newer"], ["hhc.backup/2 later", "anything"]);
        using var used = new Folder();
        using (IDocumentStore assigner = Stores.Open(used.Path, "assigner", durable: true))
        {
            await assigner.InsertAsync("assignment/north", 1, default);
        }

        byte[] before = await File.ReadAllBytesAsync(used["assigner.db"]);

        Assert.Matches("^2 .*cut short", await RunAsync(files["none"], "restore", files["cut"]));
        Assert.Matches("^2 .*later release", await RunAsync(files["none"], "restore", files["newer"]));
        Assert.Matches("^2 .*holds no data", await RunAsync(files["none"], "backup", files["b"]));
        Assert.Matches("^2 .*not empty", await RunAsync(used.Path, "restore", Sample));

        Assert.Equal(["cut", "newer"], Directory.GetFileSystemEntries(files.Path).Select(Path.GetFileName).Order());
        Assert.Equal(before, await File.ReadAllBytesAsync(Assert.Single(Directory.GetFiles(used.Path))));
        await Assert.ThrowsAsync<BackupException>(() =>
            BackupPlace.WriteAsync(used["assigner.db"], _ => Task.CompletedTask));
    }

    [Fact]
    public async Task Failed_backup_leaves_the_earlier_one_whole()
    {
        File.Copy(Sample, files["b"]);
        using (IDocumentStore store = Stores.Open(files["store"], "intake", durable: true))
        {
            await store.InsertAsync("keys", """{"format":2,"value":"later"}"""u8.ToArray(), default);
        }

        Assert.Matches("^2 .*later release", await RunAsync(files["store"], "backup", files["b"]));

        Assert.Equal(await File.ReadAllBytesAsync(Sample), await File.ReadAllBytesAsync(files["b"]));
        Assert.Equal([files["b"]], Directory.GetFiles(files.Path));
    }

    [Fact]
    public async Task Half_a_restore_is_not_served_and_can_be_made_again_through_a_pipe()
    {
        await using var host = new Embedded();
        using (IDocumentStore store = Stores.Open(host.Store.Path, "intake", durable: true))
        {
            await store.InsertAsync("restoring", DateTimeOffset.UtcNow, default);
            await store.InsertAsync("change/north/000000000099", "half", default);
        }

        await using (var refused = ServiceHost.Build(
            Cli.Serve.Server.All, ["--urls=http://127.0.0.1:0", "--HHC_BUS=", $"--HHC_STORE={host.Store.Path}"]))
        {
            await Assert.ThrowsAsync<SettingException>(() => refused.StartAsync());
        }

        string intake = AppContext.BaseDirectory.Replace("Hhc.Services.Tests", "Hhc.Intake") + "Hhc.Intake.dll";
        const string script = """
            dotnet "$0" restore "$1" && dotnet "$0" backup - | HHC_STORE="$2" dotnet "$0" restore -
            """;
        using var shell = new Child(
            "bash",
            ["-o", "pipefail", "-c", script, intake, Sample, files["moved"]],
            new Dictionary<string, string> { ["HHC_STORE"] = host.Store.Path });

        Assert.True(await shell.ExitAsync() == 0, shell.Printed);
        using IDocumentStore moved = Stores.Open(files["moved"], "intake", durable: true);
        using FileStream sample = File.OpenRead(Sample);
        Assert.Equal(
            BackupFile.Read(sample).Select(one => one.Key).Order(StringComparer.Ordinal),
            await moved.KeysAsync(KeyRange.All, int.MaxValue, default));
    }

    [Fact]
    public async Task Data_moves_from_sqlite_to_mongodb_and_back()
    {
        using var mongo = new Mongo();
        foreach (string store in new[] { files["sqlite"], mongo.Url, files["again"] })
        {
            Assert.StartsWith("0", await RunAsync(store, "restore", File.Exists(files["b"]) ? files["b"] : Sample));
            Assert.StartsWith("0", await RunAsync(store, "backup", files["b"]));
        }

        Assert.Equal((await File.ReadAllLinesAsync(Sample))[1..^1], (await File.ReadAllLinesAsync(files["b"]))[1..^1]);
    }

    public void Dispose() => files.Dispose();

    private static Task<IReadOnlyList<string>> KeysAsync(Embedded host) =>
        host.Get<IntakeStore>().Documents.KeysAsync(KeyRange.All, int.MaxValue, default);

    /// <summary>The exit code, and what was printed.</summary>
    private static async Task<string> RunAsync(string store, params string[] arguments)
    {
        using Child hhc =
            Child.Of("Hhc.Cli", "hhc", arguments, new Dictionary<string, string> { ["HHC_STORE"] = store });
        return $"{await hhc.ExitAsync()} {hhc.Printed}";
    }
}
