using Hhc.Exchange.Exports;
using Hhc.Planning.Ahead;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Files;
using Hhc.Services.Intake.Outbox;

namespace Hhc.Services.Intake.Ahead;

/// <summary>A district today and in a scenario.</summary>
/// <param name="Revision">The revision that both rest on.</param>
/// <param name="Reassigned">How many patients would have another operator than today.</param>
internal sealed record Compared(long Revision, Outcome Today, Outcome Scenario, int Reassigned);

/// <summary>Checks a scenario, and asks the assigner to compare it with today. Nothing is stored.</summary>
internal sealed class Scenarios(EventBus bus, LiveRoads roads, LiveMap map, DistrictSize size, TimeProvider clock)
{
    private static readonly TimeSpan Overhead = TimeSpan.FromSeconds(30);

    /// <exception cref="Refusal">The district would not be valid, or the assigner cannot answer now.</exception>
    public async Task<Compared> CompareAsync(
        DistrictView view, Scenario scenario, double seconds, int seed, CancellationToken cancel)
    {
        Problem today = view.Problem;
        DateOnly date = clock.TodayIn(today.TimeZone);
        scenario = scenario with
        {
            Operators = [.. scenario.Operators.Select(op => map.Locate(op, today))],
            Patients = [.. scenario.Patients.Select(patient => map.Locate(patient, today))],
        };
        Problem changed = scenario.ApplyTo(today, today.Horizon is null ? null : date, seed);
        size.Require(today, changed);
        (changed, PlacesChanged? places) = await roads.ExtendAsync(today, changed, null, cancel);
        IEnumerable<Edit?> edits = scenario.Policy is null
            ? [.. FirstStored.Complete(ProblemEdits.Between(today, changed, clock), today, date), places]
            : [new DistrictDefined(Payload.Of(FirstStored.Complete(changed, today, date)), view.Replan)];
        var question = new ComparisonAsked(
            view.Revision, Payload.Of(edits.OfType<Edit>().Select(Nameless.Of)), scenario.Reassign, seconds, seed);
        ComparisonGiven given = await bus.AskAsync<ComparisonAsked, ComparisonGiven>(
            question with { District = view.Id }, TimeSpan.FromSeconds(seconds) + Overhead, cancel);
        return given.Comparison?.As<Comparison>() is { } both
            ? new Compared(given.Revision, both.Today, both.Scenario, both.Reassigned)
            : throw Refusal.Later(given.Revision == 0
                ? "The plan has not caught up with the district yet."
                : "Other previews are searching.");
    }
}
