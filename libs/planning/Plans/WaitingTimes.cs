using Hhc.Planning.Travel;

namespace Hhc.Planning.Plans;

/// <summary>Works out <see cref="Tour.Waiting"/> from a tour's starts, whichever solver or release made it.</summary>
internal sealed class WaitingTimes(Problem problem, TravelCorrection? correction)
{
    private readonly TravelMap map = new(problem.Travel);
    private readonly Dictionary<string, Operator> operators = problem.Operators.ToDictionary(op => op.Id);

    private Dictionary<string, Patient> Patients => field ??= problem.Patients.ToDictionary(patient => patient.Id);

    /// <summary>
    /// The tour with its waiting, unless it states that already. Stops that the problem lacks are passed over.
    /// </summary>
    public Tour Stated(Tour tour) => tour.Waiting is null ? tour with { Waiting = Of(tour) } : tour;

    private double Of(Tour tour)
    {
        double pace = correction?.Operators.GetValueOrDefault(tour.Operator)?.PaceByDay[(int)tour.Day] ?? 1;
        TravelMap own = map.For(operators.GetValueOrDefault(tour.Operator)?.Mode ?? default);
        double idle = 0;
        (Site Site, double End)? last = null;
        foreach (Stop stop in tour.Stops)
        {
            if (Patients.TryGetValue(stop.Patient, out Patient? patient)
                && patient.Needs.ElementAtOrDefault(stop.Need) is { } need
                && map.Find(patient.Location.OwnedBy(patient.Id)) is { } site)
            {
                if (last is var (from, end))
                {
                    idle += Math.Max(0, stop.Start - end - Leg(own.Minutes(from, site), pace, stop));
                }

                last = (site, stop.Start + need.Minutes);
            }
        }

        bool restsBetween = idle > 0 && tour.Break > tour.Stops[0].Start && tour.Break < tour.Stops[^1].Start;
        idle -= restsBetween ? operators.GetValueOrDefault(tour.Operator)?.Break?.Minutes ?? 0 : 0;

        // Starts are stated to two decimals, which alone can leave this much between visits that follow at once.
        return idle > 0.01 * tour.Stops.Count ? Math.Round(idle, 2) : 0;
    }

    private double Leg(double onMap, double pace, Stop to)
    {
        PatientCorrection? door = correction?.Patients.GetValueOrDefault(to.Patient);
        double atDoor = door?.MinutesByNeed.ElementAtOrDefault(to.Need) ?? 0;
        return Math.Max(onMap, (onMap * pace * (door?.Slowdown ?? 1)) + atDoor);
    }
}
