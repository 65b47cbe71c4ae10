namespace Hhc.Services.Intake.Load;

internal static class LimitsSetup
{
    private static readonly string[] Causes = ["rate", "sign-in", "overload", "unplanned", "store"];

    public static void AddLimits(this IServiceCollection services) =>
        services.AddSingleton<LoadLimits>().AddSingleton<Throttle>().AddSingleton<Backlogs>();

    /// <summary>Goes after the session is looked up, and before the key check, whose refusals count too.</summary>
    public static void UseThrottle(this WebApplication app)
    {
        app.Use(app.Services.GetRequiredService<Throttle>().PassAsync);

        // Prometheus sees the first refusal as a rise only if it has seen a zero.
        app.Lifetime.ApplicationStarted.Register(() =>
            Array.ForEach(Causes, cause => Meters.Refused.Add(0, Meters.Label("cause", cause))));
    }
}
