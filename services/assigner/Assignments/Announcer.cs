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

    /// <param name="district">The district.</param>
    /// <param name="assignment">The decision.</param>
    /// <param name="held">The stamps that need not be sent.</param>
    /// <param name="correction">What history adds to the map.</param>
    /// <param name="warnings">Those of its problem.</param>
    /// <param name="cancel">Gives up.</param>
    public Task AnnounceAsync(
        string district,
        Assignment assignment,
        IEnumerable<string> held,
        TravelCorrection? correction,
        IReadOnlyList<string> warnings,
        CancellationToken cancel) =>
            SendAsync(district, assignment, held, correction, warnings, isRepeat: false, cancel);

    /// <summary>The same for a decision that may have been lost.</summary>
    public Task RepeatAsync(
        string district, Assignment assignment, IEnumerable<string> held, TravelCorrection? correction,
        CancellationToken cancel) =>
        SendAsync(
            district, assignment, held, correction, ProblemWarnings.Find(assignment.Planned()), isRepeat: true, cancel);

    private async Task SendAsync(
        string district,
        Assignment assignment,
        IEnumerable<string> held,
        TravelCorrection? correction,
        IReadOnlyList<string> warnings,
        bool isRepeat,
        CancellationToken cancel)
    {
        HashSet<string> known = [.. held];
        IEnumerable<string> changed =
            assignment.Caseloads.Where(one => !known.Contains(one.Value.Stamp)).Select(one => one.Key);
        var outlook = new Outlook(
            assignment.Planned(), correction, correction is null ? [] : [.. assignment.Plan.Tours.Where(IsToCome)]);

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

        events = events.Concat(Decided(district, assignment, outlook, warnings));
        foreach (DistrictEvent[] some in events.Chunk(CaseloadsAtOnce))
        {
            await bus.PublishAsync(some, cancel, isRepeat ? LifeOfRepeat : null);
        }

        bool IsToCome(Tour tour) => !(tour.Date?.ToDateTime(TimeOnly.MinValue) < assignment.Plan.Now?.Date);
    }

    private static IEnumerable<DistrictEvent> Decided(
        string district, Assignment assignment, Outlook outlook, IReadOnlyList<string> warnings)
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
                    .. warnings,
                ],
            }),
            Model = assignment.Model,
            Replanning = assignment.Replan?.Revision <= assignment.DecidedRevision,
            Fallback = assignment.Fallback,
        };
    }
}
