using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>Takes patients out of tours that no longer fit, and no more of them than it must.</summary>
internal static class Shedding
{
    /// <param name="week">The week as it is now.</param>
    /// <param name="given">Tours that may be too long, out of step, or have their breaks in the wrong gaps.</param>
    /// <param name="stays">For each patient, whether they are in the tours; this is kept true.</param>
    public static FrozenTour[] Fit(CareWeek week, FrozenTour[] given, bool[] stays)
    {
        var tariff = new Tariff(week.Week);
        FrozenTour[] tours = [.. given.Select(tour => Without(week, tour, stays))];
        var rota = new Rota(week, tariff);
        List<int> shed = [];
        for (int day = 0; day < week.Days; day++)
        {
            while (rota.Load(tours, day) is { } failed)
            {
                if (tours[failed].BeforeBreak != Node.None)
                {
                    tours[failed] = tours[failed] with { BeforeBreak = Node.None };
                    continue;
                }

                int[] visits = tours[failed].Visits;
                shed.Add(rota.Nodes[visits.Contains(rota.Culprit) ? rota.Culprit : visits[^1]].Site);
                stays[shed[^1]] = false;
                tours = [.. tours.Select(tour => Without(week, tour, stays))];

                // The patient goes from the days already loaded too.
                int before = tours.Where((_, tour) => tour % week.Days < day).Sum(tour => tour.Visits.Length);
                if (before < rota.VisitsMade.Sum())
                {
                    (rota, day) = (new Rota(week, tariff), 0);
                }
            }
        }

        // A failure shows where it ends, which need not be where it began.
        foreach (int patient in shed)
        {
            stays[patient] = PutBack(rota, given, patient);
        }

        return rota.Freeze();
    }

    /// <summary>Takes the patients of fewest visits out of the days that a search has let run over.</summary>
    public static FrozenTour[] WithinCapacity(CareWeek week, Tariff tariff, FrozenTour[] tours)
    {
        var rota = Rota.Of(week, tariff, tours, OverloadPrices.For(week.Week));
        bool[] stays = [.. rota.VisitsMade.Select(visits => visits > 0)];
        foreach ((int index, FrozenTour tour) in tours.Index())
        {
            long over = rota.Routes[index].Overload;
            IEnumerable<Call> calls = tour.Visits.Select(rota.CallOf);
            foreach (Call call in calls.OrderBy(call => (stays[call.Patient], rota.VisitsMade[call.Patient])))
            {
                stays[call.Patient] &= over <= 0;
                over -= call.Terms.Service;
            }
        }

        return Fit(week, tours, stays);
    }

    private static FrozenTour Without(CareWeek week, FrozenTour tour, bool[] stays)
    {
        bool Stays(int visit) => stays[week.Calls[visit / week.Days].Patient];
        return tour.Visits.All(Stays) ? tour : new FrozenTour(
            [.. tour.Visits.Where(Stays)],
            [.. tour.Turns.Where((_, stop) => Stays(tour.Visits[stop]))],
            tour.BeforeBreak == Node.None ? Node.None : tour.Visits.Take(tour.BeforeBreak).Count(Stays));
    }

    /// <summary>
    /// Makes a patient's visits with their old operators on their old days, in their old places if they fit.
    /// </summary>
    private static bool PutBack(Rota rota, FrozenTour[] given, int patient)
    {
        Mark before = rota.Mark();
        foreach ((int tour, FrozenTour old) in given.Index())
        {
            int after = rota.FirstOf(tour);
            foreach (int visit in old.Visits)
            {
                if (rota.Nodes[visit].Site == patient && !InsertAnywhere(rota, visit, after))
                {
                    rota.RollBack(before);
                    return false;
                }

                after = rota.Nodes[visit].Tour == tour ? visit : after;
            }
        }

        return true;
    }

    private static bool InsertAnywhere(Rota rota, int visit, int first)
    {
        Mark before = rota.Mark();
        int tour = rota.Nodes[first].Tour;
        foreach (int after in rota.Freeze(tour).Visits.Prepend(rota.FirstOf(tour)).Prepend(first))
        {
            if (double.IsFinite(rota.Insert(visit, after)))
            {
                return true;
            }

            rota.RollBack(before);
        }

        return false;
    }
}
