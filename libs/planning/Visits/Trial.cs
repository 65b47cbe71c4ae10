using Hhc.Planning.Checking;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Visits;

/// <summary>
/// One way to move a visit, as the checker sees it. Only the operators concerned are checked, before and after, so it
/// takes no longer in a large district; what is broken in both comes from cutting them out.
/// </summary>
internal sealed class Trial
{
    private readonly Draft before;
    private readonly HashSet<string> moved = [];
    private readonly HashSet<string> operators;
    private readonly Problem problem;

    public Trial(Draft draft, Booked visit, Splice splice)
    {
        before = draft;
        List<Splice> splices = [splice];
        Draft after = Put(draft, visit, splice);
        foreach (Booked linked in draft.GroupOf(visit)
            .Where(other => other.Id != visit.Id && other.Stop is not null && !draft.HasBegun(other)))
        {
            double start = linked.Stop!.Start + splice.Stop.Start - visit.Stop?.Start ?? linked.Stop.Start;
            if (start != linked.Stop.Start || splice.Date != linked.Date)
            {
                splices.Add(after.Splices(linked, splice.Date, linked.Tour!.Operator, start).First());
                after = Put(after, linked, splices[^1]);
            }
        }

        HashSet<string> met = [.. splices.SelectMany(each => each.Stops).Select(stop => stop.Patient)];
        operators =
        [
            .. splices.Select(each => each.Tour.Operator),
            .. draft.Plan.Tours.Where(tour => tour.Stops.Any(stop =>
                stop.Patient == visit.Patient
                    || (tour.Date == splice.Date && met.Contains(stop.Patient)))).Select(tour => tour.Operator),
        ];
        met.UnionWith(draft.Plan.Tours.Where(tour => operators.Contains(tour.Operator))
            .SelectMany(tour => tour.Stops).Select(stop => stop.Patient));
        problem = draft.Roads.Problem with { Patients = [.. met.Select(id => draft.Roads.Patients[id])] };

        CheckResult was = Check(before);
        CheckResult plain = Check(after);
        BrokenRule[] broken = New(was, plain);
        string[] forced = [.. broken.Select(rule => rule.Rule).Where(Forcing.Allows).Distinct()];
        Result = forced.Length == 0 ? after : moved.Select(after.Find).Aggregate(
            after, (forcing, one) => forcing.With(one, one.Stop! with { Forced = forced }));
        BrokenRule[] left = forced.Length == 0 ? broken : New(was, Check(Result));
        double travel = plain.Figures.Travel - was.Figures.Travel;
        Way = new Way(
            splice.Date, splice.Tour.Operator, splice.Stop.Start,
            travel + plain.Figures.Cost - was.Figures.Cost, travel,
            [
                .. broken.Select(rule => (rule, !left.Any(other => KeyOf(other) == KeyOf(rule)))),
                .. splices.SelectMany(each => each.Untold, (each, stop) => (Untold(each, stop), true)),
            ]);
    }

    public Way Way { get; }

    /// <summary>With the rules that may be overridden noted on the visit.</summary>
    public Draft Result { get; }

    private static (string, string?, string?, DateOnly?) KeyOf(BrokenRule rule) =>
        (rule.Rule, rule.Operator, rule.Patient, rule.Date);

    private static BrokenRule[] New(CheckResult was, CheckResult now) =>
        [.. now.BrokenRules.Where(rule => rule.Rule != Rules.Coverage).ExceptBy(was.BrokenRules.Select(KeyOf), KeyOf)];

    private static BrokenRule Untold(Splice splice, Stop stop) => new(
        Rules.Told,
        $"Patient {Wording.Quote(stop.Patient)} has been told another time, "
        + $"and would be visited at {Wording.Clock(stop.Start)}.")
    {
        Operator = splice.Tour.Operator,
        Patient = stop.Patient,
        Date = splice.Date,
        Day = splice.Date.Weekday(),
    };

    private Draft Put(Draft draft, Booked visit, Splice splice)
    {
        moved.Add(visit.Id);
        return draft.Without(visit).With(splice.Tour, splice.Stops);
    }

    private CheckResult Check(Draft draft)
    {
        HashSet<string> patients = [.. problem.Patients.Select(patient => patient.Id)];
        Plan plan = draft.Plan;
        return PlanChecker.Check(
            problem,
            plan with
            {
                Summary = null,
                Tours = [.. plan.Tours.Where(tour => operators.Contains(tour.Operator))],
                Unassigned = [],
                Missed = [.. plan.Missed.Where(visit => patients.Contains(visit.Patient))],
                Cancelled = [.. plan.Cancelled.Where(visit => patients.Contains(visit.Patient))],
                Earlier = [.. plan.Earlier.Where(visit => patients.Contains(visit.Patient))],
            },
            null);
    }
}
