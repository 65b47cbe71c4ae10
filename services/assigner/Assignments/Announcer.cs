using Hhc.Planning.Travel;
using Hhc.Planning.Validation;

namespace Hhc.Services.Assigner.Assignments;

/// <summary>
/// Publishes a stored decision: to intake what it consists of, and to the router the caseloads that intake lacks.
/// One that is too large for one message goes straight to intake.
/// </summary>
internal sealed class Announcer(EventBus bus)
{
    private const int CaseloadsAtOnce = 64;
    private const string NoZone =
        "The district has no \"timeZone\", so the server's clock says what day and time it is.";

    /// <summary>
    /// A repeat is followed by another within seconds. If all stayed in the queue, routers that had been down for an
    /// hour would route each caseload hundreds of times.
    /// </summary>
    private static readonly TimeSpan LifeOfRepeat = TimeSpan.FromSeconds(15);

    public async Task AnnounceAsync(
        string district,
        Assignment assignment,
        IEnumerable<string> held,
        TravelCorrection? correction,
        bool isRepeat,
        CancellationToken cancel)
    {
        HashSet<string> known = [.. held];
        IEnumerable<string> changed =
            assignment.Caseloads.Where(one => !known.Contains(one.Value.Stamp)).Select(one => one.Key);
        var outlook = new Outlook(assignment.Planned(), correction, [.. assignment.Plan.Tours.Where(IsToCome)]);

        // The router would send back a caseload that fits only because what was learned gave way for it.
        bool areAllFinal = CareRules.TieTours(assignment.District.Problem);
        HashSet<string> strained = areAllFinal ? [] : outlook.Strained;

        // Routers have no store in which to join pieces, and the assigner's own tours are lawful.
        IEnumerable<DistrictEvent> events = isRepeat && !await bus.IsReadAsync(Queues.Router, cancel)
            ? []
            : Caseloads.Cut(district, assignment, changed, op => areAllFinal || strained.Contains(op), correction)
                .Select(one => bus.Fits(one.ToRouter) ? one.ToRouter : one.AsItIs);
        if (isRepeat)
        {
            // So that it is not always the same ones whose turn comes too late.
            events = events.Shuffle();
        }

        foreach (DistrictEvent[] some in events.Concat(Decided(district, assignment, outlook)).Chunk(CaseloadsAtOnce))
        {
            await bus.PublishAsync(some, cancel, isRepeat ? LifeOfRepeat : null);
        }

        bool IsToCome(Tour tour) => !(tour.Date?.ToDateTime(TimeOnly.MinValue) < assignment.Plan.Now?.Date);
    }

    private static IEnumerable<DistrictEvent> Decided(string district, Assignment assignment, Outlook outlook)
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
                [
                    .. fallback,
                    .. assignment.District.Problem is { Horizon: not null, TimeZone: null } ? [NoZone] : (string[])[],
                    .. assignment.Plan.Warnings,
                    .. outlook.Warnings,
                    .. ProblemWarnings.Find(assignment.Planned()),
                ],
            }),
            Model = assignment.Model,
            Replanning = assignment.Replan?.Revision <= assignment.DecidedRevision,
            Fallback = assignment.Fallback,
        };
    }
}
