using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Hhc.Services.Assigner.Estimation;

/// <summary>Whether the estimator answers. Within one process, its port is known only after the start.</summary>
internal sealed class EstimatorCheck(EstimatorClient estimator, IHostApplicationLifetime host) : IHealthCheck
{
    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken) =>
        host.ApplicationStarted.IsCancellationRequested && await estimator.ConnectAsync(cancellationToken)
            ? HealthCheckResult.Healthy()
            : HealthCheckResult.Unhealthy();
}
