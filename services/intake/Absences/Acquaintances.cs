using System.Collections.Immutable;
using Hhc.Exchange.Exports;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.History;

namespace Hhc.Services.Intake.Absences;

/// <summary>
/// What covers need of a district's history: who has been to whom, and the tours of the dates that are not past.
/// Each batch is read once.
/// </summary>
internal sealed class Acquaintances(TourLog log, TimeProvider clock)
{
    private readonly DistrictCache<Digest> cache = new(capacity: 50);

    /// <summary>The tours of today and later, and for each operator one to everyone they have met.</summary>
    public async Task<IReadOnlyList<CompletedTour>> ToursAsync(DistrictView view, CancellationToken cancel)
    {
        HistorySpan history = view.District.State.History;
        DateOnly today = clock.TodayIn(view.Problem.TimeZone);

        // An erasure rewrites old batches, and begins a new epoch.
        Digest digest = cache.Find(view.Id) is { } known && known.Epoch == history.Epoch
            ? known
            : new Digest(history.Epoch, 0, [], []);
        for (long batch = Math.Max(digest.Last + 1, history.First); batch <= history.Last; batch++)
        {
            List<CompletedTour> tours =
                (await log.EventAsync(view.Id, history.Epoch, batch, cancel))?.Tours.As<List<CompletedTour>>() ?? [];
            digest = new Digest(
                history.Epoch,
                batch,
                digest.Met.Union(tours.SelectMany(tour => tour.Stops, (tour, stop) => (tour.Operator, stop.Patient))),
                [.. digest.Recent.Concat(tours).Where(tour => tour.Date >= today)]);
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
        int Epoch, long Last, ImmutableHashSet<(string Operator, string? Patient)> Met, CompletedTour[] Recent);
}
