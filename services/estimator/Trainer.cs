using System.Collections.Concurrent;
using Hhc.Infra.Hosting;
using Hhc.Planning.Estimation;

namespace Hhc.Services.Estimator;

/// <summary>
/// Fits a district's model again when its history has changed. Tours that come during a fit go into the next.
/// </summary>
internal sealed class Trainer(
    Lessons lessons, ModelStore models, EventBus bus, TimeProvider clock, ILogger<Trainer> logger)
    : DistrictWorker(clock, logger, concurrency: Math.Max(1, Environment.ProcessorCount / 2))
{
    /// <summary>The change in a typical day's expected travel from which plans are looked at again.</summary>
    private const double Shift = 0.02;

    /// <summary>A district rests this many times as long as its last fit took.</summary>
    private const int Rest = 3;

    private const double NoShift = 1e-9;

    /// <summary>A request that has waited this long in the queue has been made again.</summary>
    private static readonly TimeSpan LifeOfRequest = TimeSpan.FromSeconds(15);

    private readonly Gaps gaps = new(clock);
    private readonly ConcurrentDictionary<string, long> restingUntil = new();
    private readonly ConcurrentDictionary<string, bool> unanswered = new();

    public async Task TakeAsync(TourCompleted completed, CancellationToken cancel)
    {
        await lessons.KeepAsync(completed, cancel);
        if (gaps.IsOpen(completed.District))
        {
            Wake(completed.District);
        }
    }

    /// <summary>A description follows every batch, and is repeated until it is answered.</summary>
    public async Task TakeAsync(DistrictDescribed described, CancellationToken cancel)
    {
        await lessons.KeepAsync(described, cancel);
        unanswered[described.District] = true;
        Wake(described.District);
    }

    /// <summary>
    /// Someone has heard of a model that is not here: the store was lost, and is filled again from intake.
    /// </summary>
    public void Rebuild(string district) => Wake(district);

    protected override async Task PassAsync(string district, CancellationToken cancel)
    {
        if (restingUntil.GetValueOrDefault(district) - Clock.Milliseconds() is > 0 and long rest)
        {
            WakeIn(district, TimeSpan.FromMilliseconds(rest));
            return;
        }

        LoadedModel? last = await models.FindAsync(district, cancel);
        if (await lessons.DescriptionAsync(district, cancel) is not { } described)
        {
            await bus.PublishAsync(new HistoryRequested([]) { District = district }, cancel);
            return;
        }

        Learned? learned = last?.Learned;
        if (described.Revision > (learned?.Revision ?? 0))
        {
            learned = await IsWholeAsync(described, cancel) ? await LearnAsync(described, last, cancel) : null;
        }
        else if (!unanswered.ContainsKey(district))
        {
            // Woken to rebuild, with nothing new to learn from: the description itself is out of date.
            await bus.PublishAsync(new HistoryRequested([]) { District = district }, cancel);
            return;
        }

        if (learned is not null)
        {
            unanswered.TryRemove(district, out _);
            var updated = new ModelUpdated(learned.Revision, learned.PlannedVersion, learned.Learning);
            await bus.PublishAsync(updated with { District = district }, cancel);
        }
    }

    private static Learned Fit(
        DistrictDescribed described,
        LoadedModel? last,
        CountedTours counted,
        CancellationToken cancel)
    {
        using var solving = new Solving("learn");
        Problem problem = described.Problem.As<Problem>();

        // Check-ins may time a tour's visits and none of its legs, which is nobody's slip.
        static bool IsDriven(CompletedTour tour) =>
            tour.TravelMinutes is not null || tour.Stops.All(stop => stop.NeedId is null);
        var history = new TourHistory(counted.Tours.Select(one => one.Tour).Where(IsDriven));
        HybridModel model = HybridModel.Fit(problem, history, cancel);

        // In a new epoch, nothing of the old one may be carried over: it may hold what was erased.
        LoadedModel? earlier = last?.Learned.History.Epoch == described.History.Epoch ? last : null;
        long seen = earlier?.Learned.History.Last ?? 0;
        bool forgets = counted.LastWithdrawal > seen;
        List<CompletedTour> added = [.. counted.Tours.Where(one => one.Batch > seen).Select(one => one.Tour)];
        HashSet<string> odd = [.. model.Odd.Select(tour => tour.Id)];
        added.RemoveAll(tour => odd.Contains(tour.Id));
        Learning figures = earlier is { Latest.Tours: > 0 } && !forgets
            && added.Count <= Math.Max(100, earlier.Latest.Tours)
            ? Figures.Extend(earlier.Learned.Learning, Figures.Predict(earlier.Latest, problem, added))
            : Figures.Extend(new Learning(), Backtest.OverTime(problem, history, cancel).Tours);

        byte[] bytes = model.ToBytes();
        Learned next = new(
            described.Revision,
            described.History,
            bytes,
            described.Revision,
            bytes,
            Figures.Describe(figures, model, problem, history) with
            {
                Batch = described.History.Last,
                Lengths = [.. Figures.Lengths(problem, counted.Tours.Select(one => one.Tour))],
            });
        return earlier is null || IsDue(model, HybridModel.FromBytes(earlier.Learned.Planned), problem, forgets)
            ? next
            : next with { PlannedVersion = earlier.Learned.PlannedVersion, Planned = earlier.Learned.Planned };
    }

    /// <summary>
    /// Whether plans should move on to a model: travel has shifted, or the one that they use holds a tour that was
    /// withdrawn, or its margins rest on far fewer tours.
    /// </summary>
    private static bool IsDue(HybridModel model, HybridModel planned, Problem problem, bool forgets) =>
        model.ShiftFrom(planned, problem) >= (forgets ? NoShift : Shift)
        || (model.Weight == 1 && (planned.Weight < 1 || model.Tours >= 2 * planned.Tours));

    private async Task<Learned?> LearnAsync(DistrictDescribed described, LoadedModel? last, CancellationToken cancel)
    {
        string district = described.District;
        long began = Clock.Milliseconds();
        CountedTours tours = await lessons.ReadAsync(district, described.History, cancel);
        Learned next = await Task.Factory.StartNew(
            () => Fit(described, last, tours, cancel), cancel, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        restingUntil[district] = Clock.Milliseconds() + Math.Min(30_000, Rest * (Clock.Milliseconds() - began));
        if (!await models.SaveAsync(district, last, next, cancel))
        {
            Wake(district);
            return null;
        }

        await lessons.TrimAsync(district, described.History, cancel);
        return next;
    }

    /// <summary>A description may overtake its batch, so only those that stay missing are asked for.</summary>
    private async Task<bool> IsWholeAsync(DistrictDescribed described, CancellationToken cancel)
    {
        string district = described.District;
        List<long> missing = await lessons.MissingAsync(district, described.History, cancel);
        if (missing.Count == 0)
        {
            gaps.Close(district);
            return true;
        }

        (long[] ask, TimeSpan wait) = gaps.Look(district, missing, await lessons.PiecesAsync(cancel));
        if (ask.Length > 0)
        {
            await bus.PublishAsync(new HistoryRequested(ask) { District = district }, cancel, LifeOfRequest);
        }

        WakeIn(district, wait);
        return false;
    }
}
