using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Visits;

namespace Hhc.Services.Intake.Outbox;

/// <summary>Finds changes that nobody watches: those from before a restart, and those of a replica that died.</summary>
internal sealed partial class Sweep(
    ChangeLog log, Reminders reminders, DayWatch days, TimeProvider clock, ILogger<Sweep> logger) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(5), clock);
        do
        {
            try
            {
                foreach (string id in await log.IdsAsync(stoppingToken))
                {
                    if (reminders.SettledAt(id) is not { } settled
                        || await log.HasChangesAfterAsync(id, settled, stoppingToken))
                    {
                        reminders.Wake(id);
                        days.Watch(id);
                    }
                }
            }
            catch (StoreException error)
            {
                LogOutage(logger, error.Message);
            }
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    [LoggerMessage(LogLevel.Warning, "The districts cannot be listed: {Cause}")]
    private static partial void LogOutage(ILogger logger, string cause);
}
