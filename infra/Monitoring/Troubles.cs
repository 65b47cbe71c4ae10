using System.Diagnostics.Metrics;
using Hhc.Infra.Districts;
using Hhc.Infra.Hosting;
using Hhc.Infra.Messaging;

namespace Hhc.Infra.Monitoring;

/// <summary>
/// The districts in trouble, as far as this process knows. It gathers them from its workers and queues, and reports
/// them on the bus, for intake and for <c>hhc failed</c>.
/// </summary>
internal sealed class Troubles(
    IServiceProvider services, Settings settings, EventBus bus, IMeterFactory meters, TimeProvider clock)
    : BackgroundService
{
    /// <summary>A report outlives three more, so it is gone soon after a process that died.</summary>
    public static readonly TimeSpan LifeOfReport = TimeSpan.FromSeconds(20);

    private static readonly TimeSpan Repeat = TimeSpan.FromSeconds(5);
    private static readonly ILookup<string, Trouble> None = Array.Empty<Trouble>().ToLookup(_ => "");

    private readonly string process = Guid.NewGuid().ToString("N");
    private readonly Dictionary<string, (Trouble[] Troubles, DateTimeOffset At)> reported = [];
    private volatile ILookup<string, Trouble> own = None;
    private volatile ILookup<string, Trouble> heard = None;

    public int Districts => own.Concat(heard).DistinctBy(district => district.Key).Count();

    /// <summary>A district's oldest trouble, which is the likeliest cause of any other; null for none.</summary>
    public Trouble? Of(string district) => own[district].Concat(heard[district]).MinBy(trouble => trouble.Since);

    /// <summary>Replaces what is known from the reports of all processes.</summary>
    public void Hear(IEnumerable<DistrictTroubled> reports) => heard = reports
        .Where(report => report.Process != process)
        .SelectMany(report => report.Troubles, (report, trouble) => (report.District, trouble))
        .ToLookup(one => one.District, one => one.trouble);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        meters.Create(Meters.Name).CreateObservableGauge(
            "hhc_districts_in_trouble", () => Districts, null, "Districts for which some work keeps failing.");
        TroubleList[] lists =
        [
            .. services.GetServices<IHostedService>().OfType<DistrictWorker>().Select(worker => worker.Troubles),
            .. services.GetServices<Queue>().Select(queue => queue.Troubles),
        ];
        Task reporting = Task.CompletedTask;
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(0.5), clock);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            DateTimeOffset now = clock.GetUtcNow();
            own = lists.SelectMany(list => list.At(now)).ToLookup(one => one.District, one => one.Trouble);

            // Not awaited: the broker may be the trouble.
            if (settings.Bus is not null && reporting.IsCompleted)
            {
                reporting = ReportAsync(own, now, stoppingToken);
            }
        }
    }

    private async Task ReportAsync(ILookup<string, Trouble> found, DateTimeOffset now, CancellationToken cancel)
    {
        foreach (string district in found.Select(one => one.Key).Union(reported.Keys).ToList())
        {
            Trouble[] troubles = [.. found[district]];
            if (reported.TryGetValue(district, out var last) && now - last.At < Repeat
                && last.Troubles.SequenceEqual(troubles))
            {
                continue;
            }

            reported[district] = (troubles, now);
            if (troubles.Length == 0)
            {
                reported.Remove(district);
            }

            // A report that is lost is followed by another, or its last one expires.
            var report = new DistrictTroubled(process, troubles) { District = district };
            await ((Task)bus.PublishAsync(report, cancel, LifeOfReport))
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
