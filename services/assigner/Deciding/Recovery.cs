using System.Collections.Concurrent;
using Hhc.Services.Assigner.Assignments;
using Hhc.Services.Assigner.Estimation;

namespace Hhc.Services.Assigner.Deciding;

/// <summary>
/// Mends what was lost: asks intake for missing edits or the whole district, and announces decisions again.
/// </summary>
internal sealed class Recovery(
    AssignmentStore assignments, TravelModels models, Announcer announcer, EventBus bus, TimeProvider clock)
{
    private const int MostSpans = 200;

    private readonly ConcurrentDictionary<string, PlanAwaited> reminders = new();
    private readonly ConcurrentDictionary<string, Backoff> gaps = new();
    private readonly ConcurrentDictionary<string, Backoff> asked = new();

    public void Note(PlanAwaited reminder) => reminders[reminder.District] = reminder;

    public PlanAwaited? Take(string district) => reminders.TryRemove(district, out PlanAwaited? reminder)
        ? reminder
        : null;

    /// <summary>
    /// A reminder that came during a district's first search is answered by that search's own decision.
    /// </summary>
    public void Announced(string district, bool isFull)
    {
        if (isFull)
        {
            reminders.TryRemove(district, out _);
        }
    }

    public Task RequestAsync(string district, long? after, CancellationToken cancel) =>
        bus.PublishAsync(new EditsRequested(after) { District = district }, cancel);

    /// <summary>
    /// False where the assignment is behind the published plan, so that nothing may be decided from it.
    /// </summary>
    public async Task<bool> MendAsync(
        string district,
        Assignment last,
        Backlog backlog,
        PlanAwaited? reminder,
        Action<TimeSpan> wakeIn,
        CancellationToken cancel)
    {
        if (reminder is not null && IsBehind(last, reminder.Decision, reminder.PlanRevision, reminder.Stamps))
        {
            await RequestAsync(district, null, cancel);
            return false;
        }

        long reached = last.District.Revision + backlog.Revisions.Count;
        if (IsStuck(district, backlog, reached, wakeIn) | (reminder?.Revision > reached && MayAsk(district, reached)))
        {
            var request = new EditsRequested(reached == 0 ? null : reached)
            {
                District = district,
                Missing = [.. Missing(reached, backlog.HeldBack, reminder?.Revision ?? 0).Take(MostSpans)],
            };
            await bus.PublishAsync(request, cancel);
        }

        if (reminder?.Decision < last.Decision)
        {
            TravelModel model = await models.CurrentAsync(district, last.Model, cancel);
            await announcer.RepeatAsync(
                district, last, reminder.Stamps, model.CorrectionFor(last.District.Problem), cancel);
        }

        return true;
    }

    /// <summary>Carries on from the published plan, so that everyone keeps their operator.</summary>
    public async Task RestateAsync(DistrictRestated restated, CancellationToken cancel)
    {
        AssignmentDecided decided = restated.Decided;
        var assignment = new Assignment
        {
            District = restated.State.As<DistrictState>(),
            Plan = restated.Plan.As<Plan>() with { Warnings = [] },
            Decision = decided.Decision,
            DecidedRevision = decided.Revision,
            Caseloads = decided.Caseloads.ToDictionary(one => one.Key, one => new Caseload(one.Value)),
            Model = decided.Model,
            Fallback = decided.Fallback,
            Replan = restated.Replan,
        };

        Loaded loaded;
        do
        {
            loaded = await assignments.LoadAsync(restated.District, cancel);
        }
        while (IsBehind(loaded.Assignment, decided.Decision, decided.Revision, decided.Caseloads.Values)
            && !await assignments.SaveAsync(restated.District, loaded, assignment, cancel));
    }

    /// <summary>
    /// A store that lost its last writes may also hold another decision under the published one's number.
    /// </summary>
    private static bool IsBehind(Assignment last, long decision, long revision, IEnumerable<string> stamps) =>
        last.Decision < decision || last.DecidedRevision < revision
        || (last.Decision == decision && !last.Caseloads.Values.Select(one => one.Stamp).ToHashSet().SetEquals(stamps));

    /// <summary>
    /// Only what is not here. What is sent again joins the end of the queue, so asking for a whole backlog because of
    /// one gap would lengthen the queue faster than it drains.
    /// </summary>
    private static IEnumerable<RevisionSpan> Missing(long reached, IReadOnlyList<long> heldBack, long sent)
    {
        // The next revision is not whole, even if some of its parts are here.
        long first = reached + 1;
        foreach (long held in heldBack.Where(revision => revision > reached + 1))
        {
            if (held > first)
            {
                yield return new RevisionSpan(first, held - 1);
            }

            first = held + 1;
        }

        if (Math.Max(sent, reached + 1) is var last && last >= first)
        {
            yield return new RevisionSpan(first, last);
        }
    }

    /// <summary>An outage leaves many reminders in the queue, and one request answers them all.</summary>
    private bool MayAsk(string district, long reached) =>
        asked.GetOrAdd(district, _ => new Backoff(clock, TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(4)))
            .IsNewOrDue(reached);

    /// <summary>Messages overtake each other all the time, so only a gap that stays open is a loss.</summary>
    private bool IsStuck(string district, Backlog backlog, long reached, Action<TimeSpan> wakeIn)
    {
        if (!backlog.HasGap)
        {
            gaps.TryRemove(district, out _);
            return false;
        }

        Backoff gap =
            gaps.GetOrAdd(district, _ => new Backoff(clock, TimeSpan.FromMilliseconds(500), TimeSpan.FromSeconds(10)));
        bool stuck = gap.IsDue(reached);
        wakeIn(gap.Wait);
        return stuck;
    }
}
