using Hhc.Infra.Monitoring;
using Hhc.Infra.Storage;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Hhc.Infra.Hosting;

/// <summary>
/// A service is alive while it answers, and ready while its store and its bus work. Readiness names what does not.
/// Districts in trouble are counted and not named, since no key is needed here, and leave the service ready.
/// </summary>
internal static class Health
{
    /// <summary>Tags the check of a dependency that a service can work without.</summary>
    public const string Optional = "optional";

    public static void AddHealth(this IServiceCollection services) => services
        .AddWorker<Troubles>()
        .AddSingleton<IHealthCheckPublisher, DependencyGauge>()
        .Configure<HealthCheckPublisherOptions>(gauge =>
            (gauge.Delay, gauge.Period) = (TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(5)))
        .AddHealthChecks()
        .AddCheck<StoreCheck>("store", timeout: TimeSpan.FromSeconds(6));

    public static void MapHealth(this WebApplication app)
    {
        app.MapHealthChecks("/health/live", new HealthCheckOptions { Predicate = _ => false, ResponseWriter = Write });
        app.MapHealthChecks("/health/ready", new HealthCheckOptions { ResponseWriter = Write });
        app.MapHealthChecks("/health", new HealthCheckOptions { ResponseWriter = Write });
    }

    private static Task Write(HttpContext context, HealthReport report)
    {
        bool isReady = report.Entries.Values.All(check => IsUp(check) || check.Tags.Contains(Optional));
        int troubled = context.RequestServices.GetRequiredService<Troubles>().Districts;
        context.Response.StatusCode = isReady ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable;
        return context.Response.WriteAsJsonAsync(new
        {
            status = !isReady ? "down" : report.Entries.Values.All(IsUp) && troubled == 0 ? "up" : "degraded",
            checks = report.Entries.ToDictionary(check => check.Key, check => IsUp(check.Value) ? "up" : "down"),
            districtsInTrouble = troubled,
        });
    }

    private static bool IsUp(HealthReportEntry check) => check.Status == HealthStatus.Healthy;

    /// <summary>
    /// A store may answer reads while it takes no write, as when it is locked or has lost its majority. So this asks
    /// for a write, of a version that no document has.
    /// </summary>
    private sealed class StoreCheck(Stores stores) : IHealthCheck
    {
        public async Task<HealthCheckResult> CheckHealthAsync(
            HealthCheckContext context, CancellationToken cancellationToken)
        {
            // SQLite waits for a lock on the caller's thread, and cannot be cancelled.
            IEnumerable<Task> writes = stores.Opened.Select(store =>
                Task.Run(() => store.ReplaceAsync("health", version: 0, [], cancellationToken), cancellationToken));
            await Task.WhenAll(writes).WaitAsync(cancellationToken);
            return HealthCheckResult.Healthy();
        }
    }
}
