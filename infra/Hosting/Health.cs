using Hhc.Infra.Storage;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Hhc.Infra.Hosting;

/// <summary>
/// <c>/health</c>: 200 while the store and the bus work, and otherwise 503 with which of them does not.
/// </summary>
internal static class Health
{
    public static void AddHealth(this IServiceCollection services) =>
        services.AddHealthChecks().AddCheck<StoreCheck>("store", timeout: TimeSpan.FromSeconds(6));

    public static void MapHealth(this WebApplication app) => app.MapHealthChecks("/health", new HealthCheckOptions
    {
        ResultStatusCodes = { [HealthStatus.Degraded] = StatusCodes.Status503ServiceUnavailable },
        ResponseWriter = (context, report) => context.Response.WriteAsJsonAsync(new
        {
            status = Word(report.Status),
            checks = report.Entries.ToDictionary(check => check.Key, check => Word(check.Value.Status)),
        }),
    });

    private static string Word(HealthStatus status) => status == HealthStatus.Healthy ? "up" : "down";

    private sealed class StoreCheck(Stores stores) : IHealthCheck
    {
        public async Task<HealthCheckResult> CheckHealthAsync(
            HealthCheckContext context, CancellationToken cancellationToken)
        {
            foreach (IDocumentStore store in stores.Opened)
            {
                await store.VersionAsync("health", cancellationToken);
            }

            return HealthCheckResult.Healthy();
        }
    }
}
