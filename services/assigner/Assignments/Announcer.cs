using Hhc.Planning.Travel;
using Hhc.Planning.Validation;

namespace Hhc.Services.Assigner.Assignments;

/// <summary>
/// Publishes a stored decision: to intake what it consists of, and to the router the caseloads that intake lacks.
/// Those that are final go straight to intake.
/// </summary>
internal sealed class Announcer(EventBus bus)
{
    private const int CaseloadsAtOnce = 64;

    public async Task AnnounceAsync(
        string district,
        Assignment assignment,
        IEnumerable<string> held,
        TravelCorrection? correction,
        CancellationToken cancel)
    {
        HashSet<string> known = [.. held];
        IEnumerable<string> changed =
            assignment.Caseloads.Where(one => !known.Contains(one.Value.Stamp)).Select(one => one.Key);
        IEnumerable<DistrictEvent> events = CareRules.NeedVisitSearch(assignment.District.Problem)
            ? Caseloads.Final(district, assignment, changed)
            : Caseloads.Cut(district, assignment, changed, correction);
        foreach (DistrictEvent[] some in events.Concat(Decided(district, assignment)).Chunk(CaseloadsAtOnce))
        {
            await bus.PublishAsync(some, cancel);
        }
    }

    private static IEnumerable<DistrictEvent> Decided(string district, Assignment assignment)
    {
        string[] fallback = !assignment.Fallback ? [] : assignment.Model > 0
            ? ["The estimator did not answer, so this plan uses the last model of travel that it gave."]
            : ["The estimator did not answer, so this plan uses plain travel times."];
        yield return new AssignmentDecided
        {
            District = district,
            Decision = assignment.Decision,
            Revision = assignment.DecidedRevision,
            Caseloads = assignment.Caseloads.ToDictionary(one => one.Key, one => one.Value.Stamp),
            Outline = Payload.Of(assignment.Plan with
            {
                Tours = [],
                Summary = null,
                Changes = null,
                Warnings =
                    [.. fallback, .. assignment.Plan.Warnings, .. ProblemWarnings.Find(assignment.District.Problem)],
            }),
            Model = assignment.Model,
            Replanning = assignment.Replan?.Revision <= assignment.DecidedRevision,
            Fallback = assignment.Fallback,
        };
    }
}
