namespace Hhc.Services.Router;

/// <summary>Gives each changed caseload its tours and clock times. It keeps nothing.</summary>
internal sealed class RouterService : IService
{
    public string Name => "router";

    public void Add(WebApplicationBuilder builder) => builder.Services
        .AddSingleton<CaseloadRouter>()
        .AddSingleton(new Queue(Queues.Router, concurrency: 4 * Environment.ProcessorCount)
            .On<CaseloadAssigned, CaseloadRouter>((router, caseload, cancel) => router.RouteAsync(caseload, cancel)));
}
