using System.Text.Json;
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
        Plan? routed;
        await cores.WaitAsync(cancel);
        try
        {
            routed = Route(caseload, given, cancel);
        }
        finally
        {
            cores.Release();
        }

        JsonElement? tours = routed is null ? null : Payload.Of(routed);

        // The assigner hears first, so that its next admission starts from the days that are about to be published.
        if (routed is null || !Visits(routed).SequenceEqual(Visits(given)))
        {
            var returned = new CaseloadReturned(caseload.Operator, caseload.Stamp, tours);
            await bus.PublishAsync(returned with { District = caseload.District }, cancel);
        }

        if (tours is { } fitted)
        {
            var answer = new CaseloadRouted(caseload.Operator, caseload.Stamp, fitted);
            await bus.PublishAsync(answer with { District = caseload.District }, cancel);
        }
    }

    public void Dispose() => cores.Dispose();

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
}
