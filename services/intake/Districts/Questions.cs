using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Outbox;
using Hhc.Services.Intake.Visits;

namespace Hhc.Services.Intake.Districts;

/// <summary>Asks the assigner about a dated district. Intake works none of this out itself.</summary>
internal sealed class Questions(EventBus bus, VisitLog log)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    /// <summary>What some edits would do, and the revision that this rests on.</summary>
    /// <exception cref="Refusal">The assigner has not caught up with the district.</exception>
    public async Task<(long Revision, Effect Effect)> EffectAsync(
        DistrictView view, IEnumerable<Edit> edits, CancellationToken cancel)
    {
        Edit?[] all = [.. edits.Select(Nameless.Of), await log.NotedAsync(view, cancel)];
        var question = new ChangeAsked(view.Revision, Payload.Of(all.OfType<Edit>())) { District = view.Id };
        ChangeGiven given = await bus.AskAsync<ChangeAsked, ChangeGiven>(question, Patience, cancel);
        return (given.Revision, given.Effect?.As<Effect>() ?? throw Behind());
    }

    /// <inheritdoc cref="EffectAsync" path="/exception"/>
    public async Task<WaysGiven> WaysAsync(
        DistrictView view, IReadOnlyList<string> visits, int most, CancellationToken cancel)
    {
        var question = new WaysAsked(view.Revision, visits, most) { District = view.Id };
        WaysGiven given = await bus.AskAsync<WaysAsked, WaysGiven>(question, Patience, cancel);
        return given.Revision > 0 ? given : throw Behind();
    }

    private static Refusal Behind() => Refusal.Later("The plan has not caught up with the district yet.");
}
