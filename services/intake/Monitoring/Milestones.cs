using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Plans;

namespace Hhc.Services.Intake.Monitoring;

/// <summary>Counts, times and logs the two ends of a change: its acceptance, and the plan that covers it.</summary>
internal sealed partial class Milestones(ChangeLog log, ILogger<Milestones> logger)
{
    public void Accepted(string district, Change change)
    {
        Meters.Admissions.Add(change.Edits.Count(edit => edit is PatientAdmitted));
        LogAccepted(logger, district, change.Revision);
    }

    /// <summary>The times come from the log, since another process may have accepted the admissions.</summary>
    public async Task PublishedAsync(string district, long plannedBefore, PublishedPlan plan, CancellationToken cancel)
    {
        Meters.Plans.Add(1);
        LogPublished(logger, district, plan.Version, plan.Revision);

        // The first revision defines the district: it is large, and admits nobody.
        long after = Math.Max(plannedBefore, 1);
        while (after < plan.Revision && Meters.AdmissionToPlan.Enabled
            && await log.AtAsync(district, plan.Revision, cancel) is { State.Replan.When: var rule }
            && await log.ReadAsync(district, after, cancel) is [.., var last] page)
        {
            foreach (Edit edit in page.SelectMany(change => change.Edits))
            {
                if (edit is PatientAdmitted && edit.Revision <= plan.Revision)
                {
                    Meters.AdmissionToPlan.Record(
                        Math.Max(0, (plan.PublishedAt - edit.At).TotalSeconds), Meters.Label("when", rule));
                }
            }

            after = last.Revision;
        }
    }

    [LoggerMessage(LogLevel.Information, "District {District} is at revision {Revision}.")]
    private static partial void LogAccepted(ILogger logger, string district, long revision);

    [LoggerMessage(LogLevel.Information, "District {District} has plan {Version}, which covers revision {Revision}.")]
    private static partial void LogPublished(ILogger logger, string district, long version, long revision);
}
