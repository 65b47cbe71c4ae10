using System.Collections.Concurrent;
using Hhc.Infra.Hosting;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Plans;

namespace Hhc.Services.Intake.Outbox;

/// <summary>
/// Announces again whatever a district's plan or model should cover and does not, until it does.
/// Every lost message, crashed service and emptied store heals this way.
/// </summary>
internal sealed class Reminders(
    DistrictReader reader,
    ChangeLog log,
    Unsent unsent,
    Describer describer,
    EventBus bus,
    TimeProvider clock,
    ILogger<Reminders> logger) : DistrictWorker(clock, logger, concurrency: 8)
{
    private static readonly TimeSpan Soon = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Overdue = TimeSpan.FromMinutes(1);

    private readonly ConcurrentDictionary<string, Watched> watched = new();

    /// <summary>Looks soon at whether a change has reached the plan.</summary>
    public void Watch(string district) => WakeIn(district, Soon);

    /// <summary>The revision at which nothing was owed; null where something is, or nobody has looked.</summary>
    public long? SettledAt(string district) => watched.GetValueOrDefault(district)?.SettledAt;

    protected override async Task PassAsync(string district, CancellationToken cancel)
    {
        if (await reader.FindAsync(district, cancel) is not { } view)
        {
            return;
        }

        Watched watch = watched.GetOrAdd(district, _ => new Watched(Clock));
        await NoteOverdueAsync(view, watch, cancel);
        bool owed = await RemindAssignerAsync(view, watch, cancel) | await RemindEstimatorAsync(view, watch, cancel);
        watch.SettledAt = owed ? null : view.Revision;
    }

    /// <summary>Whatever the cause, and also where no service says that anything fails.</summary>
    private async Task NoteOverdueAsync(DistrictView view, Watched watch, CancellationToken cancel)
    {
        long oldest = (view.Plan?.Revision ?? 0) + 1;
        if (oldest <= view.Revision && watch.Unplanned?.Revision != oldest
            && await log.AcceptedAtAsync(view.Id, oldest, cancel) is { } accepted)
        {
            watch.Unplanned = (oldest, accepted);
        }

        if (watch.Unplanned is var (revision, at) && revision == oldest
            && view.DeadlineOf(at) + Overdue is var late && Clock.GetUtcNow() > late)
        {
            Troubles.Note(view.Id, nameof(Overdue), "A change has waited over a minute for its plan.", late);
        }
        else
        {
            Troubles.Clear(view.Id, nameof(Overdue));
        }
    }

    private async Task<bool> RemindAssignerAsync(DistrictView view, Watched watch, CancellationToken cancel)
    {
        PublishedPlan? plan = view.Plan;
        long model = view.Learned?.Model ?? 0;
        if (view.IsUpToDate && plan is { Fallback: false } && plan.Model >= model)
        {
            return false;
        }

        if (watch.Plan.IsDue(plan?.Version ?? 0))
        {
            await bus.PublishAsync(
                new PlanAwaited
                {
                    District = view.Id,

                    // What is still waiting here is not lost, and asking for it would only lengthen the queue.
                    Revision = Math.Min(view.Revision, (unsent.First(view.Id) - 1) ?? view.Revision),
                    PlanRevision = plan?.Revision ?? 0,
                    Decision = plan?.Decision ?? 0,
                    Model = model,
                    Stamps = [.. plan?.Caseloads.Values ?? []],
                },
                cancel);
        }

        WakeIn(view.Id, watch.Plan.Wait);
        return true;
    }

    private async Task<bool> RemindEstimatorAsync(DistrictView view, Watched watch, CancellationToken cancel)
    {
        DistrictState state = view.District.State;
        if (state.History.Last == 0 || view.Learned?.Revision >= state.LearnRevision)
        {
            return false;
        }

        // A description holds all the people, so a stream of tours gets one a second at most.
        bool isNew = watch.Described != state.LearnRevision;
        long now = Clock.Milliseconds();
        if (now < watch.NextDescription)
        {
            WakeIn(view.Id, TimeSpan.FromMilliseconds(watch.NextDescription - now));
            return true;
        }

        if (watch.Model.IsDue(state.LearnRevision) || isNew)
        {
            // One that had no estimator to go to stays new, and goes as soon as there is one.
            bool isSent = await describer.DescribeAsync(view, cancel);
            TimeSpan pause = isSent ? Describer.PauseAfter(state.Problem) : Soon;
            watch.Described = isSent ? state.LearnRevision : 0;
            watch.NextDescription = now + (long)pause.TotalMilliseconds;
        }

        WakeIn(view.Id, watch.Described == 0 ? Soon : watch.Model.Wait);
        return true;
    }

    private sealed class Watched(TimeProvider clock)
    {
        public Backoff Plan { get; } = new(clock, Soon, longest: TimeSpan.FromSeconds(5));

        public Backoff Model { get; } = new(clock, TimeSpan.FromSeconds(4), longest: TimeSpan.FromSeconds(15));

        public long Described { get; set; }

        public long NextDescription { get; set; }

        public long? SettledAt { get; set; }

        /// <summary>The oldest change that no plan covered when it was last looked up.</summary>
        public (long Revision, DateTimeOffset At)? Unplanned { get; set; }
    }
}
