using Hhc.Planning.Engine;

namespace Hhc.Planning.Routing;

/// <summary>Puts one tour of a solution into its best order.</summary>
internal static class DayRouter
{
    /// <summary>Beyond this a day is left to the search: the table of its legs alone grows with the square.</summary>
    private const int MostLocalStops = 400;

    /// <summary>
    /// Exact up to the given number of stops, and by local search beyond. The order changes only for one that can be
    /// driven, overloads the day no more, and mends the day or is shorter at no other cost.
    /// </summary>
    public static void Reorder(Solution solution, WorkingTour tour, int mostExactStops)
    {
        if (tour.Count is < 2 or > MostLocalStops || tour.Totals.Tied > 0)
        {
            return;
        }

        NeedTerms[] needs = [.. Enumerable.Range(0, tour.Count).Select(tour.NeedAt)];
        bool wasDrivable = tour.Totals.Timing.Fault == 0;
        (double[,] legs, DayClock? clock) = Describe(solution, tour, needs);
        int[]? order = needs.Length <= mostExactStops
            ? ExactOrder.Find(legs, clock, wasDrivable ? tour.Totals.Road : double.PositiveInfinity)
            : ShortestTour.Find(legs).Order;
        if (order is null)
        {
            return;
        }

        Mark mark = solution.Mark();
        while (tour.Count > 0)
        {
            solution.RemoveAt(tour, tour.Count - 1);
        }

        Array.ForEach(order, node => solution.Add(needs[node - 1], tour, tour.Count));
        Tariff tariff = solution.Model.Tariff;
        if (solution.Settle() && solution.Sums.Faults <= mark.Sums.Faults && tour.Totals.Timing.Fault == 0
            && (!wasDrivable || (solution.Sums.Travel < mark.Sums.Travel && solution.Sums.Overload <= mark.Sums.Overload
                && tariff.ScoreOf(solution.Sums, 0).Travel < tariff.ScoreOf(mark.Sums, 0).Travel)))
        {
            solution.Keep();
        }
        else
        {
            solution.RollBack(mark);
        }
    }

    private static (double[,] Legs, DayClock? Clock) Describe(Solution solution, WorkingTour tour, NeedTerms[] needs)
    {
        LegTable table = solution.Legs;
        Hours[] hours = Array.ConvertAll(needs, need => solution.HoursOf(need, tour.Day));
        int[] nodes = [.. Enumerable.Range(0, needs.Length + 1).Select(tour.NodeAt)];
        bool timed = tour.Shift.Returns < Ticks.Never || needs.Any(need => need.IsTimedOn(tour.Day));
        double[,] legs = new double[nodes.Length, nodes.Length];
        double[,] clockLegs = new double[nodes.Length, nodes.Length];
        for (int from = 0; from < nodes.Length; from++)
        {
            for (int to = 0; to < nodes.Length; to++)
            {
                int end = tour.NodeAt(to == 0 ? needs.Length + 1 : to);
                int leg = table.Leg(nodes[from], end);
                legs[from, to] = leg < Ticks.NoWay ? leg : double.PositiveInfinity;
                clockLegs[from, to] = timed
                    ? tour.ClockLeg(leg, table.MapLeg(nodes[from], end), to == 0 ? 0 : needs[to - 1].Extra)
                    : 0;
            }
        }

        return (legs, !timed ? null : new DayClock(
            clockLegs,
            [0, .. needs.Select(need => need.Service)],
            [tour.Leaves, .. hours.Select(own => own.Opens)],
            [tour.Shift.Returns, .. hours.Select(own => own.Closes)]));
    }
}
