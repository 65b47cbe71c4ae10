using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Webhooks;

/// <summary>
/// Wakes the collector at this replica's news, and now and then for what a restart or a dead replica has left. It also
/// hosts the sender, whose turns are no districts and so must not be reported as districts in trouble.
/// </summary>
internal sealed partial class WebhookWatch(
    WebhookShelf hooks,
    WebhookCollector collector,
    WebhookSender sender,
    ChangeLog districts,
    Signals signals,
    TimeProvider clock,
    ILogger<WebhookWatch> log) : BackgroundService
{
    public async Task WakeAllAsync(CancellationToken cancel)
    {
        if (await hooks.AllAsync(cancel) is not [])
        {
            (await districts.IdsAsync(cancel)).ToList().ForEach(collector.Wake);
        }
    }

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        signals.Raised += district =>
        {
            if (hooks.HasAny)
            {
                collector.Wake(district);
            }
        };
        await sender.StartAsync(cancellationToken);
        await base.StartAsync(cancellationToken);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        await sender.StopAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(5), clock);
        do
        {
            try
            {
                await WakeAllAsync(stoppingToken);
            }
            catch (Exception error) when (error is StoreException or NewerFormatException)
            {
                LogOutage(log, error.Message);
            }
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    [LoggerMessage(LogLevel.Warning, "Webhooks wait: {Cause}")]
    private static partial void LogOutage(ILogger log, string cause);
}
