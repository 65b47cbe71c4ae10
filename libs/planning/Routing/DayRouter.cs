using Hhc.Planning.Search;

namespace Hhc.Planning.Routing;

/// <summary>Puts one day of a schedule into its best order.</summary>
internal static class DayRouter
{
    /// <summary>Beyond this a day is left to the search: the table of its legs alone grows with the square.</summary>
    private const int MostLocalStops = 400;

    /// <summary>
    /// Exact up to the given number of stops, and by local search beyond. The order changes only for one that can be
    /// driven, overloads the day no more, and is shorter or mends the day.
    /// </summary>
    public static void Reorder(Schedule schedule, WorkingTour tour, int mostExactStops)
    {
        if (tour.Count is < 2 or > MostLocalStops)
        {
            return;
        }

        TourStop[] visits = [.. tour.Visits];
        bool wasDrivable = tour.IsDrivable;
        TourTotals before = tour.Totals;
        (double[,] legs, DayClock? clock) = Describe(schedule.Region, tour, visits);
        int[]? order = visits.Length <= mostExactStops
            ? ExactOrder.Find(legs, clock, wasDrivable ? before.Road : double.PositiveInfinity)
            : ShortestTour.Find(legs).Order;
        if (order is null)
        {
            return;
        }

        while (tour.Count > 0)
        {
            schedule.RemoveStop(tour, tour.Count - 1);
        }

        foreach (int node in order)
        {
            schedule.InsertStop(tour, tour.Count, visits[node - 1].Node, visits[node - 1].Need);
        }

        bool shorter = tour.Totals.Road < before.Road && tour.Totals.Overload <= before.Overload;
        if (tour.IsDrivable && (shorter || !wasDrivable))
        {
            schedule.Keep();
        }
        else
        {
            schedule.Undo();
        }
    }

    private static (double[,] Legs, DayClock? Clock) Describe(Region region, WorkingTour tour, TourStop[] visits)
    {
        OperatorTerms op = region.Operators[tour.Operator];
        int[] nodes = [region.BaseOf(tour.Operator), .. visits.Select(visit => visit.Node)];
        NeedTerms[] needs =
        [
            new NeedTerms(0, op.Leaves, op.Returns, 0, 0),
            .. visits.Select(visit => region.Patients[visit.Node].Needs[visit.Need]),
        ];
        bool timed = op.Returns < Ticks.Never || needs.Skip(1).Any(need => need.HasWindow);
        double[,] legs = new double[nodes.Length, nodes.Length];
        double[,] clockLegs = timed && region.Week.IsCorrected ? new double[nodes.Length, nodes.Length] : legs;
        for (int from = 0; from < nodes.Length; from++)
        {
            for (int to = 0; to < nodes.Length; to++)
            {
                int leg = region.Legs.Leg(nodes[from], nodes[to]);
                legs[from, to] = leg < Ticks.NoWay ? leg : double.PositiveInfinity;
                if (clockLegs != legs)
                {
                    clockLegs[from, to] =
                        tour.ClockLeg(leg, region.Legs.MapLeg(nodes[from], nodes[to]), needs[to].Extra);
                }
            }
        }

        DayClock? clock = timed
            ? new DayClock(clockLegs, Each(need => need.Service), Each(need => need.Opens), Each(need => need.Closes))
            : null;
        return (legs, clock);

        double[] Each(Func<NeedTerms, double> value) => [.. needs.Select(value)];
    }
}
