using System.Diagnostics;
using Hhc.Infra.Hosting;

namespace Hhc.Infra.Monitoring;

/// <summary>One solve, until it is disposed: a span named for its stage, and a sample of that stage's time.</summary>
internal sealed class Solving(string stage) : IDisposable
{
    private readonly Activity? span = Traces.Source.StartActivity(stage);
    private readonly long began = TimeProvider.System.GetTimestamp();

    public void Dispose()
    {
        Meters.Solves.Record(TimeProvider.System.GetElapsedTime(began).TotalSeconds, Meters.Label("stage", stage));
        span?.Dispose();
    }
}
