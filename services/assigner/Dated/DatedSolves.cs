using Hhc.Planning.Assignment;
using Hhc.Planning.Estimation;
using Hhc.Planning.Live;
using Hhc.Planning.Plans;
using Hhc.Planning.Travel;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Services.Assigner.Dated;

/// <summary>
/// The solves of a dated district at one moment. The past and what was told hold in all of them, and the short ones
/// give the same plan for the same input, so a preview is what happens.
/// </summary>
/// <param name="problem">Its horizon has its dates.</param>
/// <param name="correction">What history adds to the map.</param>
/// <param name="now">The district's local time.</param>
/// <param name="cancel">Gives up.</param>
internal sealed class DatedSolves(Problem problem, TravelCorrection? correction, DateTime now, CancellationToken cancel)
{
    private static readonly PlanOptions Short = new() { Iterations = 400, Threads = 1 };

    public Problem Problem => problem;

    public TravelCorrection? Correction => correction;

    public DateTime Now => now;

    /// <summary>Keeps the plan, and places what is due and has no place.</summary>
    public Plan Keep(Plan plan) => Keep(problem, plan);

    /// <summary>
    /// The same where only some patients are concerned, among the operators around them if that will do.
    /// </summary>
    public Plan Keep(Plan plan, HashSet<string> touched) =>
        (plan.Horizon == problem.Horizon ? Neighbourhood.Solve(problem, plan, touched, Keep) : null) ?? Keep(plan);

    /// <summary>The same on a new model. Days that it expects to run over are mended where nobody loses.</summary>
    public Plan Adopt(Plan plan) => Around(problem, plan, Short, mendsAll: true);

    /// <summary>Keeps the plan, and places what has no place in a search of any length.</summary>
    public Plan Load(Plan plan, PlanOptions options) => Around(problem, plan, options, mendsAll: false);

    public PlanSummary Figures(Plan plan) =>
        PlanAssembly.Assemble(problem, plan.Tours, plan.Unassigned, correction, plan.Missed).Summary!;

    /// <summary>
    /// Gives a part of a patient's care to the operator chosen, as their usual one. Otherwise it warns.
    /// </summary>
    public Plan Move(Plan plan, PatientMoved move)
    {
        if (problem.Patients.FirstOrDefault(one => one.Id == move.Patient) is not { } patient
            || CareParts.With(problem.Policy, patient, move.Need ?? 0) is not { } part)
        {
            return plan;
        }

        Weekday[] days = [.. move.Days.Select(Enum.Parse<Weekday>)];
        Plan? onDays =
            days.Length > 0 ? TryMove(plan, Deciding.Solves.OnDays(patient, days), part, move.Operator) : null;
        Plan? moved = onDays ?? TryMove(plan, patient, part, move.Operator);
        string misfit = $"Patient {Quote(patient.Id)} does not fit";
        string[] warning = moved is null ? [$"{misfit} the weeks of operator {Quote(move.Operator)}, as was asked."]
            : days.Length > 0 && onDays is null ? [$"{misfit} the days chosen, and is visited on others."]
            : [];
        return (moved ?? plan) with { Warnings = [.. plan.Warnings, .. warning] };
    }

    /// <summary>The plan with some of a patient's needs pinned to an operator; null where that loses a visit.</summary>
    public Plan? Pinned(Plan plan, Patient patient, int[] part, string to)
    {
        Patient pinned = patient with
        {
            Needs = [.. patient.Needs.Select((need, at) => part.Contains(at) ? need with { Operator = to } : need)],
        };
        Problem forced =
            problem with { Patients = [.. problem.Patients.Select(one => one.Id == patient.Id ? pinned : one)] };
        Plan moved = new DatedSolves(forced, correction, now, cancel).Keep(plan, [patient.Id]);

        // A pin does not yield on a day off, but this one is only for the search, and a colleague then comes.
        moved = moved.Missed.Any(visit => visit.Patient == patient.Id) ? Keep(moved, [patient.Id]) : moved;
        return PlanDiff.TakesVisits(plan, moved) || !Comes(moved, patient.Id, part, to) ? null : moved;
    }

    /// <summary>
    /// Lays a long search's plan over the current one. Patients whose visits have changed or begun since stay as they
    /// are. Null where the result is no better, or drops a visit.
    /// </summary>
    public Plan? Rebase(Plan current, Proposal proposal)
    {
        if (proposal.Plan.Horizon != current.Horizon)
        {
            return null;
        }

        Dictionary<string, string> basis = Proposal.BasisOf(current);
        HashSet<string> stay =
        [
            .. basis.Keys.Union(proposal.Basis.Keys)
                .Where(id => basis.GetValueOrDefault(id) != proposal.Basis.GetValueOrDefault(id)),
            .. Appointments.Differences(current, proposal.Plan)
                .Where(one => one.Before?.StartsBefore(now) == true || one.After?.StartsBefore(now) == true)
                .Select(one => (one.Before ?? one.After)!.Patient),
        ];
        Plan laid =
            proposal.Plan.Only(id => !stay.Contains(id)).With([.. Appointments.In(current.Only(stay.Contains))]);
        Plan rebased = Keep(laid with { Earlier = current.Earlier }) with { Method = proposal.Plan.Method };
        (PlanSummary after, PlanSummary before) = (Figures(rebased), Figures(current));
        return !Loses(current, rebased) && (after.UnassignedVisits < before.UnassignedVisits
            || (after.UnassignedVisits == before.UnassignedVisits && Deciding.Solves.CostsNoMore(after, before)))
                ? rebased
                : null;
    }

    private static bool Loses(Plan before, Plan after) =>
        Appointments.Differences(before, after)
            .Any(one => one.Before?.Stop is not null && one.After?.Missed is not null);

    /// <summary>Whether an operator makes some of these visits from now on.</summary>
    private bool Comes(Plan plan, string patient, int[] part, string op) =>
        Appointments.In(plan.Tours.Where(tour => tour.Operator == op))
            .Any(one => one.Patient == patient && part.Contains(one.Need) && !one.StartsBefore(now));

    /// <summary>Solves with the pin, and then once more by the real rules, which the pin must not loosen.</summary>
    private Plan? TryMove(Plan plan, Patient patient, int[] part, string to) =>
        Pinned(plan, patient, part, to) is { } pinned && Keep(pinned, [patient.Id]) is var moved
        && !PlanDiff.TakesVisits(plan, moved) && Comes(moved, patient.Id, part, to)
            ? moved
            : null;

    private Plan Keep(Problem rules, Plan plan)
    {
        using var solving = new Solving("assign");
        return Around(rules, plan, Short, mendsAll: false);
    }

    private Plan Around(Problem rules, Plan plan, PlanOptions options, bool mendsAll)
    {
        // Intake keeps the past visits of those who have left.
        HashSet<string> patients = [.. rules.Patients.Select(patient => patient.Id)];
        Plan? kept =
            plan is { Horizon: null, Tours: [] } ? null : DatedStage.KeptIn(rules, plan.Only(patients.Contains));
        options = options with { Keep = kept, Now = now };
        PlanOptions effort = options with { Iterations = Short.Iterations };
        Plan found = new Safeguard(rules, correction, effort, cancel) { MendsAll = mendsAll }
            .Around(kept?.Tours ?? [], eased => AssignmentStage.Run(rules, options, eased, cancel));
        cancel.ThrowIfCancellationRequested();
        return found with { Changes = null };
    }
}
