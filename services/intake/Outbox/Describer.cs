using System.Collections.Concurrent;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Outbox;

/// <summary>Tells the estimator what district to learn on. A large matrix goes once, and then by rows.</summary>
internal sealed class Describer(ChangeLog log, Resends resends, EventBus bus)
{
    /// <summary>A matrix of fewer places weighs little more than its people.</summary>
    private const int ManyPlaces = 200;

    /// <summary>The revision of each district's last whole description from this process.</summary>
    private readonly ConcurrentDictionary<string, long> sentWhole = new();

    /// <summary>How long the estimator needs to take in one description, of which most goes to the matrix.</summary>
    public static TimeSpan PauseAfter(Problem problem) =>
        TimeSpan.FromSeconds(1 + (Footprint.Of(problem.Travel) / (double)(4 << 20)));

    /// <summary>False, with nothing sent, while there is no estimator.</summary>
    public async Task<bool> DescribeAsync(DistrictView view, CancellationToken cancel)
    {
        if (!await bus.IsReadAsync(Queues.Estimator, cancel))
        {
            return false;
        }

        if (await RevisedAsync(view, cancel) is { } revised)
        {
            return await bus.PublishAsync(revised, cancel) > 0;
        }

        long bytes = await SendWholeAsync(view, cancel);
        resends.Note(view.Id, typeof(DistrictDescribed), bytes);
        return bytes > 0;
    }

    /// <summary>For an estimator that says it lacks the district.</summary>
    public Task DescribeWholeAsync(DistrictView view, CancellationToken cancel) =>
        resends.SendAsync(view.Id, typeof(DistrictDescribed), () => SendWholeAsync(view, cancel));

    private async Task<long> SendWholeAsync(DistrictView view, CancellationToken cancel)
    {
        DistrictState state = view.District.State;
        var described =
            new DistrictDescribed(state.LearnRevision, state.History, Payload.Of(Nameless.Of(state.Problem)));
        long bytes = await bus.PublishAsync(described with { District = view.Id }, cancel);
        if (bytes > 0)
        {
            sentWhole[view.Id] = state.LearnRevision;
        }

        return bytes;
    }

    /// <summary>Null where the estimator has no matrix that a few rows would complete.</summary>
    private async Task<DistrictRevised?> RevisedAsync(DistrictView view, CancellationToken cancel)
    {
        DistrictState state = view.District.State;
        long since = Math.Max(view.Learned?.Revision ?? 0, sentWhole.GetValueOrDefault(view.Id));
        if (since == 0 || state.Problem.Travel is not MatrixTravel { Places.Count: >= ManyPlaces } matrix)
        {
            return null;
        }

        (HashSet<string> set, long reached) = ([], since);
        await foreach (Change change in log.ChangesAsync(view.Id, since, state.LearnRevision, cancel))
        {
            set.UnionWith(change.Edits.OfType<PlacesChanged>().SelectMany(edit => edit.Set, (_, legs) => legs.Place));
            if (change.Edits.Any(edit => edit is DistrictDefined) || set.Count > matrix.Places.Count / 4)
            {
                return null;
            }

            reached = change.Revision;
        }

        IEnumerable<PlaceLegs> rows =
            matrix.Places.Index().Where(place => set.Contains(place.Item)).Select(place => matrix.LegsOf(place.Index));
        return reached < state.LearnRevision ? null : new DistrictRevised(
            state.LearnRevision,
            since,
            state.History,
            Payload.Of(Nameless.Of(state.Problem) with { Travel = new HaversineTravel() }),
            new PlacesChanged(matrix.Places, [.. rows], []))
        {
            District = view.Id,
        };
    }
}
