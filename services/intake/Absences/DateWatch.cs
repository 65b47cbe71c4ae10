using Hhc.Exchange.Exports;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Plans;

namespace Hhc.Services.Intake.Absences;

/// <summary>
/// Has the coming dates planned after each change and as the days pass, and announces each new version.
/// </summary>
internal sealed class DateWatch(
    ChangeLog log,
    DistrictReader reader,
    DatePlans plans,
    DateShelf shelf,
    Signals signals,
    EventBus bus,
    TimeProvider clock,
    ILogger<DateWatch> logger) : DistrictWorker(clock, logger, concurrency: 2)
{
    /// <summary>A change and the week that follows it then make one version, as does a burst of changes.</summary>
    private static readonly TimeSpan Lull = TimeSpan.FromSeconds(1);

    private static readonly TimeSpan Round = TimeSpan.FromMinutes(15);

    protected override Task ReadyAsync(CancellationToken cancel)
    {
        signals.Raised += district => WakeIn(district, Lull);
        return Task.CompletedTask;
    }

    protected override async Task<IEnumerable<string>> UnfinishedAsync(CancellationToken cancel) =>
        await log.IdsAsync(cancel);

    protected override async Task PassAsync(string district, CancellationToken cancel)
    {
        if (await reader.FindAsync(district, cancel) is not { } view
            || !(await shelf.TrimAsync(district, Clock.TodayIn(view.Problem.TimeZone), cancel)
                || view.Problem.Absences is { Count: > 0 } || ToldVisit.DatesOf(view.Plan).Any()))
        {
            return;
        }

        WakeIn(district, Round);
        DateOnly today = Clock.TodayIn(view.Problem.TimeZone);
        foreach (DateOnly date in await plans.UnusualAsync(view, today, DatePlans.DaysWatched, cancel))
        {
            if (await plans.FindAsync(view, date, cancel) is { } plan && plan.Announced < plan.Version)
            {
                await bus.PublishAsync(plan.ToEvent(district), cancel);
                await shelf.NoteAnnouncedAsync(district, plan, cancel);
            }
        }
    }
}
