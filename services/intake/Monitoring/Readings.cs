using Hhc.Infra.Hosting;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.History;
using Hhc.Services.Intake.Plans;

namespace Hhc.Services.Intake.Monitoring;

/// <summary>What the gauges show of one district.</summary>
/// <param name="Due">By when the oldest change that no plan covers should have been planned.</param>
/// <param name="Error">The mean error of expected travel in the latest tours, as a share of the real minutes.</param>
/// <param name="MapError">The same for the map's minutes.</param>
internal sealed record Reading(
    DistrictSummary District, PlanSummary? Plan, DateTimeOffset? Due, double? Error = null, double? MapError = null);

/// <summary>
/// Reads the districts from the store when metrics are collected, so that every replica shows the same figures and
/// an admission pays nothing for them. While the store is slow or down, the last readings stand.
/// </summary>
internal sealed class Readings(
    DistrictReader reader, ChangeLog log, PlanShelf plans, LearningShelf learning, TimeProvider clock)
{
    /// <summary>Long enough for all the gauges of one collection to share a reading.</summary>
    private const int FreshMilliseconds = 100;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private readonly Lock turn = new();
    private volatile Dictionary<string, Reading> latest = [];
    private Task reading = Task.CompletedTask;
    private long freshUntil;

    /// <summary>Blocks, since a gauge cannot be observed asynchronously.</summary>
    public IReadOnlyCollection<Reading> Now()
    {
        lock (turn)
        {
            if (clock.Milliseconds() >= freshUntil && reading.IsCompleted)
            {
                reading = Task.Run(ReadAllAsync);
                Task.WaitAny([reading], Patience);
                freshUntil = clock.Milliseconds() + FreshMilliseconds;
            }

            return latest.Values;
        }
    }

    private async Task ReadAllAsync()
    {
        Dictionary<string, Reading> found = [];
        foreach (string id in await log.IdsAsync(default))
        {
            Reading? last = latest.GetValueOrDefault(id);
            try
            {
                last = await ReadAsync(id, last);
            }
            catch (Exception error) when (error is StoreException or NewerFormatException)
            {
                // The district's own work logs this, and the other districts may be readable.
            }

            if (last is not null)
            {
                found[id] = last;
            }
        }

        latest = found;
    }

    private async Task<Reading?> ReadAsync(string id, Reading? known)
    {
        // Loading those that have not changed would push the busy districts out of the caches.
        if (known is null
            || await log.HasChangesAfterAsync(id, known.District.Revision, default)
            || await plans.HasVersionsAfterAsync(id, known.District.PlanVersion ?? 0, default))
        {
            if (await reader.FindAsync(id, default) is not { } view)
            {
                return null;
            }

            DateTimeOffset? oldest = await log.AcceptedAtAsync(id, (view.Plan?.Revision ?? 0) + 1, default);
            known = new Reading(view.Summary, view.Plan?.Plan.Summary, oldest is { } at ? view.DeadlineOf(at) : null);
        }

        IReadOnlyList<TourError> tours = (await learning.FindAsync(id, default))?.Learning.Recent ?? [];
        double? ErrorOf(Func<TourError, double> minutes) =>
            tours.Average(tour => (double?)(Math.Abs(minutes(tour) - tour.Real) / tour.Real));
        return known with { Error = ErrorOf(tour => tour.Expected), MapError = ErrorOf(tour => tour.Map) };
    }
}
