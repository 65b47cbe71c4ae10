using System.Diagnostics.Metrics;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Hhc.Infra.Monitoring;

/// <summary>The health checks as a metric, so that an alert can name the dependency.</summary>
internal sealed class DependencyGauge : IHealthCheckPublisher
{
    private volatile Measurement<int>[] latest = [];

    public DependencyGauge(IMeterFactory meters) => meters.Create(Meters.Name).CreateObservableGauge<int>(
        "hhc_dependency_up", () => latest, null, "1 while a dependency answers this process, otherwise 0.");

    public Task PublishAsync(HealthReport report, CancellationToken cancellationToken)
    {
        latest =
        [
            .. report.Entries.Select(check => new Measurement<int>(
                check.Value.Status == HealthStatus.Healthy ? 1 : 0, Meters.Label("dependency", check.Key))),
        ];
        return Task.CompletedTask;
    }
}
