namespace Hhc.Planning.Engine;

/// <summary>
/// Admits a patient to an operator whose days are full, by moving a few other patients to other days. Nobody changes
/// operator, and nobody moves but out of a day that the newcomer has overloaded.
/// </summary>
internal sealed class RoomMaker(Solution solution, Meter meter, Placer placer, Rng rng)
{
    /// <summary>The most patients to make room for in one go; beyond that the search does it faster.</summary>
    public const int MostAdmissions = 200;

    /// <summary>The most other patients who may be moved to make room for one.</summary>
    public const int MostMoved = 5;

    /// <summary>The travel that changing one patient's days has to save.</summary>
    public const double MovePrice = 5 * Ticks.PerMinute;

    /// <summary>The price of a day's last tick of room. It falls with the square of how full the day is.</summary>
    public const double CrowdingPrice = 0.3;

    /// <summary>How many of a patient's best operators are tried.</summary>
    private const int MostOperators = 8;

    /// <summary>While choosing, a tick of overload stands for the travel that clearing it is likely to add.</summary>
    private const double LikelyPrice = 0.15;

    /// <summary>While clearing, overload outweighs travel.</summary>
    private const double ClearingPrice = 20;

    /// <summary>
    /// Takes a waiting patient in the best way, with or without moving others. False where it finds none.
    /// </summary>
    public bool Admit(PatientTerms patient)
    {
        solution.HasLeeway = true;
        meter.ChangePrice = Ticks.PerMinute;
        ulong seed = rng.Next();
        (double Cost, Wish Wish)? best = null;
        foreach (Wish wish in Candidates(patient))
        {
            Mark mark = solution.Mark();
            if (Try(patient, wish, seed) is { } moved)
            {
                double cost = meter.PlainCost + meter.BalanceCost + (MovePrice * moved) + Crowding();
                best = best is null || cost < best.Value.Cost ? (cost, wish) : best;
            }

            solution.RollBack(mark);
        }

        if (best is (_, Wish chosen))
        {
            Try(patient, chosen, seed);
            solution.Keep();
        }

        solution.HasLeeway = false;
        meter.ChangePrice = meter.Prices.StrictLoss;
        PriceOverload(0);
        return best is not null;
    }

    /// <summary>What the step's fuller days are likely to cost the admissions still to come.</summary>
    private double Crowding()
    {
        double crowding = 0;
        foreach (SavedTour was in solution.Changed.ToArray().DistinctBy(tour => tour.Index))
        {
            double capacity = solution.Model.Shifts[was.Index].Size;
            long workload = solution.TourAt(was.Index).Totals.Workload;
            crowding += capacity * (Math.Pow(workload / capacity, 3) - Math.Pow(was.Totals.Workload / capacity, 3));
        }

        return CrowdingPrice * crowding / 3;
    }

    private void PriceOverload(double price) => Array.ForEach(solution.Tours, tour => tour.OverloadPrice = price);

    /// <summary>
    /// The patient's likeliest operators, each with the days that are cheapest and those that are emptiest.
    /// </summary>
    private List<Wish> Candidates(PatientTerms patient)
    {
        List<Wish> candidates = [];
        foreach (double price in new[] { LikelyPrice, ClearingPrice })
        {
            PriceOverload(price);
            candidates.AddRange(Options.Rank(solution, meter, placer, patient).Take(MostOperators));
        }

        return [.. candidates.Distinct()];
    }

    /// <summary>
    /// Returns how many others had to move; null where that does not make room. The same seed repeats it.
    /// </summary>
    private int? Try(PatientTerms patient, Wish wish, ulong seed)
    {
        rng.Reseed(seed);
        if (!PlaceWhole(patient, wish))
        {
            return null;
        }

        List<int> moved = [patient.Index];
        while (solution.Sums.Overload > 0)
        {
            if (moved.Count > MostMoved || BestMove(moved, seed) is not { } other || !Move(other, seed))
            {
                return null;
            }

            moved.Add(other.Index);
        }

        return moved.Count - 1;
    }

    /// <summary>The patient whose change of days sheds most overload for least travel.</summary>
    private PatientTerms? BestMove(List<int> moved, ulong seed)
    {
        PatientTerms? best = null;
        double least = meter.PlainCost;
        int[] movable =
        [
            .. solution.Tours.Where(tour => tour.Totals.Room < 0).SelectMany(tour => tour.Needs.ToArray())
                .Select(need => solution.Model.Needs[need].Patient).Except(moved)
                .Where(patient => !solution.CareOf(patient).IsFixed),
        ];
        foreach (PatientTerms patient in movable.Select(patient => solution.Model.Patients[patient]))
        {
            Mark mark = solution.Mark();
            if (Move(patient, seed) && solution.Sums.Overload < mark.Sums.Overload && meter.PlainCost < least
                && solution.Sums.Changed - mark.Sums.Changed < Losses.OtherOperator)
            {
                (best, least) = (patient, meter.PlainCost);
            }

            solution.RollBack(mark);
        }

        return best;
    }

    private bool Move(PatientTerms patient, ulong seed)
    {
        rng.Reseed(seed);
        solution.Remove(patient);
        return solution.Settle() && PlaceWhole(patient, Wish.None);
    }

    private bool PlaceWhole(PatientTerms patient, Wish wish) => placer.Place(patient, asked: wish) && solution.Settle()
        && solution.Sums.Faults == 0 && solution.MissedOf(patient) == 0;
}
