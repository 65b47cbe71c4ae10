using Hhc.Services.Assigner.Assignments;
using Hhc.Services.Assigner.Dated;
using Hhc.Services.Assigner.Deciding;
using Hhc.Services.Assigner.Estimation;

namespace Hhc.Services.Assigner.Questions;

/// <summary>The state of a district that a question is answered from.</summary>
internal sealed class Present(
    AssignmentStore assignments, Inbox inbox, Recovery recovery, TravelModels models, TimeProvider clock)
{
    /// <summary>The machine's own clock: this waits for another thread, and not for a time of day.</summary>
    private static readonly TimeProvider Machine = TimeProvider.System;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(7);
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(5);

    /// <summary>
    /// The district as of a revision or later; null where that does not come in time. Changes that wait for their
    /// batch are planned for the answer alone, so that their room is not offered twice.
    /// </summary>
    public async Task<(Assignment Assignment, TravelModel Model)?> AtAsync(
        string id, long revision, CancellationToken cancel)
    {
        if (await WaitAsync(id, revision, IsQuick, cancel) is not var (last, waiting))
        {
            return null;
        }

        TravelModel model = await models.CurrentAsync(id, last.Model, cancel);
        Assignment now = last with { District = last.After(waiting) };
        Problem problem = now.District.Problem;
        if (ReferenceEquals(problem, last.District.Problem))
        {
            return (now, model);
        }

        Plan plan = problem.Horizon is null
            ? new Solves(problem, model.CorrectionFor(problem), cancel).Keep(last.Plan)
            : await new DatedChange(last, waiting, SolvesOf(now, model, [], cancel)).MakeAsync();
        return (now with { Plan = plan }, model);

        static bool IsQuick(Assignment last, List<Edit> waiting) => !Searches.IsLoad(waiting)
            && (last.District.Problem.Horizon is null || !waiting.Any(DatedChange.StandsAlone));
    }

    /// <summary>The same for a question that brings its own plan.</summary>
    public async Task<Problem?> ProblemAtAsync(string id, long revision, CancellationToken cancel) =>
        await WaitAsync(id, revision, (_, _) => true, cancel) is var (last, waiting)
            ? last.After(waiting).Problem
            : null;

    /// <summary>The solves of a dated district as it is now.</summary>
    public DatedSolves SolvesOf(
        Assignment assignment, TravelModel model, IReadOnlyList<Edit> edits, CancellationToken cancel)
    {
        Problem problem = assignment.District.Problem;
        DateTime now = LocalTime.For(clock, assignment, problem, edits);
        return new DatedSolves(problem.At(now), model.CorrectionFor(problem), now, cancel);
    }

    private async Task<(Assignment, List<Edit>)?> WaitAsync(
        string id, long revision, Func<Assignment, List<Edit>, bool> willDo, CancellationToken cancel)
    {
        long end = Machine.Milliseconds() + (long)Patience.TotalMilliseconds;
        for (int look = 0; Machine.Milliseconds() < end; look++)
        {
            Assignment last = (await assignments.LoadAsync(id, cancel)).Assignment;
            List<Edit> waiting = last.District.Revision >= revision
                ? []
                :
                [
                    .. (await inbox.BacklogAsync(id, last.District.Revision, cancel)).Revisions
                        .SelectMany(parts => parts).Select(one => one.Edit),
                ];
            if (last.Decision > 0 && (waiting.LastOrDefault()?.Revision ?? last.District.Revision) >= revision
                && willDo(last, waiting))
            {
                return (last, waiting);
            }

            if (look == 1 && last.Decision == 0 && waiting.Count == 0)
            {
                await recovery.RequestAsync(id, null, cancel);
            }

            await Task.Delay(Poll * Math.Min(look + 1, 20), Machine, cancel);
        }

        return null;
    }
}
