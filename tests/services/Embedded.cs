using Hhc.Cli.Serve;
using Hhc.Infra.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

[assembly: AssemblyFixture(typeof(Hhc.Services.Tests.Embedded))]

namespace Hhc.Services.Tests;

/// <summary>
/// The four services in this process, as <c>hhc serve</c> hosts them. Each test takes a district of its own.
/// </summary>
public sealed class Embedded : IAsyncLifetime
{
    internal const string Key = "full-key";
    internal const string ReadKey = "read-key";

    private WebApplication? app;
    private int districts;

    internal Folder Store { get; } = new();

    /// <summary>Further settings, which outrank the usual ones from the next start on.</summary>
    internal List<string> Settings { get; } = [];

    internal IReadOnlyList<IService> Services { get; set; } = Server.All;

    internal TimeProvider Clock { get; init; } = TimeProvider.System;

    internal ApiClient Api { get; private set; } = null!;

    internal string Address => ServiceHost.AddressOf(app!);

    internal WebApplication App => app!;

    public async ValueTask InitializeAsync()
    {
        app = ServiceHost.Build([.. Services, new Clocked(Clock)],
        [
            "--urls=http://127.0.0.1:0", $"--HHC_STORE={Store.Path}", "--HHC_BUS=", "--HHC_ESTIMATOR_URL=",
            $"--HHC_API_KEY={Key}", $"--HHC_READ_KEY={ReadKey}", "--Logging:LogLevel:Hhc=Warning",

            // One test hands the publisher an unlawful plan on purpose.
            "--Logging:LogLevel:Hhc.Services.Intake.Plans.Publisher=Critical",
            .. Settings,
        ]);
        await app.StartAsync();
        Api = new ApiClient(Address, Key);
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        Store.Dispose();
    }

    internal static async Task<Embedded> StartAsync(params string[] settings)
    {
        var own = new Embedded();
        own.Settings.AddRange(settings);
        await own.InitializeAsync();
        return own;
    }

    internal T Get<T>()
        where T : notnull => App.Services.GetRequiredService<T>();

    internal async Task StopAsync()
    {
        if (app is not null)
        {
            Api.Dispose();
            await app.StopAsync();
            await app.DisposeAsync();
            app = null;
        }
    }

    /// <summary>Defines a new district and waits for its first plan.</summary>
    internal async Task<Live> DistrictAsync(Problem problem, string replan = "{}")
    {
        var district = new Live(() => Api, $"d{Interlocked.Increment(ref districts)}");
        await district.PlanAfterAsync(Api.DefineAsync(district.Id, problem, replan));
        return district;
    }

    private sealed class Clocked(TimeProvider clock) : IService
    {
        public string Name => "clock";

        public void Add(WebApplicationBuilder builder) => builder.Services.AddSingleton(clock);
    }
}
