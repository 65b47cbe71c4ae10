using Hhc.Planning.Engine;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Assignment;

/// <summary>Giving one patient's care to another operator.</summary>
/// <param name="Patient">The patient's id.</param>
/// <param name="From">Who usually comes now.</param>
/// <param name="To">Who would.</param>
/// <param name="Days">On which weekdays.</param>
internal sealed record Handover(string Patient, string From, string To, IReadOnlyList<Weekday> Days);

/// <summary>Finds the single handovers that would do a plan most good, with nobody else's days changed.</summary>
internal static class Handovers
{
    /// <summary>
    /// The point of the cooling whose soft maximum they are ranked by, so that the second busiest counts too.
    /// </summary>
    private const double Cooled = 0.5;

    // Who is tried for each patient: the operators of so many neighbours, and so many of the least busy.
    private const int Neighbours = 12;
    private const int LeastBusy = 3;

    /// <summary>Each patient's best, the most promising first. Only those are listed that lower the cost.</summary>
    public static IEnumerable<Handover> Rank(Problem problem, Plan plan, DateTime? now, TravelCorrection? correction)
    {
        Snapshot snapshot = problem.Horizon is null
            ? new StartingPoint(plan.Tours, Freedom.All).Load(new Model(problem, correction))
            : new DatedStage(problem, new PlanOptions { Keep = plan, Now = now }, correction).Load();
        Model model = snapshot.Model;
        Worker worker =
            new Worker(model, new Prices(model, problem.Policy.Objective)).Load(snapshot, Part.Whole(snapshot), 1);
        worker.Meter.Reprice(Cooled);
        worker.Placer.Reset(Effort.Thorough with { Everyone = false });
        int[] idle = [.. model.Operators.Where(op => op.TotalCapacity > 0).Select(op => op.Index)
            .OrderBy(op => snapshot.Utilizations[op])];
        List<(double Gain, Handover Handover)> found = [];
        foreach (PatientTerms patient in worker.Solution.Patients.Select(patient => model.Patients[patient]))
        {
            int from = UsualOf(worker.Solution, patient);
            IEnumerable<int> others =
                model.Neighbours.Of(patient.Index).Take(Neighbours).Select(other => snapshot.OperatorOf[other])
                .Concat(idle.Where(op => model.Operators[op].MayServe(patient)).Take(LeastBusy)).Distinct()
                .Where(op => from >= 0 && op >= 0 && op != from && model.Operators[op].MayServe(patient));
            found.AddRange(others.Select(to => Try(worker, patient, from, to)).Where(one => one.Gain > 0)
                .OrderByDescending(one => one.Gain).Take(1));
        }

        return found.OrderByDescending(one => one.Gain).Select(one => one.Handover);
    }

    /// <summary>Nobody for a patient whose first need has no one operator to hand it over.</summary>
    private static int UsualOf(Solution solution, PatientTerms patient)
    {
        Role role = patient.Roles[0];
        return role.IsLoose && patient.Visits > 1 ? Model.Nobody
            : patient.HasCourses ? solution.Ledger.UsualOf(role, out _)
            : solution.DaysOf(role.Needs[0]) is not 0 and int days
                ? solution.TourOf(role.Needs[0], int.TrailingZeroCount(days))!.Operator
            : Model.Nobody;
    }

    private static (double Gain, Handover Handover) Try(Worker worker, PatientTerms patient, int from, int to)
    {
        (Solution solution, Meter meter) = (worker.Solution, worker.Meter);
        Model model = solution.Model;
        (Mark mark, double before) = (solution.Mark(), meter.PlainCost + meter.BalanceCost);
        solution.Remove(patient);
        bool fits = solution.Settle() && worker.Placer.Place(patient, asked: new Wish(to)) && solution.Settle()
            && solution.Sums.IsLawful && solution.Sums.Missed <= mark.Sums.Missed && UsualOf(solution, patient) == to;
        double gain = fits ? before - meter.PlainCost - meter.BalanceCost : 0;
        ulong days = patient.Needs.Aggregate(0UL, (all, need) => all | solution.FreeOf(need));
        solution.RollBack(mark);
        IReadOnlyList<Operator> staff = model.Problem.Operators;
        return (gain, new Handover(
            model.Problem.Patients[patient.Index].Id, staff[from].Id, staff[to].Id,
            [.. Patterns.Pattern.DaysIn(model.Timeline.WeekdaysOf(days))]));
    }
}
