using Hhc.Infra.Hosting;
using Hhc.Infra.Storage;
using Hhc.Services.Intake;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Dashboard.Frame;
using Hhc.Services.Intake.Dashboard.Sessions;
using Microsoft.Extensions.Configuration;

namespace Hhc.Dashboard.Tests;

public sealed class HostTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("hhc-sessions-");

    public void Dispose() => folder.Delete(recursive: true);

    [Fact]
    public async Task A_session_ends_after_fourteen_hours_and_the_next_sign_in_sweeps_it_away()
    {
        IConfiguration settings = Configuration($"--HHC_STORE={folder.FullName}", $"--HHC_API_KEY={Server.Key}");
        using var stores = new Stores(new Settings(settings), TimeProvider.System);
        var store = new IntakeStore(stores);
        var keys = new Keys(settings, store, TimeProvider.System);
        await keys.StartAsync(default);
        var sessions = new SessionStore(store, keys);
        var morning = new DateTimeOffset(2026, 3, 2, 7, 0, 0, TimeSpan.Zero);
        string token = await sessions.OpenAsync(keys.All[0], morning, default);

        Assert.Equal(keys.All[0], await sessions.FindAsync(token, morning.AddHours(13.9), false, default));
        Assert.Null(await sessions.FindAsync(token, morning.AddHours(14), false, default));
        Assert.Null(await sessions.FindAsync($"9{token}", morning.AddHours(14), false, default));

        await sessions.OpenAsync(keys.All[0], morning.AddDays(1), default);
        Assert.Single(await store.Documents.KeysAsync(KeyRange.All, 10, default));
    }

    [Theory]
    [InlineData("https://tiles.example/map.png")]
    [InlineData("https://{s}.tiles.example/{z}/{x}/{y}.png")]
    [InlineData("file:///tiles/{z}/{x}/{y}.png")]
    public void A_tile_address_that_cannot_work_is_refused_by_name(string address)
    {
        var error = Assert.Throws<SettingException>(() => new StreetTiles(Configuration($"--HHC_TILES={address}")));

        Assert.StartsWith("HHC_TILES must be", error.Message, StringComparison.Ordinal);
    }

    private static IConfiguration Configuration(params string[] settings) =>
        new ConfigurationBuilder().AddCommandLine(settings).Build();
}
