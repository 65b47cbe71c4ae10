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
        Totals onMap = Total(audit, record => record.OnMap);
        Totals expected = Total(audit, record => record.Expected);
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
            UnassignedVisits = unassignedVisits,
            OverskilledVisits = audit.Patients.Values.Sum(record =>
                record.Visits.Count(visit => visit.Operator.Skill > record.Patient.Needs[visit.Need].Skill)),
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
        Compare(audit, "unassignedVisits", stated.UnassignedVisits, real.UnassignedVisits, Tolerance);
        Compare(audit, "objective", stated.Objective, real.Objective, objectiveIsTravel ? Audit.Slack : Tolerance);
    }

    private static void Compare(Audit audit, string key, double stated, double real, double forgiven)
    {
        bool close = Math.Abs(stated - real) <= Math.Max(forgiven, Tolerance * Math.Max(stated, real));
        if (stated != NotStated && !(close && double.IsFinite(stated)))
        {
            audit.BrokenRules.Add(new BrokenRule(Rules.Summary, string.Create(
                CultureInfo.InvariantCulture,
                $"summary.{key} says {stated:0.######}, but the stops give {real:0.######}. Correct or remove it.")));
        }
    }

    private static Totals Total(Audit audit, Func<OperatorRecord, Load> loadOf)
    {
        double travel = 0;
        double overtime = 0;
        double capacity = 0;
        double highest = 0;
        double lowest = double.PositiveInfinity;
        foreach (OperatorRecord record in audit.Operators.Values)
        {
            Load load = loadOf(record);
            travel += load.Travel;
            overtime += load.Overtime;
            if (record.WeeklyCapacity > 0)
            {
                capacity += record.WeeklyCapacity;
                highest = Math.Max(highest, load.Workload / record.WeeklyCapacity);
                lowest = Math.Min(lowest, load.Workload / record.WeeklyCapacity);
            }
        }

        Policy policy = audit.Problem.Policy;
        double objective = policy.Objective switch
        {
            Objective.Travel => travel,
            Objective.Balance => highest,
            _ => highest + ((policy.Gamma ?? (capacity > 0 ? 5 / capacity : 0)) * travel),
        };
        return new Totals(travel, highest, capacity > 0 ? highest - lowest : 0, overtime, objective);
    }

    private sealed record Totals(
        double Travel, double MaxUtilization, double Imbalance, double Overtime, double Objective);
}
