using Hhc.Planning.Live;
using Hhc.Planning.Travel;
using Hhc.Planning.Validation;
using Hhc.Services.Assigner.Assignments;
using Hhc.Services.Assigner.Dated;
using Hhc.Services.Assigner.Estimation;

namespace Hhc.Services.Assigner.Deciding;

/// <summary>
/// Folds all that has happened to a district since its last decision into the next one. It stores nothing.
/// </summary>
internal sealed class Decision(
    Assignment last, IReadOnlyList<Edit> edits, IEnumerable<CaseloadReturned> returned, TimeProvider clock)
{
    private const string NoBetter = "The replan found no better week that keeps everyone in care.";

    private readonly List<CaseloadReturned> current =
        [.. returned.Where(one => last.Caseloads.GetValueOrDefault(one.Operator)?.Stamp == one.Stamp)];

    /// <summary>What the next assignment's caseloads are to be routed with.</summary>
    public TravelCorrection? Correction { get; private set; }

    /// <summary>
    /// What is odd about the next district. It takes as long to find as an admission, so it goes beside it.
    /// </summary>
    public Task<IReadOnlyList<string>>? Warnings { get; private set; }

    /// <summary>Whether an edit leaves no room that was not there before.</summary>
    public static bool TakesRoomOnly(Edit edit, Problem before) =>
        edit is PatientAdmitted or HistoryChanged or AbsenceEdit or ReplanRequested
        || (edit is PlacesChanged { Removed: [] } rows && before.Travel is MatrixTravel matrix
            && !rows.Set.IntersectBy(matrix.Places, legs => legs.Place).Any());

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
            && DatedChange.Meant(edits).All(edit => edit is ReplanRequested))
        {
            return edits.Count == 0 ? before : before with { District = district, Replan = replan };
        }

        Problem problem = district.Problem;
        Correction = model.CorrectionFor(problem);

        // A first model with too few tours to plan by leaves every tour as it is.
        if (before.Model == 0 && Correction is null)
        {
            before = before with { Model = model.Version };
        }

        Assignment after = before with
        {
            District = district,
            Decision = before.Decision + 1,
            DecidedRevision = district.Revision,
            Model = model.Version,
            Fallback = model.Fallback,
            Replan = replan,
        };
        return problem.Horizon is null
            ? await OnWeekAsync(before, after, proposal, refused, searches, cancel)
            : await OnDatesAsync(before, after, proposal, searches, cancel);
    }

    /// <summary>The last week of a district that gives up its horizon has its usual operators and days.</summary>
    private static Plan AsWeek(Plan plan) => plan.Horizon is not { } horizon ? plan : new Plan
    {
        Tours =
        [
            .. plan.Tours.Where(tour => tour.Date > horizon.Last.AddDays(-7)).Select(tour => tour.Unstated() with
            {
                Date = null,
                Stops = [.. tour.Stops.Select(stop => new Stop(stop.Patient, stop.Need, stop.Start))],
            }),
        ],
    };

    private async Task<Assignment> OnWeekAsync(
        Assignment before,
        Assignment after,
        Proposal? proposal,
        Dictionary<string, int> refused,
        Searches searches,
        CancellationToken cancel)
    {
        Problem problem = after.District.Problem;
        Warnings = Task.Run(() => ProblemWarnings.Find(problem), cancel);
        var solves = new Solves(problem, Correction, cancel);
        bool isLoad = Searches.IsLoad(edits);
        HashSet<string> newcomers =
            [.. edits.OfType<PatientAdmitted>().Select(one => one.Patient.GetProperty("id").GetString()!)];
        Plan week =
            isLoad ? await searches.LoadAsync(problem, AsWeek(before.Plan), Correction, cancel)
            : refused.Count > 0 ? solves.Squeeze(before.Plan, refused)
            : after.Model != before.Model ? solves.Adopt(before.Plan)
            : ReferenceEquals(problem, before.District.Problem) ? before.Plan with { Warnings = [] }
            : edits.All(edit => TakesRoomOnly(edit, before.District.Problem)) ? solves.Admit(before.Plan, newcomers)
            : solves.Keep(before.Plan);
        bool moveDays = isLoad && before.Plan.Tours.Count == 0 && !edits.Any(edit => edit is PatientMoved);
        if (proposal is not null && before.Replan is { } asked)
        {
            Plan? rebased = proposal.Plan.Horizon is null ? solves.Rebase(week, proposal, asked.Reassign) : null;
            moveDays = rebased is not null && asked.Proposal is null && edits.Count == 0;
            week = rebased ?? week with { Warnings = [NoBetter] };
        }

        after = after with { Plan = edits.OfType<PatientMoved>().Aggregate(week, solves.Move), Reversals = null };
        return after with { Caseloads = Caseloads.Stamp(before, after, moveDays, refused) };
    }

    private async Task<Assignment> OnDatesAsync(
        Assignment before, Assignment after, Proposal? proposal, Searches searches, CancellationToken cancel)
    {
        DateTime now = LocalTime.For(clock, before, after.District.Problem, edits);
        var solves = new DatedSolves(after.District.Problem.At(now), Correction, now, cancel);
        Warnings = Task.Run(() => ProblemWarnings.Find(solves.Problem), cancel);
        var change = new DatedChange(before, edits, solves);
        Plan plan =
            await change.MakeAsync(Searches.IsLoad(edits) ? kept => searches.LoadAsync(solves, kept, cancel) : null);
        if (proposal is not null && before.Replan is not null)
        {
            plan = await change.SparingAsync(plan, kept =>
                Task.FromResult(solves.Rebase(kept, proposal) ?? kept with { Warnings = [NoBetter] }));
        }

        if (after.Model != before.Model)
        {
            plan = await change.SparingAsync(plan, kept => Task.FromResult(solves.Adopt(kept)));
        }

        // What a person was shown, or chose, is published as it is.
        bool mayReorder = proposal is null && !edits.Any(DatedChange.StandsAlone);
        return Caseloads.StampDates(
            before,
            after with { Plan = plan, Reversals = change.Reversals is [] ? null : change.Reversals }, mayReorder);
    }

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
        return last with
        {
            Plan = last.Plan with { Tours = [.. tours] },
            Caseloads = last.Caseloads.ToDictionary(
                one => one.Key,
                one => routed.ContainsKey(one.Key) ? one.Value with { MoveDays = false, Free = null } : one.Value),
        };
    }
}
