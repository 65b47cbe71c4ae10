using Hhc.Planning.Live;
using Hhc.Planning.Plans;
using Hhc.Planning.Routing;
using Hhc.Planning.Travel;

namespace Hhc.Services.Router;

/// <summary>Runs the second stage on one caseload. The same message always gets the same answer.</summary>
internal sealed class CaseloadRouter(EventBus bus) : IDisposable
{
    /// <summary>
    /// Few, since a plan waits for its slowest caseload and the assigner has searched these days already.
    /// </summary>
    private const int Steps = 400;

    /// <summary>More solves at once would only cost memory. Other messages are waiting for the broker.</summary>
    private readonly SemaphoreSlim cores = new(Environment.ProcessorCount);

    public async Task RouteAsync(CaseloadAssigned caseload, CancellationToken cancel)
    {
        Plan given = caseload.Tours.As<Plan>();
        Plan? routed = await OnCoreAsync(() => Route(caseload, given, cancel), cancel);
        await AnswerAsync(
            caseload.District,
            new CaseloadReturned(caseload.Operator, caseload.Stamp, routed is null ? null : Payload.Of(routed)),
            isAsGiven: routed is not null && Visits(routed).SequenceEqual(Visits(given)),
            cancel);
    }

    /// <summary>Orders the tours that are free. The others' times have been told, or depend on other tours.</summary>
    public async Task RouteAsync(ToursAssigned caseload, CancellationToken cancel)
    {
        Plan? routed = caseload.Free.Count == 0 ? null : await OnCoreAsync(() => Reorder(caseload, cancel), cancel);
        await AnswerAsync(
            caseload.District,
            new CaseloadReturned(
                caseload.Operator, caseload.Stamp, routed is null ? caseload.Tours : Payload.Of(routed)),
            isAsGiven: routed is null,
            cancel);
    }

    public Task<RetimingGiven> RetimeAsync(RetimingAsked asked, CancellationToken cancel) => OnCoreAsync(
        () =>
        {
            using var solving = new Solving("retime");
            var day = new Retiming(
                [.. asked.Tours.As<Plan>().Tours.Zip(asked.Problems.As<Problem[]>())],
                asked.Stays.As<Dictionary<string, Stay>>(),
                asked.Now);
            return new RetimingGiven(day.Starts());
        },
        cancel);

    public void Dispose() => cores.Dispose();

    /// <summary>Null where every tour is in its best order already.</summary>
    private static Plan? Reorder(ToursAssigned caseload, CancellationToken cancel)
    {
        using var solving = new Solving("route");
        Problem problem = caseload.Problem!.Value.As<Problem>();
        TravelCorrection? correction = caseload.Correction?.As<TravelCorrection?>();
        IReadOnlyList<Tour> given = caseload.Tours.As<Plan>().Tours;
        Tour[] tours =
        [
            .. given.Select((tour, at) =>
                caseload.Free.Contains(at) ? Reordering.Best(problem, tour, correction, cancel) : tour),
        ];
        cancel.ThrowIfCancellationRequested();
        return tours.SequenceEqual(given) ? null : new Plan { Tours = tours };
    }

    private static Plan? Route(CaseloadAssigned caseload, Plan given, CancellationToken cancel)
    {
        using var solving = new Solving("route");
        Problem problem = caseload.Problem.As<Problem>();
        TravelCorrection? correction = caseload.Correction?.As<TravelCorrection?>();
        IReadOnlyList<Tour>? tours = RoutingStage.Run(
            problem,
            given.Tours,
            new RoutingOptions { MoveDays = caseload.MoveDays, StepsPerOperator = Steps },
            correction,
            cancel);
        cancel.ThrowIfCancellationRequested();
        var waits = new WaitingTimes(problem, correction);
        return tours is null ? null : new Plan { Tours = [.. tours.Select(waits.Stated)] };
    }

    private static IEnumerable<(Weekday, string, int)> Visits(Plan plan) =>
        plan.Tours.OrderBy(tour => tour.Day)
            .SelectMany(tour => tour.Stops.Select(stop => (tour.Day, stop.Patient, stop.Need)));

    private async Task<T> OnCoreAsync<T>(Func<T> solve, CancellationToken cancel)
    {
        await cores.WaitAsync(cancel);
        try
        {
            return solve();
        }
        finally
        {
            cores.Release();
        }
    }

    private async Task AnswerAsync(string district, CaseloadReturned result, bool isAsGiven, CancellationToken cancel)
    {
        // The assigner hears first, so that its next admission starts from the days that are about to be published.
        if (!isAsGiven)
        {
            await bus.PublishAsync(result with { District = district }, cancel);
        }

        if (result.Tours is { } fitted)
        {
            await bus.PublishAsync(
                new CaseloadRouted(result.Operator, result.Stamp, fitted) { District = district }, cancel);
        }
    }
}
