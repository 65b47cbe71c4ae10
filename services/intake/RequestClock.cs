namespace Hhc.Services.Intake;

internal static class RequestClock
{
    /// <summary>The service's clock, for code that has a request in hand.</summary>
    public static TimeProvider Clock(this HttpContext context) =>
        context.RequestServices.GetRequiredService<TimeProvider>();
}
