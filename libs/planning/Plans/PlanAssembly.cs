using Hhc.Planning.Engine;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Plans;

/// <summary>Puts tours that carry their own figures together into a plan with a summary.</summary>
internal static class PlanAssembly
{
    /// <summary>
    /// Tours come out in the problem's order of operators, then by day and shift. Without a correction, nothing is
    /// learned. A horizon must have its dates.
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
        var rota = new Rota(problem);
        (Operator, double)[] staff = [.. problem.Operators.Select(op => (op, rota.CapacityOf(op)))];
        Dictionary<string, Patient> patients = problem.Patients.ToDictionary(patient => patient.Id);
        bool whole = !ListsMissed(problem);
        missed = AllMissed(problem, missed ?? [], unassigned);
        var visits = VisitFigures.Of(problem, byOperator, patients);
        double cost = visits.Cost
            + ShiftCosts.Of(problem, rota, byOperator,
                unassigned.Select(left => patients.GetValueOrDefault(left.Patient)).OfType<Patient>());
        Figures map = Measure(problem, staff, byOperator, cost, tour => tour.Travel ?? 0);
        Figures expected = correction is null
            ? map
            : Measure(problem, staff, byOperator, cost, tour => tour.ExpectedTravel ?? 0);
        return new Plan
        {
            Horizon = problem.Horizon,
            Tours = [.. problem.Operators.SelectMany(op => InOrder(problem, op, byOperator[op.Id]))],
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
                NewFaces = visits.NewFaces,
                NewDays = visits.NewDays,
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
    /// What <see cref="Plan.Missed"/> holds. In a standing week, an unassigned patient with no visit listed misses them
    /// all, for the same reason.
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
        return problem.Horizon is not null ? missed : ListsMissed(problem) ? [.. missed, .. unlisted] : [];
    }

    private static bool ListsMissed(Problem problem) =>
        problem.Horizon is not null || problem.Policy.Serve != ServePolicy.Patient;

    private static IEnumerable<Tour> InOrder(Problem problem, Operator op, IEnumerable<Tour> tours) => tours
        .OrderBy(tour => tour.Date?.DayNumber ?? problem.Days.TakeWhile(day => day != tour.Day).Count())
        .ThenBy(tour => Rota.ShiftOf(op, tour.Shift)?.Hours.From ?? tour.Stops[0].Start);

    private static Figures Measure(
        Problem problem,
        (Operator Operator, double Capacity)[] staff,
        ILookup<string, Tour> byOperator,
        double cost,
        Func<Tour, double> travelOf)
    {
        double travel = 0;
        double overtime = 0;
        double strain = 0;
        double boughtCare = 0;
        List<double> utilizations = [];
        foreach ((Operator op, double capacity) in staff)
        {
            double worked = 0;
            foreach (Tour tour in byOperator[op.Id])
            {
                double workload = (tour.Workload ?? 0) - (tour.Travel ?? 0) + travelOf(tour);
                travel += travelOf(tour);
                worked += workload;
                boughtCare += op.IsExternal ? workload - travelOf(tour) : 0;

                // A past tour may be of a shift that the problem no longer has.
                if (Rota.ShiftOf(op, tour.Shift)?.Capacity is not { } room)
                {
                    continue;
                }

                strain += capacity > 0 ? room * Tariff.Strain(workload / room) : 0;
                double over = workload - room > 1e-6 ? workload - room : 0;
                overtime += over;
                cost += op.Overtime > 0 ? over * problem.Policy.Costs.Overtime : 0;
            }

            if (capacity > 0)
            {
                utilizations.Add(worked / capacity);
            }
        }

        double highest = utilizations.DefaultIfEmpty().Max();
        double staffed = Math.Max(double.Epsilon, staff.Sum(one => one.Capacity));
        double gamma = problem.Gamma();
        double objective = problem.Policy.Objective switch
        {
            Objective.Travel => travel + cost,
            Objective.Balance => highest + (gamma * cost),
            Objective.Fair => (strain / staffed) + (gamma * (travel + cost + boughtCare)),
            _ => highest + (gamma * (travel + cost)),
        };
        return new Figures(travel, highest, highest - utilizations.DefaultIfEmpty().Min(), overtime, cost, objective);
    }

    private sealed record Figures(
        double Travel, double MaxUtilization, double Imbalance, double Overtime, double Cost, double Objective);
}
