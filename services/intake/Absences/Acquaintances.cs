using System.Collections.Immutable;
using Hhc.Exchange.Exports;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.History;

namespace Hhc.Services.Intake.Absences;

/// <summary>
/// What covers need of a district's history: who has been to whom, and the tours of the dates that are not past.
/// Each batch is read once, until a tour is corrected or withdrawn.
/// </summary>
internal sealed class Acquaintances(TourLog log, TimeProvider clock)
{
    private const int ToursAtOnce = 1000;

    private readonly DistrictCache<Digest> cache = new(capacity: 50);

    /// <summary>The tours of today and later, and for each operator one to everyone they have met.</summary>
    public async Task<IReadOnlyList<CompletedTour>> ToursAsync(DistrictView view, CancellationToken cancel)
    {
        HistorySpan history = view.District.State.History;
        DateOnly today = clock.TodayIn(view.Problem.TimeZone);

        // An erasure rewrites old batches, and begins a new epoch.
        Digest? digest = cache.Find(view.Id) is { } known && known.Epoch == history.Epoch ? known : null;
        while (digest is not null && digest.Last < history.Last)
        {
            long batch = Math.Max(digest.Last + 1, history.First);
            TourCompleted? completed = await log.EventAsync(view.Id, history.Epoch, batch, cancel);
            digest = completed?.Withdrawn is null
                ? digest.With(completed?.Tours.As<List<CompletedTour>>() ?? [], today) with { Last = batch }
                : null;
        }

        if (digest is null)
        {
            digest = new Digest(history.Epoch, history.Last, [], []);
            await foreach (CompletedTour[] tours in log
                .CurrentAsync(view.Id, new TourPlace(history.Last + 1, 0), null, cancel)
                .Select(one => one.Tour)
                .Chunk(ToursAtOnce))
            {
                digest = digest.With(tours, today);
            }

            digest = digest with { Recent = [.. Enumerable.Reverse(digest.Recent)] };
        }

        cache.Set(view.Id, digest);
        return
        [
            .. digest.Recent,
            .. digest.Met.GroupBy(met => met.Operator, (op, met) => new CompletedTour
            {
                Id = op,
                Operator = op,
                Stops = [.. met.Select(one => new VisitedStop { Patient = one.Patient })],
            }),
        ];
    }

    private sealed record Digest(
        int Epoch, long Last, ImmutableHashSet<(string Operator, string? Patient)> Met, CompletedTour[] Recent)
    {
        public Digest With(IReadOnlyList<CompletedTour> tours, DateOnly today) => this with
        {
            Met = Met.Union(tours.SelectMany(tour => tour.Stops, (tour, stop) => (tour.Operator, stop.Patient))),
            Recent = [.. Recent.Concat(tours).Where(tour => tour.Date >= today)],
        };
    }
}
