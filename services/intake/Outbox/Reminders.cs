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
    DistrictReader reader, Unsent unsent, EventBus bus, TimeProvider clock, ILogger<Reminders> logger)
    : DistrictWorker(clock, logger, concurrency: 8)
{
    private static readonly TimeSpan Soon = TimeSpan.FromSeconds(1);

    private readonly ConcurrentDictionary<string, Watched> watched = new();

    /// <summary>Looks soon at whether a change has reached the plan.</summary>
    public void Watch(string district) => WakeIn(district, Soon);

    /// <summary>The revision at which nothing was owed; null where something is, or nobody has looked.</summary>
    public long? SettledAt(string district) => watched.GetValueOrDefault(district)?.SettledAt;

    public Task DescribeAsync(DistrictView view, CancellationToken cancel)
    {
        DistrictState state = view.District.State;
        var described =
            new DistrictDescribed(state.LearnRevision, state.History, Payload.Of(Nameless.Of(state.Problem)));
        return bus.PublishAsync(described with { District = view.Id }, cancel);
    }

    protected override async Task PassAsync(string district, CancellationToken cancel)
    {
        if (await reader.FindAsync(district, cancel) is not { } view)
        {
            return;
        }

        Watched watch = watched.GetOrAdd(district, _ => new Watched(Clock));
        bool owed = await RemindEstimatorAsync(view, watch, cancel) | await RemindAssignerAsync(view, watch, cancel);
        watch.SettledAt = owed ? null : view.Revision;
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

        // A description holds the whole district, so a stream of tours gets one a second.
        bool isNew = watch.Described != state.LearnRevision;
        long now = Clock.Milliseconds();
        if (isNew && now < watch.NextDescription)
        {
            WakeIn(view.Id, TimeSpan.FromMilliseconds(watch.NextDescription - now));
            return true;
        }

        if (watch.Model.IsDue(state.LearnRevision) || isNew)
        {
            await DescribeAsync(view, cancel);
            (watch.Described, watch.NextDescription) = (state.LearnRevision, now + (long)Soon.TotalMilliseconds);
        }

        WakeIn(view.Id, watch.Model.Wait);
        return true;
    }

    private sealed class Watched(TimeProvider clock)
    {
        public Backoff Plan { get; } = new(clock, Soon, longest: TimeSpan.FromSeconds(5));

        public Backoff Model { get; } = new(clock, TimeSpan.FromSeconds(4), longest: TimeSpan.FromSeconds(15));

        public long Described { get; set; }

        public long NextDescription { get; set; }

        public long? SettledAt { get; set; }
    }
}
