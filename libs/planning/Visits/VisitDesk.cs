using Hhc.Planning.Assignment;
using Hhc.Planning.Estimation;
using Hhc.Planning.Plans;
using Hhc.Planning.Travel;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Visits;

/// <summary>Where a person wants a visit. What is left out stays as it is, or is chosen where it cannot.</summary>
internal sealed record VisitMove(
    DateOnly? Date = null, string? Operator = null, double? Start = null, bool Force = false);

/// <summary>One way to make a visit.</summary>
/// <param name="Date">When.</param>
/// <param name="Operator">By whom.</param>
/// <param name="Start">In minutes after midnight.</param>
/// <param name="Cost">The travel and costs that it adds to the plan, in minutes of travel.</param>
/// <param name="AddedTravel">The travel alone.</param>
/// <param name="Breaks">The rules that it would break, each with whether a person may override it.</param>
internal sealed record Way(
    DateOnly Date, string Operator, double Start, double Cost, double AddedTravel,
    IReadOnlyList<(BrokenRule Broken, bool IsForceable)> Breaks)
{
    public bool IsPossible(bool force) => Breaks.All(each => force && each.IsForceable);
}

/// <summary>
/// What a person can do to one visit of a dated plan. Nothing is changed in place: each gives a new plan, with its
/// changes.
/// </summary>
/// <remarks>
/// Each throws <see cref="KeyNotFoundException"/> for an id that the plan lacks, and
/// <see cref="InvalidProblemException"/> with the field and the cause for what cannot be asked.
/// </remarks>
internal sealed class VisitDesk
{
    /// <summary>How many ways are checked in full for a list of options.</summary>
    private const int MostTried = 40;

    /// <summary>What another date is taken to cost when ways are ranked, in minutes of travel.</summary>
    private const double OtherDate = 240;

    private readonly Problem problem;
    private readonly TravelCorrection? correction;
    private readonly Draft draft;

    /// <param name="problem">It must be valid.</param>
    /// <param name="plan">A lawful dated plan of it.</param>
    /// <param name="now">The district's local time.</param>
    /// <param name="correction">What history adds to the map.</param>
    public VisitDesk(Problem problem, Plan plan, DateTime? now, TravelCorrection? correction)
    {
        this.problem = problem with { Horizon = plan.Horizon ?? problem.Horizon };
        this.correction = correction;
        draft = new Draft(new Roads(this.problem, correction), VisitIds.Aligned(this.problem, plan) with { Now = now });
    }

    /// <summary>
    /// Moves a visit, with those that are linked to it, and locks it there. The others of its new tour keep their times
    /// where they can, and else give way by as little as they must. The plan is null where the way is not possible.
    /// </summary>
    public (Way Way, Plan? Plan) Move(string id, VisitMove move)
    {
        Booked visit = Open(id);
        string op = move.Operator ?? visit.Tour?.Operator ?? Options(id, 1).SingleOrDefault()?.Operator
            ?? throw Refusal("operator", "Nobody has this visit, so say who is to make it.");
        DateOnly date = move.Date ?? visit.Date;
        Require(draft.Roads.Operators.ContainsKey(op), "operator", $"There is no operator {Wording.Quote(op)}.");
        Require(date >= problem.Horizon!.First && date <= problem.Horizon.Last, "date", "That date is not planned.");
        Require(move.Start is null or (>= 0 and <= Limits.ClockMinutes), "start", "That is no time of day.");
        Require(draft.ClockOf(date) <= (move.Start ?? Limits.DayMinutes),
            move.Start is null ? "date" : "start", "That time has passed.");
        Require(!draft.HasOther(visit, date), "date", "The same care has another visit on that date.");
        Trial best =
            draft.Splices(visit, date, op, move.Start).Take(4).Select(splice => new Trial(draft, visit, splice))
            .MinBy(trial => Rank(trial.Way, visit))!;
        return (best.Way, best.Way.IsPossible(move.Force) ? Finished(best.Result.Plan) : null);
    }

