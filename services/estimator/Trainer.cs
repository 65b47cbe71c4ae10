using System.Collections.Concurrent;
using Hhc.Infra.Hosting;
using Hhc.Planning.Estimation;

namespace Hhc.Services.Estimator;

/// <summary>
/// Fits a district's model again when its history has grown. Tours that come during a fit go into the next.
/// </summary>
internal sealed class Trainer(
    Lessons lessons, ModelStore models, EventBus bus, TimeProvider clock, ILogger<Trainer> logger)
    : DistrictWorker(clock, logger, concurrency: Math.Max(1, Environment.ProcessorCount / 2))
{
    /// <summary>The change in a typical day's expected travel from which plans are looked at again.</summary>
    private const double Shift = 0.02;

    /// <summary>A district rests this many times as long as its last fit took.</summary>
    private const int Rest = 3;

    private readonly ConcurrentDictionary<string, Backoff> gaps = new();
    private readonly ConcurrentDictionary<string, long> restingUntil = new();
    private readonly ConcurrentDictionary<string, bool> unanswered = new();

    public async Task TakeAsync(TourCompleted completed, CancellationToken cancel)
    {
        await lessons.KeepAsync(completed, cancel);
        if (gaps.ContainsKey(completed.District))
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
        List<(long Batch, CompletedTour Tour)> tours,
        CancellationToken cancel)
    {
        using var solving = new Solving("learn");
        Problem problem = described.Problem.As<Problem>();
        var history = new TourHistory(tours.Select(one => one.Tour));
        HybridModel model = HybridModel.Fit(problem, history, cancel);

        // In a new epoch, nothing of the old one may be carried over: it may hold what was erased.
        LoadedModel? earlier = last?.Learned.History.Epoch == described.History.Epoch ? last : null;
        List<CompletedTour> added =
            [.. tours.Where(one => one.Batch > (earlier?.Learned.History.Last ?? 0)).Select(one => one.Tour)];
        Learning figures = earlier is { Latest.Tours: > 0 } && added.Count <= Math.Max(100, earlier.Latest.Tours)
            ? Figures.Extend(earlier.Learned.Learning, Figures.Predict(earlier.Latest, problem, added))
            : Figures.Extend(new Learning(), Backtest.OverTime(problem, history, cancel).Tours);

        byte[] bytes = model.ToBytes();
        Learned next = new(
            described.Revision,
            described.History,
            bytes,
            described.Revision,
            bytes,
            Figures.Describe(figures, model, problem));
        return earlier is not null && model.ShiftFrom(HybridModel.FromBytes(earlier.Learned.Planned), problem) < Shift
            ? next with { PlannedVersion = earlier.Learned.PlannedVersion, Planned = earlier.Learned.Planned }
            : next;
    }

    private async Task<Learned?> LearnAsync(DistrictDescribed described, LoadedModel? last, CancellationToken cancel)
    {
        string district = described.District;
        long began = Clock.Milliseconds();
        List<(long, CompletedTour)> tours = await lessons.ReadAsync(district, described.History, cancel);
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
        Backoff gap =
            gaps.GetOrAdd(district, _ => new Backoff(Clock, TimeSpan.FromMilliseconds(500), TimeSpan.FromSeconds(10)));
        List<long> missing = await lessons.MissingAsync(district, described.History, cancel);
        if (missing.Count == 0)
        {
            gaps.TryRemove(district, out _);
            return true;
        }

        if (gap.IsDue(missing[0]))
        {
            await bus.PublishAsync(new HistoryRequested(missing) { District = district }, cancel);
        }

        WakeIn(district, gap.Wait);
        return false;
    }
}
