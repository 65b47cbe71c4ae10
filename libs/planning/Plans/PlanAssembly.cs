using Hhc.Planning.Engine;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Plans;

/// <summary>Puts tours that carry their own figures together into a plan with a summary.</summary>
internal static class PlanAssembly
{
    /// <summary>
    /// Tours come out in the problem's order of operators and days. Without a correction, nothing is learned.
    /// </summary>
    public static Plan Assemble(
        Problem problem,
        IEnumerable<Tour> tours,
        IReadOnlyList<UnassignedPatient> unassigned,
        TravelCorrection? correction,
        IReadOnlyList<MissedVisit>? missed = null)
    {
        ILookup<string, Tour> byOperator = tours.Where(tour => tour.Stops.Count > 0)
            .Select(new WaitingTimes(problem, correction).Stated).ToLookup(tour => tour.Operator);
        List<Weekday> days = [.. problem.Days];
        Dictionary<string, Patient> patients = problem.Patients.ToDictionary(patient => patient.Id);
        bool whole = problem.Policy.Serve == ServePolicy.Patient;
        missed = AllMissed(problem, missed ?? [], unassigned);
        var visits = VisitFigures.Of(problem, byOperator, patients);
        Figures map = Measure(problem, byOperator, visits.Cost, tour => tour.Travel ?? 0);
        Figures expected =
            correction is null ? map : Measure(problem, byOperator, visits.Cost, tour => tour.ExpectedTravel ?? 0);
        return new Plan
        {
            Tours = [.. problem.Operators.SelectMany(op => byOperator[op.Id].OrderBy(tour => days.IndexOf(tour.Day)))],
            Unassigned = unassigned,
            Missed = missed,
            Summary = new PlanSummary
            {
                Travel = map.Travel,
                MaxUtilization = map.MaxUtilization,
                Imbalance = map.Imbalance,
                Overtime = map.Overtime,
                Objective = map.Objective,
                ExpectedTravel = expected.Travel,
                ExpectedMaxUtilization = expected.MaxUtilization,
                ExpectedImbalance = expected.Imbalance,
                ExpectedOvertime = expected.Overtime,
                ExpectedObjective = expected.Objective,
                Waiting = visits.Waiting,
                Visits = visits.Count,
                UnassignedVisits = whole ? unassigned.Sum(each => patients[each.Patient].Visits) : missed.Count,
                OverskilledVisits = visits.Overskilled,
                Lateness = visits.Lateness,
                MaxLateness = visits.MaxLateness,
                UnpreferredVisits = visits.Unpreferred,
                ExternalVisits = visits.External,
                Cost = map.Cost,
            },
        };
    }

    /// <summary>
    /// What <see cref="Plan.Missed"/> holds. An unassigned patient with no visit listed misses them all, for the same
    /// reason.
    /// </summary>
    public static IReadOnlyList<MissedVisit> AllMissed(
        Problem problem, IReadOnlyList<MissedVisit> missed, IReadOnlyList<UnassignedPatient> unassigned)
    {
        IEnumerable<MissedVisit> unlisted =
            from left in unassigned.ExceptBy(missed.Select(visit => visit.Patient), left => left.Patient)
            join patient in problem.Patients on left.Patient equals patient.Id
            from need in patient.Needs.Index()
            from visit in Enumerable.Range(0, need.Item.Visits)
            select new MissedVisit(left.Patient, need.Index, left.Reason, left.Detail);
        return problem.Policy.Serve == ServePolicy.Patient ? [] : [.. missed, .. unlisted];
    }

    private static Figures Measure(
        Problem problem, ILookup<string, Tour> byOperator, double cost, Func<Tour, double> travelOf)
    {
        double travel = 0;
        double overtime = 0;
        double strain = 0;
        double boughtCare = 0;
        List<double> utilizations = [];
        foreach (Operator op in problem.Operators)
        {
            double weekly = 0;
            foreach (Tour tour in byOperator[op.Id])
            {
                double workload = (tour.Workload ?? 0) - (tour.Travel ?? 0) + travelOf(tour);
                travel += travelOf(tour);
                weekly += workload;
                strain += problem.WeeklyCapacity(op) > 0 ? op.Capacity * Tariff.Strain(workload / op.Capacity) : 0;
                boughtCare += op.IsExternal ? workload - travelOf(tour) : 0;
                double over = workload - op.Capacity > 1e-6 ? workload - op.Capacity : 0;
                overtime += over;
                cost += op.Overtime > 0 ? over * problem.Policy.Costs.Overtime : 0;
            }

            if (problem.WeeklyCapacity(op) is var capacity and > 0)
            {
                utilizations.Add(weekly / capacity);
            }
        }

        double highest = utilizations.DefaultIfEmpty().Max();
        double staffed = Math.Max(double.Epsilon, problem.Operators.Sum(problem.WeeklyCapacity));
        double objective = problem.Policy.Objective switch
        {
            Objective.Travel => travel + cost,
            Objective.Balance => highest + (problem.Gamma() * cost),
            Objective.Fair => (strain / staffed)
                + (problem.Gamma() * (travel + cost + boughtCare)),
            _ => highest + (problem.Gamma() * (travel + cost)),
        };
        return new Figures(travel, highest, highest - utilizations.DefaultIfEmpty().Min(), overtime, cost, objective);
    }

    private sealed record Figures(
        double Travel, double MaxUtilization, double Imbalance, double Overtime, double Cost, double Objective);
}
