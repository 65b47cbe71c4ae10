namespace Hhc.Planning.Plans;

/// <summary>
/// What a plan pays for late returns, missed breaks, its emptiest shift, and optional patients left out.
/// </summary>
internal static class ShiftCosts
{
    public static double Of(
        Problem problem, Rota rota, ILookup<string, Tour> byOperator, IEnumerable<Patient> unassigned)
    {
        Costs costs = problem.Policy.Costs;
        double cost = unassigned.Sum(patient => patient.SkipCost ?? 0);
        double mostIdle = 0;
        foreach (Operator op in problem.Operators)
        {
            double Late(Tour? tour) => op.LateReturn > 0 && tour is not null
                ? Math.Max(0, tour.Return - Rota.ShiftOf(op, tour.Shift)?.Hours.To ?? 0)
                : 0;
            cost += byOperator[op.Id]
                .Sum(tour => (costs.LateReturn * Late(tour)) + (tour.MissesBreak ? costs.MissedBreak ?? 0 : 0));
            foreach (PlanDay day in costs.MaxIdle > 0 && !op.IsExternal ? rota.Days : [])
            {
                foreach (WorkedShift shift in rota.ShiftsOf(op, day).Where(shift => double.IsFinite(shift.Hours.To)))
                {
                    Tour? tour =
                        byOperator[op.Id].FirstOrDefault(one => one.Key == (op.Id, day.Day, day.Date, shift.Index));
                    double rest = tour?.MissesBreak == true ? 0 : op.Break?.MinutesIn(shift.Hours) ?? 0;
                    mostIdle = Math.Max(
                        mostIdle, shift.Hours.To - shift.Hours.From + Late(tour) - rest - (tour?.Workload ?? 0));
                }
            }
        }

        return cost + (costs.MaxIdle * mostIdle);
    }
}
