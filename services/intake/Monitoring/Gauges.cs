using System.Diagnostics.Metrics;
using Hhc.Services.Intake.Outbox;

namespace Hhc.Services.Intake.Monitoring;

/// <summary>
/// The state of the districts as metrics. <c>/metrics</c> needs no key, so they are taken together, and none is named,
/// unless the settings ask for that.
/// </summary>
internal sealed class Gauges(
    Readings readings, Unsent unsent, IMeterFactory meters, IConfiguration settings, TimeProvider clock)
    : IHostedService
{
    private readonly Meter meter = meters.Create(Meters.Name);
    private readonly bool byDistrict = Settings.Choice(settings, "HHC_METRICS_BY_DISTRICT", "true", "false") == "true";

    public Task StartAsync(CancellationToken cancellationToken)
    {
        Meters.Admissions.Add(0);
        Meters.Plans.Add(0);
        meter.CreateObservableGauge(
            "hhc_outbox_backlog", () => unsent.Count, null, "Revisions that this process has yet to send.");
        Add(
            "hhc_revisions_behind",
            "Revisions that no published plan covers.",
            one => one.District.Revision - (one.District.PlanRevision ?? 0),
            Enumerable.Sum);
        Add(
            "hhc_plan_overdue_seconds",
            "How long the oldest unplanned change has waited, beyond what its district's rule allows.",
            one => Math.Max(0, (clock.GetUtcNow() - one.Due)?.TotalSeconds ?? 0),
            Highest);
        Add("hhc_unassigned_visits", "Visits a week left out.", one => one.Plan?.UnassignedVisits, Enumerable.Sum);
        Add("hhc_max_utilization_ratio", "The busiest operator's share.", one => one.Plan?.MaxUtilization, Highest);
        Add("hhc_travel_minutes", "Planned travel a week.", one => one.Plan?.Travel, Enumerable.Sum);
        Add("hhc_estimator_error_ratio", "Mean error of expected travel.", one => one.Error, Enumerable.Average);
        Add("hhc_map_error_ratio", "Mean error of the map's travel.", one => one.MapError, Enumerable.Average);
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    private static double? Highest(IEnumerable<double?> values) => values.Max() ?? 0;

    private void Add(
        string name, string description, Func<Reading, double?> figure, Func<IEnumerable<double?>, double?> together)
    {
        meter.CreateObservableGauge<double>(name, Observe, null, description);

        IEnumerable<Measurement<double>> Observe() => byDistrict
            ? readings.Now().Where(one => figure(one) is not null).Select(one =>
                new Measurement<double>(figure(one)!.Value, Meters.Label("district", one.District.Id)))
            : together(readings.Now().Select(figure)) is { } value ? [new Measurement<double>(value)] : [];
    }
}
