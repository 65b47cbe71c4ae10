using Hhc.Planning.Plans;
using Hhc.Planning.Travel;
using Hhc.Services.Assigner.Assignments;
using Hhc.Services.Assigner.Estimation;

namespace Hhc.Services.Assigner.Deciding;

/// <summary>
/// Folds all that has happened to a district since its last decision into the next one. It stores nothing.
/// </summary>
internal sealed class Decision(Assignment last, IReadOnlyList<Edit> edits, IEnumerable<CaseloadReturned> returned)
{
    private readonly List<CaseloadReturned> current =
        [.. returned.Where(one => last.Caseloads.GetValueOrDefault(one.Operator)?.Stamp == one.Stamp)];

    /// <summary>What the next assignment's caseloads are to be routed with.</summary>
    public TravelCorrection? Correction { get; private set; }

    /// <summary>
    /// The next assignment: the same object where nothing is new, and the same number where no plan is due.
    /// </summary>
    /// <param name="model">The travel model to plan on.</param>
    /// <param name="proposal">The result of the last assignment's replan, if it has one now.</param>
    /// <param name="searches">Where a district's load of patients is placed.</param>
    /// <param name="cancel">Gives the decision up.</param>
    public async Task<Assignment> MakeAsync(
        TravelModel model, Proposal? proposal, Searches searches, CancellationToken cancel)
    {
        Assignment before = WithRoutersTours();
        Dictionary<string, int> refused = current.Where(one => one.Tours is null)
            .ToDictionary(one => one.Operator, one => last.Caseloads[one.Operator].Refusals + 1);
        DistrictState district = before.After(edits);
        ReplanRequested? replan =
            edits.OfType<ReplanRequested>().LastOrDefault() ?? (proposal is null ? before.Replan : null);
        bool shifted = model.Version != before.Model;
        if (!shifted && proposal is null && refused.Count == 0 && !(before.Fallback && !model.Fallback)
            && edits.All(edit => edit is ReplanRequested))
        {
            return edits.Count == 0 ? before : before with { District = district, Replan = replan };
        }

        Problem problem = district.Problem;
        Correction = model.CorrectionFor(problem);

        // A first model with too few tours to plan by leaves every tour as it is.
        if (before.Model == 0 && Correction is null)
        {
            (before, shifted) = (before with { Model = model.Version }, false);
        }

        var solves = new Solves(problem, Correction, cancel);
        bool isLoad = Searches.IsLoad(edits);
        Plan week =
            isLoad ? await searches.LoadAsync(problem, before.Plan, Correction, cancel)
            : refused.Count > 0 ? solves.Squeeze(before.Plan, refused)
            : shifted ? solves.Adopt(before.Plan)
            : ReferenceEquals(problem, before.District.Problem) ? before.Plan with { Warnings = [] }
            : edits.All(edit => TakesRoomOnly(edit, before.District.Problem)) ? solves.Admit(before.Plan)
            : solves.Keep(before.Plan);
        bool moveDays = isLoad && before.Plan.Tours.Count == 0 && !edits.Any(edit => edit is PatientMoved);
        if (proposal is not null && before.Replan is { } asked)
        {
            Plan? rebased = solves.Rebase(week, proposal, asked.Reassign);
            moveDays = rebased is not null && asked.Proposal is null && edits.Count == 0;
            week = rebased ?? week with { Warnings = ["The replan found no better week that keeps everyone in care."] };
        }

        Assignment after = before with
        {
            District = district,
            Plan = edits.OfType<PatientMoved>().Aggregate(week, solves.Move),
            Decision = before.Decision + 1,
            DecidedRevision = district.Revision,
            Model = model.Version,
            Fallback = model.Fallback,
            Replan = replan,
        };
        return after with { Caseloads = Caseloads.Stamp(before, after, moveDays, refused) };
    }

    private static bool TakesRoomOnly(Edit edit, Problem before) =>
        edit is PatientAdmitted or HistoryChanged or AbsenceEdit or ReplanRequested
        || (edit is PlacesChanged { Removed: [] } rows && before.Travel is MatrixTravel matrix
            && !rows.Set.IntersectBy(matrix.Places, legs => legs.Place).Any());

    /// <summary>Takes over the days and orders that the router chose, which are the ones published.</summary>
    private Assignment WithRoutersTours()
    {
        Dictionary<string, Plan> routed =
            current.Where(one => one.Tours is not null)
                .ToDictionary(one => one.Operator, one => one.Tours!.Value.As<Plan>());
        if (routed.Count == 0)
        {
            return last;
        }

        IEnumerable<Tour> tours = last.Plan.Tours.Where(tour => !routed.ContainsKey(tour.Operator))
            .Concat(routed.Values.SelectMany(plan => plan.Tours));
        Plan assembled = PlanAssembly.Assemble(last.District.Problem, tours, last.Plan.Unassigned, null);
        return last with
        {
            Plan = last.Plan with { Tours = assembled.Tours },
            Caseloads = last.Caseloads.ToDictionary(
                one => one.Key, one => routed.ContainsKey(one.Key) ? one.Value with { MoveDays = false } : one.Value),
        };
    }
}
