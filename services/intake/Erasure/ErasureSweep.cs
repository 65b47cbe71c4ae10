using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Erasure;

/// <summary>
/// Finds the erasures that nobody sees to: those from before a restart, and those of a replica that died.
/// </summary>
internal sealed class ErasureSweep(
    ChangeLog log, ErasureProgress progress, Eraser eraser, TimeProvider clock) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(10), clock);
        do
        {
            try
            {
                foreach (string id in await progress.DistrictsAsync(stoppingToken))
                {
                    if (eraser.SettledAt(id) is not { } settled
                        || await log.HasChangesAfterAsync(id, settled, stoppingToken)
                        || await log.FloorAsync(id, stoppingToken) > settled)
                    {
                        eraser.Wake(id);
                    }
                }
            }
            catch (Exception error) when (error is StoreException or NewerFormatException)
            {
                // The districts' own work logs this, and the next round tries again.
            }
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }
}
