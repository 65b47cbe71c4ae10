using Hhc.Exchange.Exports;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Visits;

/// <summary>
/// Follows each dated district through its day: begins the next at midnight, and sees to what follows from check-ins.
/// Each pass works out what is undone from the store and the clock, so any replica carries on after any downtime.
/// </summary>
internal sealed class DayWatch(
    DistrictReader reader,
    DistrictWriter writer,
    VisitLog log,
    VisitRecord record,
    Forecasts forecasts,
    Completions completions,
    IntakeStore store,
    Signals signals,
    EventBus bus,
    TimeProvider clock,
    ILogger<DayWatch> logger) : DistrictWorker(clock, logger, concurrency: 8)
{
    private const int AnnouncedAtOnce = 256;

    /// <summary>No key can have this name.</summary>
    private static readonly Caller Itself = new("(midnight)", CanWrite: true, Fingerprint: "");

    /// <summary>A change and the plan that follows it then make one pass.</summary>
    private static readonly TimeSpan Lull = TimeSpan.FromMilliseconds(250);

    /// <summary>The date and the minute up to which each district's slower chores are done.</summary>
    private readonly DistrictCache<Chores> chores = new(capacity: 10_000);

    public void Watch(string district) => WakeIn(district, Lull);

    protected override Task ReadyAsync(CancellationToken cancel)
    {
        signals.Raised += Watch;
        return Task.CompletedTask;
    }

    protected override async Task PassAsync(string district, CancellationToken cancel)
    {
        if (await reader.FindAsync(district, cancel) is not { } view)
        {
            return;
        }

        // Every minute, and not once at midnight: clocks are changed, and machines sleep.
        DateTime now = Clock.NowIn(view.Problem.TimeZone);
        Chores done = chores.GetOrAdd(district, () => new Chores());
        bool isDated = view is { Problem.Horizon: not null, Plan.Plan.Horizon: not null };
        WakeIn(district, isDated ? TimeSpan.FromSeconds(60 - now.Second) : TimeSpan.FromDays(1));
        if (isDated)
        {
            await BeginDayAsync(view, DateOnly.FromDateTime(now), cancel);
            await FollowAsync(view, done, now, cancel);
        }

        if (done.Date != DateOnly.FromDateTime(now) && view.District.Erasures.Open.Count == 0)
        {
            await log.TrimAsync(view, old => record.KeepAsync(district, old, cancel), cancel);
            await record.TrimAsync(district, DateOnly.FromDateTime(now), cancel);
            done.Date = DateOnly.FromDateTime(now);
        }
    }

    private async Task BeginDayAsync(DistrictView view, DateOnly today, CancellationToken cancel)
    {
        if (!(view.District.Today >= today) && !(view.Plan!.Plan.Now >= today.ToDateTime(TimeOnly.MinValue)
            && view.District.Today is null))
        {
            await writer.WriteAsync(
                view.Id, Itself, district => district.Today >= today ? [] : [new DayBegan(today)], cancel);
        }
    }

    /// <summary>A district that sends no check-ins has nothing retimed, and none of its visits is raised.</summary>
    private async Task FollowAsync(DistrictView view, Chores done, DateTime now, CancellationToken cancel)
    {
        Progress progress = await log.ProgressAsync(view, cancel);
        if (progress.Last == 0)
        {
            return;
        }

        if (!await forecasts.RetimeAsync(view, progress, cancel))
        {
            WakeIn(view.Id, TimeSpan.FromSeconds(1));
        }

        long minute = now.Ticks / TimeSpan.TicksPerMinute;
        if (done.Minute != minute
            && progress.Tours.Keys.Any(tour => now < tour.Date.ToDateTime(default).AddDays(VisitLog.DaysKept + 1)))
        {
            await forecasts.RaiseOverdueAsync(view, cancel);
            done.Minute = minute;
        }

        await completions.CompleteAsync(view, progress, cancel);
        await AnnounceAsync(view.Id, cancel);
    }

    /// <summary>The log is its own outbox. If the note of how far it was sent is lost, it is sent again.</summary>
    private async Task AnnounceAsync(string district, CancellationToken cancel)
    {
        string key = StoreKey.Of("announced", district);
        long sent = (await store.Pending.ReadAsync<long>(key, cancel))?.Value ?? 0;
        if (await log.AfterAsync(district, sent, AnnouncedAtOnce, cancel) is [.., var last] news)
        {
            await bus.PublishAsync(news, cancel);
            await store.Pending.AdvanceAsync(key, last.Number, number => number, cancel);
            Watch(district);
        }
    }

    private sealed class Chores
    {
        public DateOnly Date { get; set; }

        public long Minute { get; set; }
    }
}
