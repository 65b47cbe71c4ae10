using Hhc.Planning.Live;
using Hhc.Planning.Validation;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;
using Microsoft.Extensions.Primitives;

namespace Hhc.Services.Intake.Visits;

/// <summary>What an edit of one visit does, or would do.</summary>
/// <param name="Way">Where a visit that is moved goes, and at what cost.</param>
/// <param name="Breaks">The rules that stand in the way.</param>
internal sealed record VisitOutcome(
    long Revision, bool Possible, IReadOnlyList<Breach> Breaks, IReadOnlyList<PlanChange> Changes, Way? Way = null);

/// <summary>
/// Changes single visits. The assigner is asked first, so an edit that cannot be made is never logged.
/// </summary>
internal sealed class VisitWriter(
    DistrictReader districts, DistrictWriter writer, VisitReader visits, Questions questions)
{
    /// <summary>
    /// How often to ask again where the district has moved on. The assigner judges once more in any case.
    /// </summary>
    private const int Attempts = 3;

    private static readonly TimeSpan ForPlan = TimeSpan.FromSeconds(2);

    /// <param name="id">The district.</param>
    /// <param name="caller">Who changes it.</param>
    /// <param name="edit">The change.</param>
    /// <param name="isDryRun">Whether only to say what it would do.</param>
    /// <param name="cancel">Gives up.</param>
    /// <param name="ifMatch">The request's If-Match, if it has one.</param>
    /// <exception cref="Refusal">There is no such visit, or the edit cannot be made and this is no dry run.</exception>
    public async Task<VisitOutcome> ChangeAsync(
        string id, Caller caller, VisitEdit edit, bool isDryRun, CancellationToken cancel,
        StringValues ifMatch = default)
    {
        for (int attempt = 1; ; attempt++)
        {
            // A colleague's change shows in the tag only once it is planned.
            bool isConditional = ifMatch.Count > 0;
            DistrictView view = await districts.PlannedAsync(
                id, one => !isConditional || one.Plan?.Revision == one.Revision, ForPlan, cancel);
            Visit visit = await visits.RequireAsync(view, edit.Visit, cancel);
            if (isConditional)
            {
                Precondition.RequireMatch(ifMatch, "visit", visit.Tag());
            }

            if (edit is VisitMoved { Operator: { } to } && view.District.FindOperator(to) is null)
            {
                throw new Refusal(400, "operator", $"No operator has the id {Wording.Quote(to)}."
                    + Spelling.Hint(to, view.Problem.Operators.Select(op => op.Id)));
            }

            edit = edit with { Patient = visit.Patient };
            (long asked, Effect effect) = Obstacle(view, visit) is { } obstacle
                ? (view.Revision, new Effect(default, []) { Breaks = [new Breach("status", obstacle, false)] })
                : await questions.EffectAsync(view, [edit], cancel);
            var outcome = new VisitOutcome(asked, effect.Breaks.Count == 0, effect.Breaks, effect.Changes, effect.Way);
            if (isDryRun || (outcome.Possible && !effect.ChangesPlan))
            {
                return outcome;
            }

            if (!outcome.Possible)
            {
                throw new Refusal(
                    ErrorType.BreaksRules, [.. effect.Breaks.Select(one => new FieldError(one.Rule, Told(one)))]);
            }

            // What was left to the planner is logged as it was shown.
            Edit settled = edit is VisitMoved move && effect.Way is { } way
                ? move with { Date = way.Date, Operator = way.Operator, Start = way.Start }
                : edit;
            (bool isWritten, long seen) = (false, isConditional ? view.Revision : asked);
            long revision = await writer.WriteAsync(
                id,
                caller,
                district => (isWritten = district.State.Revision == seen || attempt == Attempts) ? [settled] : [],
                cancel);
            if (isWritten)
            {
                await districts.PlannedAsync(id, one => one.Plan?.Revision >= revision, ForPlan, cancel);
                return outcome with { Revision = revision };
            }
        }
    }

    private static string Told(Breach breach) =>
        breach.Forceable ? $"{breach.Message} Add \"force\": true to override this." : breach.Message;

    private static string? Obstacle(DistrictView view, Visit visit) =>
        visit.Arrived is not null || visit.Left is not null ? "The visit has a check-in, and so stays as it is."
        : Appointments.Find(view.Plan!.Plan, visit.Id) is null ? "The visit has left the plan, and is only a record."
        : null;
}
