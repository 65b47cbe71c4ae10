using Hhc.Planning.Routing;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Visits;

/// <summary>The people and the legs of a dated problem, for working on a few tours by hand.</summary>
internal sealed class Roads(Problem problem, TravelCorrection? correction)
{
    private readonly TravelMap map = new(problem.Travel);

    public Problem Problem => problem;

    public Rota Rota { get; } = new(problem);

    public Dictionary<string, Operator> Operators { get; } = problem.Operators.ToDictionary(op => op.Id);

    public Dictionary<string, Patient> Patients { get; } = problem.Patients.ToDictionary(patient => patient.Id);

    public Need NeedOf(Stop stop) => Patients[stop.Patient].Needs[stop.Need];

    /// <summary>
    /// A leg on the clock: the longer of the map's time and the expected one. Null stands for the base.
    /// </summary>
    public double Leg(Tour tour, Stop? from, Stop? to) =>
        Legs(tour, from, to) is var (onMap, expected) ? Math.Max(onMap, expected) : 0;

    /// <summary>
    /// A tour with the figures, the break and the ends that go with its stops; null where it has none.
    /// </summary>
    public Tour? Restated(Tour tour, IReadOnlyList<Stop> stops)
    {
        Operator op = Operators[tour.Operator];
        var workday = new Workday(
            op, HoursOf(tour), map.SiteOf(problem.BaseOf(op)), map.SiteOf(problem.EndOf(op)), tour);
        Call[] calls =
            [.. stops.Select(stop => new Call(stop, map.SiteOf(Patients[stop.Patient]), NeedOf(stop).Minutes))];
        Stop?[] way = [null, .. stops, null];
        return new Past(map, workday, calls, double.PositiveInfinity).With([], null, tour.Day, 1) is { } stated
            ? stated with
            {
                Date = tour.Date,
                Shift = tour.Shift,
                ExpectedTravel = way.Zip(way.Skip(1), (from, to) => Legs(tour, from, to).Expected).Sum(),
            }
            : null;
    }

    public Window HoursOf(Tour tour) =>
        Rota.ShiftOf(Operators[tour.Operator], tour.Shift)?.Hours ?? new Window(0, double.PositiveInfinity);

    private (double OnMap, double Expected) Legs(Tour tour, Stop? from, Stop? to)
    {
        Operator op = Operators[tour.Operator];
        double onMap = map.For(op.Mode).Minutes(
            from is null ? map.SiteOf(problem.BaseOf(op)) : map.SiteOf(Patients[from.Patient]),
            to is null ? map.SiteOf(problem.EndOf(op)) : map.SiteOf(Patients[to.Patient]));
        OperatorCorrection? driver = correction?.Operators.GetValueOrDefault(op.Id);
        PatientCorrection? door = to is null ? null : correction?.Patients.GetValueOrDefault(to.Patient);
        double slowdown = (to is null ? driver?.ReturnSlowdown : door?.Slowdown) ?? 1;
        return (onMap, (onMap * (driver?.PaceByDay[(int)tour.Day] ?? 1) * slowdown)
            + (door?.MinutesByNeed.ElementAtOrDefault(to!.Need) ?? 0));
    }
}