    /// <summary>
    /// The best ways to make a visit in its week: first those that break nothing, then those that a person may force.
    /// </summary>
    public IReadOnlyList<Way> Options(string id, int most)
    {
        Booked visit = Open(id);
        Patient patient = draft.Roads.Patients[visit.Patient];
        Need need = patient.Needs[visit.Need];
        int level = problem.Policy.LevelOf(patient, need);
        Operator[] able =
            [.. problem.Operators.Where(op => op.Skill >= level && op.IsQualifiedIn(need.Qualifications ?? []))];
        IEnumerable<Splice> splices =
            from date in problem.Horizon!.Dates
            where (need.Once || date.Monday() == visit.Date.Monday()) && !draft.HasOther(visit, date)
                && draft.ClockOf(date) < Limits.DayMinutes
                && !(date < patient.Starts || date > patient.Ends || date < need.Starts || date > need.Ends)
            from op in able
            where draft.Roads.Rota.ShiftsOf(op, PlanDay.Of(date)).Length > 0
                && (op.Id, date) != (visit.Tour?.Operator, visit.Date)
            from splice in draft.Splices(visit, date, op.Id, null).Take(1)
            select splice;
        return
        [
            .. splices.OrderBy(splice => splice.Rank + (splice.Date == visit.Date ? 0 : OtherDate)).Take(MostTried)
                .Select(splice => new Trial(draft, visit, splice).Way).Where(way => way.IsPossible(force: true))
                .OrderBy(way => Rank(way, visit)).Take(most),
        ];
    }

    /// <summary>Cancels a visit, with those that cannot be made without it. No other visit changes its time.</summary>
    public Plan Cancel(string id)
    {
        Booked visit = draft.Find(id);
        if (visit.IsCancelled)
        {
            return Finished(draft.Plan);
        }

        Booked[] gone = [.. draft.GroupOf(Open(id)).Where(other => draft.Needs(other, visit))];
        Plan plan = gone.Aggregate(draft, (left, one) => left.Without(one)).Plan;
        plan = Finished(plan with
        {
            Cancelled = [.. plan.Cancelled,
                .. gone.Select(one => new OrderedVisit(one.Patient, one.Need, one.Due) { Visit = one.Id })],
        });
        return PlanChecker.Check(problem, plan, null).IsLawful ? plan : Replanned(plan);
    }

    /// <summary>
    /// Takes back a cancellation or a lock. A visit that was moved to another date is due on its own again.
    /// </summary>
    public Plan Release(string id)
    {
        Booked visit = draft.Find(id);
        Require(!draft.HasBegun(visit), "status", "The visit has begun already.");
        Draft released = draft;
        foreach (Booked one in draft.GroupOf(visit).Where(one => one.IsCancelled || one.Stop?.Locked == true))
        {
            released = one.Stop is { Due: null } stop
                ? released.With(one, stop with { Locked = false, Forced = null })
                : released.Without(one).Missing(one);
        }

        return released == draft ? Finished(draft.Plan) : Replanned(released.Plan);
    }

    /// <summary>
    /// Lists a visit as missed whose time has passed though it has not begun, so that it can be moved.
    /// </summary>
    public Plan Reopen(string id) => draft.Find(id) is var visit && draft.HasBegun(visit)
        ? Finished(draft.Without(visit).Missing(visit).Plan)
        : draft.Plan;

    private static InvalidProblemException Refusal(string field, string message) => new([new Fault(field, message)]);

    private static void Require(bool holds, string field, string message)
    {
        if (!holds)
        {
            throw Refusal(field, message);
        }
    }

    private static (bool, int, double) Rank(Way way, Booked visit) =>
        (!way.IsPossible(force: true), way.Breaks.Count, way.Cost + (way.Date == visit.Date ? 0 : OtherDate));

    private Booked Open(string id)
    {
        Booked visit = draft.Find(id);
        Require(!visit.IsCancelled, "status", "The visit is cancelled. Release it first.");
        Require(!draft.HasBegun(visit), "status", "The visit has begun already.");
        return visit;
    }

    /// <summary>The plan with its figures, and its changes from the one that the desk was given.</summary>
    private Plan Finished(Plan plan)
    {
        IReadOnlyList<UnassignedPatient> unassigned = MissedNeed.Unassigned(plan.Missed, plan.Tours);
        Plan whole = PlanAssembly.Assemble(problem, plan.Tours, unassigned, correction, plan.Missed);
        plan = plan with { Tours = whole.Tours, Summary = whole.Summary, Unassigned = unassigned };
        return plan with { Changes = PlanDiff.Between(draft.Plan, plan) };
    }

    private Plan Replanned(Plan plan)
    {
        var options = new PlanOptions { Keep = plan, Now = plan.Now, Iterations = 1000, Threads = 1 };
        Plan next = new Safeguard(problem, correction, options, CancellationToken.None).Around(
            plan.Tours, eased => AssignmentStage.Run(problem, options, eased, CancellationToken.None));
        return next with { Changes = PlanDiff.Between(draft.Plan, next) };
    }
}
