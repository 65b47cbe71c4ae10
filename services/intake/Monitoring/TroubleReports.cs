namespace Hhc.Services.Intake.Monitoring;

/// <summary>
/// Keeps the other processes' reports of trouble. Each goes to one replica, so all read them back from the store.
/// </summary>
internal sealed class TroubleReports(IntakeStore store, Troubles troubles, Settings settings, TimeProvider clock)
    : BackgroundService
{
    private const string Kind = "trouble";

    public async Task KeepAsync(DistrictTroubled report, CancellationToken cancel)
    {
        string key = StoreKey.Of(Kind, report.District, report.Process);
        try
        {
            long? version = await store.Pending.VersionAsync(key, cancel);
            await store.Pending.WriteAsync(key, version, new Heard(report, clock.GetUtcNow()), cancel);
        }
        catch (StoreException)
        {
            // It is repeated, and one in an error queue would itself be a trouble to report.
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1), clock);
        while (settings.Bus is not null && await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                troubles.Hear(await ReadAsync(stoppingToken));
            }
            catch (Exception error) when (error is StoreException or NewerFormatException)
            {
                // What was last read stands, and the health check tells of the store.
            }
        }
    }

    private async Task<List<DistrictTroubled>> ReadAsync(CancellationToken cancel)
    {
        List<DistrictTroubled> reports = [];
        foreach (Document document in await store.Pending.ListAsync(KeyRange.Under(Kind), int.MaxValue, cancel))
        {
            Heard heard = document.Parse<Heard>();
            if (clock.GetUtcNow() - heard.At < Troubles.LifeOfReport)
            {
                reports.Add(heard.Report);
            }
            else
            {
                await store.Pending.DeleteAsync(KeyRange.Only(document.Key), cancel);
            }
        }

        return reports;
    }

    private sealed record Heard(DistrictTroubled Report, DateTimeOffset At);
}
