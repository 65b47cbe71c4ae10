using Hhc.Planning.Travel;

namespace Hhc.Planning.Live;

/// <summary>What the check-ins say of one visit, in minutes after the midnight that begins its tour's date.</summary>
/// <param name="Arrived">Null where only the leaving was reported.</param>
/// <param name="Left">Null while the operator is there.</param>
internal sealed record Stay(double? Arrived, double? Left)
{
    public double First => (Arrived ?? Left)!.Value;
}

/// <summary>
/// When the rest of a day's visits will start. Tours keep their order, and no visit is expected before the time that
/// its patient was told.
/// </summary>
/// <param name="tours">Some tours with all that are linked to them, each with its operator, patients and legs.</param>
/// <param name="stays">By visit.</param>
/// <param name="now">The district's local time.</param>
internal sealed class Retiming(
    IReadOnlyList<(Tour Tour, Problem Problem)> tours, IReadOnlyDictionary<string, Stay> stays, DateTime now)
{
    private const int MostRounds = 20;

    private readonly Dictionary<string, Patient> patients =
        tours.SelectMany(one => one.Problem.Patients).DistinctBy(one => one.Id).ToDictionary(one => one.Id);

    /// <summary>How much longer than on the map history expects a tour's legs to take.</summary>
    public static double PaceOf(Tour? tour) =>
        tour is { Travel: > 0, ExpectedTravel: > 0 } ? tour.ExpectedTravel.Value / tour.Travel.Value : 1;

    /// <summary>
    /// The stops that a tour under way has yet to reach. One without a check-in is behind it if a later one has a
    /// check-in, unless that came too early for this one to have been made first.
    /// </summary>
    public static IEnumerable<Stop> Ahead(Tour tour, IReadOnlyDictionary<string, Stay> stays) => tour.Stops
        .Where((stop, at) => !stays.ContainsKey(stop.Visit!) && tour.Stops.Skip(at + 1).All(
            later => !stays.TryGetValue(later.Visit!, out Stay? stay) || stay.First <= stop.Start));

    /// <summary>Each stop's start, by its visit.</summary>
    public Dictionary<string, double> Starts()
    {
        Appointment[] visits = [.. Appointments.In(tours.Select(one => one.Tour))];
        Dictionary<string, double> starts = visits.ToDictionary(one => one.Visit, one => Known(one.Stop!));
        (Appointment First, Appointment Second)[] links =
        [
            .. from second in visits
               join first in visits on (second.Patient, second.Date, NeedOf(second.Stop!).Link)
                   equals (first.Patient, first.Date, (int?)first.Need)
               select (first, second),
        ];

        // A delay passes along a tour, through a link into another, and on along that one.
        bool isDelayed = true;
        for (int round = 0; isDelayed && round < MostRounds; round++)
        {
            isDelayed = false;
            foreach ((Appointment first, Appointment second) in links)
            {
                Need need = NeedOf(second.Stop!);
                double gap = need.With is not null ? 0 : need.Gap?.From ?? Length(first.Stop!, starts);
                Delay(second.Stop!, starts[first.Visit] + gap);
                Delay(first.Stop!, need.With is not null ? starts[second.Visit] : 0);
            }

            foreach ((Tour tour, Problem problem) in tours)
            {
                Walk(tour, problem, starts, Delay);
            }
        }

        return starts.ToDictionary(one => one.Key, one => Math.Round(one.Value, 2));

        void Delay(Stop stop, double until)
        {
            // Starts are stated to two decimals, so a tour that runs to time can seem this much behind.
            if (!stays.ContainsKey(stop.Visit!) && double.IsFinite(until) && until > starts[stop.Visit!] + 0.02)
            {
                (starts[stop.Visit!], isDelayed) = (until, true);
            }
        }
    }

    private Need NeedOf(Stop stop) => patients[stop.Patient].Needs[stop.Need];

    private double Known(Stop stop) => stays.GetValueOrDefault(stop.Visit!) is { } stay
        ? stay.Arrived ?? Math.Max(0, stay.Left!.Value - NeedOf(stop).Minutes)
        : stop.Start;

    private double Length(Stop stop, Dictionary<string, double> starts) =>
        stays.GetValueOrDefault(stop.Visit!)?.Left - starts[stop.Visit!] ?? NeedOf(stop).Minutes;

    private void Walk(Tour tour, Problem problem, Dictionary<string, double> starts, Action<Stop, double> delay)
    {
        Operator op = problem.Operators[0];
        TravelMap map = new TravelMap(problem.Travel).For(op.Mode);
        double clock = tour.Date!.Value.MinutesTo(now);
        Stop? last = tour.Stops.Where(stop => stays.ContainsKey(stop.Visit!)).MaxBy(stop => stays[stop.Visit!].First);

        // Whoever has not left yet cannot leave before now, and whoever has not arrived cannot arrive before now.
        double free = last is null ? 0
            : stays[last.Visit!].Left ?? Math.Max(clock, starts[last.Visit!] + NeedOf(last).Minutes);
        bool isUnderWay = last is not null;
        foreach (Stop stop in Ahead(tour, stays))
        {
            if (last is not null)
            {
                double leg = map.Minutes(map.SiteOf(patients[last.Patient]), map.SiteOf(patients[stop.Patient]));
                double rest = tour.Break > last.Start && tour.Break < stop.Start ? op.Break?.Minutes ?? 0 : 0;
                delay(stop, Math.Max(isUnderWay ? clock : 0, free + (leg * PaceOf(tour)) + rest));
            }

            (last, free) = (stop, starts[stop.Visit!] + NeedOf(stop).Minutes);
        }
    }
}
