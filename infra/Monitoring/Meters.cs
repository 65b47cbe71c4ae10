using System.Diagnostics.Metrics;

namespace Hhc.Infra.Monitoring;

/// <summary>
/// What the services count and time. An instrument bears its Prometheus name, so that OTLP gives the same one.
/// </summary>
internal static class Meters
{
    public const string Name = "Hhc";

    private static readonly Meter Meter = new(Name);

    private static readonly InstrumentAdvice<double> Seconds = new()
    {
        HistogramBucketBoundaries =
            [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300, 900, 3600, 14400],
    };

    public static Counter<long> Admissions { get; } = Count("hhc_admissions_total", "Patients admitted.");

    public static Counter<long> Plans { get; } = Count("hhc_plans_published_total", "Plans published.");

    public static Counter<long> Fallbacks { get; } =
        Count("hhc_estimator_fallbacks_total", "Times that the assigner went on without the estimator's model.");

    public static Counter<long> FailedMessages { get; } =
        Count("hhc_failed_messages_total", "Messages given up on after their retries.");

    public static Counter<long> Refused { get; } =
        Count("hhc_refused_requests_total", "Requests turned away by a limit on load, or because the store failed.");

    public static Counter<long> Defects { get; } =
        Count("hhc_defects_total", "Work on a district that failed for another reason than an outage.");

    public static Counter<long> WebhookFailures { get; } =
        Count("hhc_webhook_failures_total", "Webhook messages that were not taken, by what became of them.");

    public static Histogram<double> AdmissionToPlan { get; } =
        Time("hhc_admission_to_plan_seconds", "From accepting an admission to publishing a plan that covers it.");

    public static Histogram<double> Solves { get; } = Time("hhc_solve_seconds", "Time of one solve, by stage.");

    public static KeyValuePair<string, object?> Label(string name, string value) => new(name, value);

    private static Counter<long> Count(string name, string description) =>
        Meter.CreateCounter<long>(name, null, description);

    private static Histogram<double> Time(string name, string description) =>
        Meter.CreateHistogram(name, "s", description, null, Seconds);
}
