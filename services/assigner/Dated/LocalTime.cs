using Hhc.Exchange.Exports;
using Hhc.Services.Assigner.Assignments;

namespace Hhc.Services.Assigner.Dated;

/// <summary>The local time that a dated district is planned at: a whole minute, which never goes back.</summary>
internal static class LocalTime
{
    /// <summary>
    /// What a person was shown is planned as of then, and all else as of now. In the hour that a change of the clocks
    /// repeats, time stands still.
    /// </summary>
    public static DateTime For(TimeProvider clock, Assignment last, Problem problem, IReadOnlyList<Edit> edits)
    {
        DateTimeOffset accepted = edits.Count > 0 ? edits[^1].At : default;
        DateTimeOffset instant = accepted > clock.GetUtcNow() || edits.Any(edit => edit is VisitEdit { Revision: > 0 })
            ? accepted
            : clock.GetUtcNow();
        DateTime local = edits.OfType<PreviewApplied>().FirstOrDefault()?.AsOf
            ?? clock.LocalIn(problem.TimeZone, instant == default ? clock.GetUtcNow() : instant);
        local = local.Date.AddMinutes(Math.Ceiling(local.TimeOfDay.TotalMinutes));
        return problem.TimeZone == last.District.Problem.TimeZone && last.Plan.Now > local
            ? last.Plan.Now.Value
            : local;
    }

    /// <summary>The problem with the dates that its horizon has then.</summary>
    public static Problem At(this Problem problem, DateTime now) =>
        problem with { Horizon = problem.Horizon!.On(DateOnly.FromDateTime(now)) };
}
