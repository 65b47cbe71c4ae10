using Hhc.Services.Tests.Faults.Run;

namespace Hhc.Services.Tests.Faults;

/// <summary>Two replicas of each service. Each starts before all that it depends on, and the broker last.</summary>
public sealed class Replicated : IAsyncLifetime
{
    internal Installation Installation { get; } = Installation.OnBroker(replicas: 2, isBrief: true);

    public async ValueTask InitializeAsync() =>
        await Installation.StartAsync(["router", "assigner", "estimator", "intake", "broker"]);

    public ValueTask DisposeAsync()
    {
        Installation.Dispose();
        return default;
    }
}
