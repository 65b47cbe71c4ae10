using System.IO.Compression;
using System.Text;
using Hhc.Formats.Json;
using Hhc.Infra.Hosting;
using Hhc.Services.Intake;
using Hhc.Services.Intake.Backups;
using Microsoft.AspNetCore.Builder;

namespace Hhc.Services.Tests.Compatibility;

/// <summary>
/// The sample is the release's four SQLite files and their backup, with what its API answered just before it stopped.
/// The router was down, so the patient "waiting" is in no plan yet. The district "large" is stored in pieces.
/// </summary>
public sealed class InstallationSampleTests
{
    private static readonly JsonNode Recorded = Released.Json("installation.json");

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Intake_gives_every_answer_that_the_release_gave(bool fromBackup)
    {
        await using Embedded host = await UnpackAsync(fromBackup);
        host.Services = [new IntakeService(), new Away(), new Away(), new Away()];
        await host.InitializeAsync();

        foreach ((string path, JsonNode? then) in Recorded["answers"]!.AsObject())
        {
            // A backup leaves previews out.
            if (!fromBackup || !path.Contains("/previews/", StringComparison.Ordinal))
            {
                Released.AssertNone(Released.Lost(then, (await host.Api.GetAsync(path)).Success().Json, $"{path} "));
            }
        }

        foreach (string key in new[] { "key", "olderKey" })
        {
            using var ward = new ApiClient(host.Address, (string)Recorded[key]!);
            Assert.Equal((200, 403), ((await ward.GetAsync("plain")).Status, (await ward.GetAsync("rules")).Status));
        }

        using var browser = new ApiClient(host.Address, null);
        Answer page = await browser.SendAsync("GET", "/districts/plain", null, ("Cookie", (string)Recorded["cookie"]!));
        Assert.Equal(fromBackup ? 401 : 200, page.Status);
        double[][] legs = [.. ((MatrixTravel)(await host.Api.ProblemAsync("large")).Travel).Minutes];
        Assert.Equal(837 * 836 * 12.25, legs.Sum(row => row.Sum()));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_services_carry_on_and_everyone_keeps_their_operator(bool fromBackup)
    {
        await using Embedded host = await UnpackAsync(fromBackup);
        await host.InitializeAsync();

        foreach (string id in new[] { "plain", "rules" })
        {
            var district = new Live(() => host.Api, id);
            JsonNode then = Recorded["answers"]!.AsObject()
                .Single(one => one.Key.StartsWith($"{id}/plans/", StringComparison.Ordinal)).Value!;
            Plan before = PlanJson.Read(Encoding.UTF8.GetBytes(then.ToJsonString()));
            (await district.PutAsync("operators/spare", """{"capacity": 60}""")).Success();

            Plan after = await district.LawfulPlanAsync();

            after.KeepsOperatorsOf(before);
            Assert.Empty(before.Operators().Keys.Except(after.Operators().Keys));
            Assert.Equal(id == "plain", after.Operators().ContainsKey("waiting"));
        }
    }

    private static async Task<Embedded> UnpackAsync(bool fromBackup)
    {
        var host = new Embedded { Clock = new ShiftedClock((DateTimeOffset)Recorded["at"]!) };
        using var folder = new Folder();
        await ZipFile.ExtractToDirectoryAsync(Released.PathOf("installation.zip"), folder.Path);
        if (fromBackup)
        {
            Assert.Equal(0, await BackupCommands.RestoreAsync(folder["backup.txt"], host.Store.Path, onlyCheck: false));
        }
        else
        {
            Array.ForEach(
                Directory.GetFiles(folder["store"]), file => File.Copy(file, host.Store[Path.GetFileName(file)]));
        }

        return host;
    }

    /// <summary>Takes the place of a service, so that nothing is planned or learned meanwhile.</summary>
    private sealed class Away : IService
    {
        public string Name => "away";

        public void Add(WebApplicationBuilder builder)
        {
        }
    }

    /// <summary>Runs as the real one does, from another moment.</summary>
    private sealed class ShiftedClock(DateTimeOffset start) : TimeProvider
    {
        private readonly long began = System.GetTimestamp();

        public override DateTimeOffset GetUtcNow() => start + GetElapsedTime(began);
    }
}
