namespace Hhc.Services.Router;

/// <summary>Orders and times each changed tour, and times it again as check-ins arrive. It keeps nothing.</summary>
internal sealed class RouterService : IService
{
    public string Name => "router";

    public void Add(WebApplicationBuilder builder) => builder.Services
        .AddSingleton<CaseloadRouter>()
        .AddSingleton(new Queue(Queues.Router, concurrency: 4 * Environment.ProcessorCount)
            .On<CaseloadAssigned, CaseloadRouter>((router, caseload, cancel) => router.RouteAsync(caseload, cancel))
            .On<ToursAssigned, CaseloadRouter>((router, tours, cancel) => router.RouteAsync(tours, cancel))
            .Answer<RetimingAsked, CaseloadRouter, RetimingGiven>((router, asked, cancel) =>
                router.RetimeAsync(asked, cancel)));
}
