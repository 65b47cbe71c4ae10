namespace Hhc.Planning.Plans;

/// <summary>The figures of a plan that follow from who makes each visit and when, whatever the roads.</summary>
internal sealed class VisitFigures
{
    /// <summary>Starts are stated to two decimals, so less than this is not lateness.</summary>
    private const double Rounding = 0.0051;

    public int Count { get; private set; }

    public double Waiting { get; private set; }

    public int Overskilled { get; private set; }

    public int Unpreferred { get; private set; }

    public int External { get; private set; }

    public double Lateness { get; private set; }

    public double MaxLateness { get; private set; }

    /// <summary>Every cost but that of overtime.</summary>
    public double Cost { get; private set; }

    public static VisitFigures Of(
        Problem problem, ILookup<string, Tour> byOperator, Dictionary<string, Patient> patients)
    {
        var figures = new VisitFigures();
        foreach (Operator op in problem.Operators)
        {
            foreach (Tour tour in byOperator[op.Id])
            {
                figures.AddWaiting(problem.Policy, tour);
                foreach (Stop stop in tour.Stops)
                {
                    figures.Add(problem.Policy, op, patients[stop.Patient], stop);
                }
            }
        }

        Costs costs = problem.Policy.Costs;
        figures.Cost += (costs.Lateness * figures.Lateness) + (costs.MaxLateness * figures.MaxLateness);
        return figures;
    }

    /// <summary>To two decimals, as the plan's file has it, so that the cost is the same when that is read.</summary>
    private void AddWaiting(Policy policy, Tour tour)
    {
        double minutes = Math.Round(tour.Waiting ?? 0, 2);
        Waiting += minutes;
        Cost += policy.Costs.Waiting * minutes;
    }

    private void Add(Policy policy, Operator op, Patient patient, Stop stop)
    {
        Need need = patient.Needs[stop.Need];
        Count++;
        Overskilled += op.Skill > need.Skill ? 1 : 0;
        Unpreferred += patient.WouldRatherNot(op.Id) ? 1 : 0;
        External += op.IsExternal ? 1 : 0;
        Cost += policy.Costs.OfVisit(op, patient, need);
        if (stop.Start - need.Window?.To is > Rounding and double late && policy.LatenessAllowed(need) > 0)
        {
            Lateness += late;
            MaxLateness = Math.Max(MaxLateness, late);
        }
    }
}
