namespace Hhc.Planning.Checking;

/// <summary>Adds up the costs of late returns, missed breaks and idle shifts, tour by tour.</summary>
internal sealed class ShiftTally(Problem problem, Rota rota)
{
    private readonly Costs costs = problem.Policy.Costs;

    /// <summary>For each shift with a tour, the minutes of its hours that are accounted for.</summary>
    private readonly Dictionary<(string Operator, PlanDay Day, int Shift), double> filled = [];
    private double cost;

    /// <param name="op">Whose tour.</param>
    /// <param name="day">Its day.</param>
    /// <param name="tour">The tour.</param>
    /// <param name="workload">Its travel and care by the map.</param>
    /// <param name="back">The earliest that it can end.</param>
    public void Add(Operator op, PlanDay day, Tour tour, double workload, double back)
    {
        Window hours = Rota.ShiftOf(op, tour.Shift)?.Hours ?? new Window(0, double.PositiveInfinity);
        double returns = tour.Return is { } stated && stated >= back - (2 * Audit.Slack) ? stated : back;
        double late = op.LateReturn > 0 ? Math.Max(0, returns - hours.To) : 0;
        cost += (costs.LateReturn * late) + (tour.MissesBreak ? costs.MissedBreak ?? 0 : 0);
        filled[(op.Id, day, tour.Shift)] = workload - late + (tour.MissesBreak ? 0 : BreakIn(op, hours));
    }

    public double Total() =>
        cost + (costs.MaxIdle == 0 ? 0 : costs.MaxIdle * Math.Max(0, Idle().DefaultIfEmpty().Max()));

    private static double BreakIn(Operator op, Window hours) => op.Break?.MinutesIn(hours) ?? 0;

    private IEnumerable<double> Idle() =>
        from op in problem.Operators
        where op.VisitCost is null
        from day in rota.Days
        from shift in rota.ShiftsOf(op, day)
        where double.IsFinite(shift.Hours.To)
        select shift.Hours.To - shift.Hours.From - filled.GetValueOrDefault(
            (op.Id, day, shift.Index), BreakIn(op, shift.Hours));
}
