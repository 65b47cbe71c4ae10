namespace Hhc.Infra.Hosting;

/// <summary>One of the four services. It is wired the same way alone in a process as beside the others.</summary>
internal interface IService
{
    string Name { get; }

    /// <summary>Where its HTTP listens unless told otherwise; null for any free port on loopback.</summary>
    string? DefaultUrl => null;

    void Add(WebApplicationBuilder builder);

    void Map(WebApplication app)
    {
    }

    /// <summary>Lines for whoever started it, printed once it listens.</summary>
    IEnumerable<string> Greeting(IServiceProvider services) => [];
}

internal static class Registration
{
    /// <summary>Adds a background worker that others can also ask for.</summary>
    public static IServiceCollection AddWorker<T>(this IServiceCollection services)
        where T : class, IHostedService =>
        services.AddSingleton<T>().AddHostedService(provider => provider.GetRequiredService<T>());
}
