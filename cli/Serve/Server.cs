using Hhc.Infra.Hosting;
using Hhc.Services.Assigner;
using Hhc.Services.Estimator;
using Hhc.Services.Intake;
using Hhc.Services.Router;

namespace Hhc.Cli.Serve;

/// <summary>Hosts the services in this process.</summary>
internal static class Server
{
    public static IReadOnlyList<IService> All =>
        [new IntakeService(), new EstimatorService(), new AssignerService(), new RouterService()];

    public static Task<int> RunAsync(string[] only, string? urls, bool demo, CancellationToken cancel)
    {
        List<IService> services = [.. All.Where(service => only.Length == 0 || only.Contains(service.Name))];
        if (demo && !services.OfType<IntakeService>().Any())
        {
            throw new RefusalException("--demo feeds intake, so it cannot go with an --only that leaves intake out.");
        }

        return ServiceHost.RunAsync(
            services, urls is null ? [] : [$"--urls={urls}"], demo ? Demo.RunAsync : null, cancel);
    }
}
