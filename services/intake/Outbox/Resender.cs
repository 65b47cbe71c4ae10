using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.History;
using Hhc.Services.Intake.Plans;

namespace Hhc.Services.Intake.Outbox;

/// <summary>Gives the assigner what it lacks, up to everything where its store is empty.</summary>
internal sealed class Resender(
    DistrictReader reader,
    ChangeLog log,
    LearningShelf learning,
    Relay relay,
    Reminders reminders,
    Resends resends,
    Signals signals,
    EventBus bus)
{
    public async Task AnswerAsync(EditsRequested request, CancellationToken cancel)
    {
        if (await reader.FindAsync(request.District, cancel) is not { } view)
        {
            return;
        }

        long after = request.After ?? 0;
        IReadOnlyList<RevisionSpan>? missing = request.Missing;
        if (view.Plan is { } plan && (request.After is null || after < await log.FloorAsync(view.Id, cancel)))
        {
            await resends.SendAsync(view.Id, typeof(DistrictRestated), async () =>
                await log.AtAsync(view.Id, plan.Revision, cancel) is { } district
                    ? await bus.PublishAsync(Restate(district, plan) with { District = view.Id }, cancel)
                    : 0);
            (after, missing) = (plan.Revision, null);
        }

        foreach (RevisionSpan span in missing ?? [new RevisionSpan(after + 1, view.Revision)])
        {
            relay.SendAgain(view.Id, Math.Max(span.First, after + 1), Math.Min(span.Last, view.Revision));
        }
    }

    /// <summary>Keeps what the estimator has learned. A model that has shifted is now owed a plan.</summary>
    public async Task NoteAsync(ModelUpdated updated, CancellationToken cancel)
    {
        await learning.KeepAsync(updated, cancel);
        signals.Raise(updated.District);
        reminders.Watch(updated.District);
    }

    private static DistrictRestated Restate(District district, PublishedPlan plan) => new(
        Payload.Of(district.State with { Problem = Nameless.Of(district.State.Problem) }),
        Payload.Of(plan.Plan with { Changes = null }),
        new AssignmentDecided
        {
            Decision = plan.Decision,
            Revision = plan.Revision,
            Caseloads = plan.Caseloads,
            Outline = Payload.Of(new Plan { Tours = [] }),
            Model = plan.Model,
            Replanning = plan.Replanning,
            Fallback = plan.Fallback,
        },
        plan.Replanning ? district.LastReplan : null);
}
