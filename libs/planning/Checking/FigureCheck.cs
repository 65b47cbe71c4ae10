using System.Globalization;

namespace Hhc.Planning.Checking;

/// <summary>Totals a plan's figures, and holds those that it states against them.</summary>
internal static class FigureCheck
{
    /// <summary>Stands for a figure that a hand-made summary leaves out. No real figure is negative.</summary>
    public const int NotStated = -1;

    private const double Tolerance = 1e-4;

    public static PlanSummary Total(Audit audit, int unassignedVisits)
    {
        var visits = new VisitTally(audit);
        double cost = visits.Cost + audit.Shifts.Total()
            + audit.Patients.Values.Sum(record => record.IsListedUnassigned ? record.Patient.SkipCost ?? 0 : 0);
        Totals onMap = Total(audit, cost, record => record.OnMap);
        Totals expected = Total(audit, cost, record => record.Expected);
        return new PlanSummary
        {
            Travel = onMap.Travel,
            MaxUtilization = onMap.MaxUtilization,
            Imbalance = onMap.Imbalance,
            Overtime = onMap.Overtime,
            Objective = onMap.Objective,
            ExpectedTravel = expected.Travel,
            ExpectedMaxUtilization = expected.MaxUtilization,
            ExpectedImbalance = expected.Imbalance,
            ExpectedOvertime = expected.Overtime,
            ExpectedObjective = expected.Objective,
            Waiting = audit.Waiting,
            Visits = visits.Count,
            NewFaces = visits.CountsNovelty ? visits.NewFaces : NotStated,
            NewDays = visits.CountsNovelty ? visits.NewDays : NotStated,
            UnassignedVisits = unassignedVisits,
            OverskilledVisits = visits.Overskilled,
            Lateness = visits.Lateness,
            MaxLateness = visits.MaxLateness,
            UnpreferredVisits = visits.Unpreferred,
            ExternalVisits = visits.External,
            Cost = onMap.Cost,
        };
    }

    /// <summary>The expected figures are left alone: they follow a history that the checker may not have.</summary>
    public static void Compare(Audit audit, PlanSummary? stated, PlanSummary real)
    {
        if (stated is null)
        {
            return;
        }

        bool objectiveIsTravel = audit.Problem.Policy.Objective == Objective.Travel;
        Compare(audit, "travel", stated.Travel, real.Travel, Audit.Slack);
        Compare(audit, "maxUtilization", stated.MaxUtilization, real.MaxUtilization, Tolerance);
        Compare(audit, "imbalance", stated.Imbalance, real.Imbalance, Tolerance);
        Compare(audit, "overskilledVisits", stated.OverskilledVisits, real.OverskilledVisits, Tolerance);
        Compare(audit, "overtime", stated.Overtime, real.Overtime, Audit.Slack);
        Compare(audit, "waiting", stated.Waiting, real.Waiting, Audit.Slack);
        Compare(audit, "visits", stated.Visits, real.Visits, Tolerance);
        Compare(audit, "newFaces", stated.NewFaces, real.NewFaces, Tolerance);
        Compare(audit, "newDays", stated.NewDays, real.NewDays, Tolerance);
        Compare(audit, "unassignedVisits", stated.UnassignedVisits, real.UnassignedVisits, Tolerance);
        Compare(audit, "lateness", stated.Lateness, real.Lateness, Audit.Slack);
        Compare(audit, "maxLateness", stated.MaxLateness, real.MaxLateness, Audit.Slack);
        Compare(audit, "unpreferredVisits", stated.UnpreferredVisits, real.UnpreferredVisits, Tolerance);
        Compare(audit, "externalVisits", stated.ExternalVisits, real.ExternalVisits, Tolerance);
        Compare(audit, "cost", stated.Cost, real.Cost, Audit.Slack);
        Compare(audit, "objective", stated.Objective, real.Objective, objectiveIsTravel ? Audit.Slack : Tolerance);
    }

    private static void Compare(Audit audit, string key, double stated, double real, double forgiven)
    {
        bool close = Math.Abs(stated - real) <= Math.Max(forgiven, Tolerance * Math.Max(stated, real));
        if (stated != NotStated && real != NotStated && !(close && double.IsFinite(stated)))
        {
            audit.BrokenRules.Add(new BrokenRule(Rules.Summary, string.Create(
                CultureInfo.InvariantCulture,
                $"summary.{key} says {stated:0.######}, but the stops give {real:0.######}. Correct or remove it.")));
        }
    }

    private static Totals Total(Audit audit, double cost, Func<OperatorRecord, Load> loadOf)
    {
        Policy policy = audit.Problem.Policy;
        double travel = 0;
        double overtime = 0;
        double capacity = 0;
        double strain = 0;
        double boughtCare = 0;
        double highest = 0;
        double lowest = double.PositiveInfinity;
        foreach (OperatorRecord record in audit.Operators.Values)
        {
            Load load = loadOf(record);
            travel += load.Travel;
            overtime += load.Overtime;
            cost += record.Operator.Overtime > 0 ? load.Overtime * policy.Costs.Overtime : 0;
            boughtCare += record.Operator.VisitCost is null ? 0 : load.Workload - load.Travel;
            if (record.Capacity > 0)
            {
                strain += load.Strain;
                capacity += record.Capacity;
                highest = Math.Max(highest, load.Workload / record.Capacity);
                lowest = Math.Min(lowest, load.Workload / record.Capacity);
            }
        }

        double gamma = policy.Gamma ?? (capacity > 0 ? 5 / capacity : 0);
        double objective = policy.Objective switch
        {
            Objective.Travel => travel + cost,
            Objective.Balance => highest + (gamma * cost),
            Objective.Fair => (capacity > 0 ? strain / capacity : 0)
                + (gamma * (travel + cost + boughtCare)),
            _ => highest + (gamma * (travel + cost)),
        };
        return new Totals(travel, highest, capacity > 0 ? highest - lowest : 0, overtime, cost, objective);
    }

    private sealed record Totals(
        double Travel, double MaxUtilization, double Imbalance, double Overtime, double Cost, double Objective);
}
