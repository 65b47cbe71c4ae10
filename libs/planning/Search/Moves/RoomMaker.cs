namespace Hhc.Planning.Search;

/// <summary>
/// Admits a patient to an operator whose days are full, by moving a few of that operator's other patients to other
/// days. Nobody changes operator, and nobody moves but out of a day that the newcomer has overloaded.
/// </summary>
internal sealed class RoomMaker(Schedule schedule, Rng rng)
{
    /// <summary>The most patients to make room for in one go; beyond that the search does it faster.</summary>
    public const int MostAdmissions = 200;

    public const int MostMoved = 5;

    /// <summary>The travel that changing one patient's days has to save.</summary>
    public const double MovePrice = 5 * Ticks.PerMinute;

    /// <summary>The price of a day's last tick of room. It falls with the square of how full the day is.</summary>
    public const double CrowdingPrice = 0.3;

    private const int MostOperators = 8;

    /// <summary>While choosing, a tick of overload stands for the travel that clearing it is likely to add.</summary>
    private const double LikelyPrice = 0.15;

    /// <summary>While clearing, overload outweighs travel.</summary>
    private const double ClearingPrice = 20;

    private readonly Pricer pricer = new(schedule, rng);

    /// <summary>
    /// Takes a waiting patient in the best way, with or without moving others. False where it finds none.
    /// </summary>
    public bool Admit(int patient)
    {
        (double Cost, Placement Placement)? best = null;
        foreach (Placement placement in Candidates(patient))
        {
            double crowding = Crowding(placement.Operator);
            if (Try(patient, placement) is { } moved)
            {
                double cost =
                    schedule.ObjectiveCost() + (MovePrice * moved.Count) + Crowding(placement.Operator) - crowding;
                best = best is null || cost < best.Value.Cost ? (cost, placement) : best;
            }

            schedule.Undo();
        }

        if (best is (_, Placement chosen))
        {
            Try(patient, chosen);
            schedule.Keep();
        }

        schedule.PriceOverload(schedule.Prices.ForbiddenOverload);
        return best is not null;
    }

    /// <summary>What an operator's full days are likely to cost the admissions still to come.</summary>
    private double Crowding(int op)
    {
        double capacity = schedule.Region.Operators[op].DailyCapacity;
        double crowding = 0;
        for (int day = 0; day < Week.Days; day++)
        {
            ref readonly TourTotals totals = ref schedule.TourOf(op, day).Totals;
            crowding += Math.Pow((totals.Travel + totals.Service) / capacity, 3);
        }

        return CrowdingPrice * capacity * crowding / 3;
    }

    /// <summary>
    /// The patient's likeliest operators, each with the days that are cheapest and those that are emptiest.
    /// </summary>
    private List<Placement> Candidates(int patient)
    {
        List<Placement> candidates = [];
        foreach (double price in new[] { LikelyPrice, ClearingPrice })
        {
            schedule.PriceOverload(price);
            candidates.AddRange(pricer.ForEachOperator(patient).OrderBy(each => each.Cost).Take(MostOperators));
        }

        return [.. candidates.DistinctBy(each => (each.Operator, each.Pattern))];
    }

    private List<int>? Try(int patient, in Placement placement)
    {
        schedule.Place(patient, placement);
        List<int> moved = [];
        while (schedule.Overload > 0)
        {
            if (moved.Count == MostMoved || BestMove(placement.Operator, patient, moved) is not var (other, to))
            {
                return null;
            }

            schedule.Remove(other);
            schedule.Place(other, to);
            moved.Add(other);
        }

        return schedule.IsDrivable() ? moved : null;
    }

    /// <summary>The change of days that sheds most overload for least travel.</summary>
    private (int Patient, Placement To)? BestMove(int op, int newcomer, List<int> moved)
    {
        (int, Placement)? best = null;
        double least = schedule.TourCost;
        long overload = schedule.Overload;
        int[] movable =
        [
            .. Enumerable.Range(0, Week.Days).Select(day => schedule.TourOf(op, day))
                .Where(tour => tour.Totals.Room < 0)
                .SelectMany(tour => tour.Visits.ToArray()).Select(stop => stop.Node).Except([newcomer, .. moved]),
        ];
        foreach (int patient in movable)
        {
            Placement was = schedule.PlacementOf(patient);
            schedule.Remove(patient);
            Placement to = pricer.OnOtherDays(patient, op, was.Pattern);
            if (to.IsFound)
            {
                schedule.Place(patient, to);
                if (schedule.Overload < overload && schedule.TourCost < least)
                {
                    (best, least) = ((patient, to), schedule.TourCost);
                }

                schedule.Remove(patient);
            }

            schedule.Place(patient, was);
        }

        return best;
    }
}
