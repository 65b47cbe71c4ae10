using System.Net.Sockets;
using Hhc.Infra.Messaging;
using Hhc.Infra.Monitoring;
using Hhc.Infra.Storage;
using Microsoft.AspNetCore.Http;

namespace Hhc.Infra.Hosting;

/// <summary>Hosts services in this process, with the settings, store, bus and monitoring that they need.</summary>
internal static class ServiceHost
{
    public const int BadUsage = 2;
    public const int OutsideFailure = 3;

    private const int ServiceCount = 4;

    /// <summary>Runs until told to stop, and gives the exit code.</summary>
    /// <param name="services">Those to host.</param>
    /// <param name="args">Settings as <c>--name=value</c>, which outrank the environment.</param>
    /// <param name="alongside">Work to do while the services run.</param>
    /// <param name="cancel">Stops them, as a signal does.</param>
    public static async Task<int> RunAsync(
        IReadOnlyList<IService> services,
        string[] args,
        Func<WebApplication, Task>? alongside = null,
        CancellationToken cancel = default)
    {
        try
        {
            await using WebApplication app = Build(services, args);
            await app.StartAsync(cancel);
            foreach (string line in services.SelectMany(service => service.Greeting(app.Services)))
            {
                Console.WriteLine(line);
            }

            Console.WriteLine($"Listening on {AddressOf(app)}");
            Task work = alongside?.Invoke(app) ?? Task.CompletedTask;
            await app.WaitForShutdownAsync(cancel);
            await work;
            return 0;
        }
        catch (OperationCanceledException)
        {
            return 0;
        }
        catch (Exception error)
            when (error is SettingException or NewerFormatException or StoreException or IOException or SocketException)
        {
            await Console.Error.WriteLineAsync($"hhc: {error.Message}");
            return error is SettingException or NewerFormatException ? BadUsage : OutsideFailure;
        }
    }

    public static WebApplication Build(IReadOnlyList<IService> services, string[] args)
    {
        // The empty builder reads no settings file from the working folder, and watches none.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions
        {
            ContentRootPath = AppContext.BaseDirectory,
        });
        builder.Configuration
            .AddInMemoryCollection(QuietLibraries)
            .AddEnvironmentVariables("ASPNETCORE_")
            .AddEnvironmentVariables()
            .AddCommandLine(args);
        LogLines.AddTo(builder);

        var settings = new Settings(builder.Configuration);
        if (settings.Bus is null && services.Count < ServiceCount)
        {
            throw new SettingException(
                $"HHC_BUS must name a broker (amqp://...) for {services[0].Name} to reach the other services. "
                + "hhc serve runs all four without one.");
        }

        // Solves and SQLite's flushes hold pool threads; messages must not wait for the pool to grow.
        ThreadPool.GetMinThreads(out int workers, out int ports);
        ThreadPool.SetMinThreads(Math.Max(workers, Environment.ProcessorCount + 4), ports);

        builder.Services.AddSingleton(TimeProvider.System);
        builder.Services.AddSingleton(settings).AddSingleton<Stores>().AddSingleton<EstimatorAddress>().AddRouting();
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(10));
        builder.AddListeners(
            services.Select(service => service.DefaultUrl).FirstOrDefault(url => url is not null), settings.Tls);
        builder.Services.AddBus(settings);
        builder.Services.AddHealth();
        builder.AddTelemetry(services);
        foreach (IService service in services)
        {
            service.Add(builder);
        }

        WebApplication app = builder.Build();
        app.MapTelemetry();
        app.MapHealth();
        foreach (IService service in services)
        {
            service.Map(app);
        }

        return app;
    }

    /// <summary>Where a started host's HTTP listens.</summary>
    public static string AddressOf(WebApplication app)
    {
        int grpc = app.Services.GetRequiredService<EstimatorAddress>().Url.Port;
        return app.Urls.FirstOrDefault(url => BindingAddress.Parse(url).Port != grpc) ?? app.Urls.First();
    }

    private static Dictionary<string, string?> QuietLibraries => new()
    {
        ["Logging:LogLevel:Default"] = "Warning",
        ["Logging:LogLevel:Hhc"] = "Information",
        ["Logging:LogLevel:Microsoft.Extensions.Hosting.Internal.Host"] = "Critical",
        ["Logging:LogLevel:Microsoft.Extensions.Diagnostics.HealthChecks"] = "None",
    };
}
