using System.Collections.Concurrent;
using Hhc.Services.Assigner.Assignments;
using Hhc.Services.Assigner.Dated;
using Hhc.Services.Assigner.Estimation;

namespace Hhc.Services.Assigner.Deciding;

/// <summary>
/// The replans that search in the background. One replica searches for each, under a lease that it renews;
/// when that lapses, any replica starts the search again. Only a district's own pass calls in here.
/// </summary>
internal sealed partial class Replans(
    Stores stores, Searches searches, TravelModels models, TimeProvider clock, ILogger<Replans> log)
{
    /// <summary>How soon to ask again about a search that has no result.</summary>
    public static readonly TimeSpan Renewal = TimeSpan.FromSeconds(2);

    private static readonly TimeSpan Term = 3 * Renewal;

    private readonly IDocumentStore documents = stores.Open(AssignerService.Database, durable: false);
    private readonly ConcurrentDictionary<string, Search> running = new();
    private readonly string replica = Guid.NewGuid().ToString("N");

    /// <summary>
    /// The result of the assignment's replan; null while there is none, and then a search is under way.
    /// </summary>
    /// <param name="district">The district.</param>
    /// <param name="assignment">Its assignment now.</param>
    /// <param name="finished">Called when a search started here ends.</param>
    /// <param name="cancel">Ends that search.</param>
    public async Task<Proposal?> ResultAsync(
        string district, Assignment assignment, Action finished, CancellationToken cancel)
    {
        running.TryGetValue(district, out Search? search);
        if (search is not null && search.Revision != assignment.Replan?.Revision)
        {
            running.TryRemove(district, out _);
            await search.Stop.CancelAsync();
            search.Stop.Dispose();
            search = null;
        }

        if (assignment.Replan is not { } replan)
        {
            return null;
        }

        if (replan.Proposal is { } previewed)
        {
            return previewed.As<Proposal>();
        }

        if (search is { Result.IsCompletedSuccessfully: true })
        {
            return search.Result.Result;
        }

        if (await LeaseAsync(district, replan.Revision, cancel) && search is null)
        {
            var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
            Task<Proposal> result = SearchAsync(district, assignment, replan, stop.Token);
            running[district] = new Search(replan.Revision, result, stop);
            _ = result.ContinueWith(_ => finished(), TaskScheduler.Default);
        }

        return null;
    }

    [LoggerMessage(LogLevel.Error, "The replan of district {District} failed, and its week stays as it was.")]
    private static partial void LogFailure(ILogger log, Exception error, string district);

    private async Task<Proposal> SearchAsync(
        string district, Assignment assignment, ReplanRequested replan, CancellationToken cancel)
    {
        Problem problem = assignment.District.Problem;
        Plan found = problem.Horizon is null
            ? assignment.Plan
            : assignment.Plan with { Now = LocalTime.For(clock, assignment, problem, []) };
        try
        {
            TravelModel model = await models.CurrentAsync(district, assignment.Model, cancel);
            found = await searches.ReplanAsync(problem, found, replan, model.CorrectionFor(problem), cancel);
        }
        catch (Exception error) when (!cancel.IsCancellationRequested)
        {
            // The same search would fail again, and the district would be replanning for ever.
            Meters.Defects.Add(1);
            LogFailure(log, error, district);
        }

        return Proposal.Between(assignment.Plan, found);
    }

    private async Task<bool> LeaseAsync(string district, long revision, CancellationToken cancel)
    {
        string key = StoreKey.Of("lease", district);
        DateTimeOffset now = clock.GetUtcNow();
        Stored<Lease>? held = await documents.ReadAsync<Lease>(key, cancel);
        if (held?.Value is { } lease && lease.Revision == revision && lease.Until > now)
        {
            if (lease.Replica != replica || lease.Until > now + Term - (Renewal / 2))
            {
                return lease.Replica == replica;
            }
        }

        var renewed = new Lease(revision, replica, now + Term);
        return await documents.WriteAsync(key, held?.Version, renewed, cancel) is not null;
    }

    private sealed record Search(long Revision, Task<Proposal> Result, CancellationTokenSource Stop);

    private sealed record Lease(long Revision, string Replica, DateTimeOffset Until);
}
