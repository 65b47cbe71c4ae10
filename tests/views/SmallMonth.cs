using Hhc.Planning;

namespace Hhc.Views.Tests;

/// <summary>
/// Two hand-made weeks from Monday 22 March 2027, across a change of the clocks. Places are 0.1 degrees of latitude
/// apart, which is 11.12 km and 10 minutes. Ada has a split shift, and is away on the second Monday, when Ben sees Iris
/// and Joan's visit is missed.
/// </summary>
internal static class SmallMonth
{
    public static DateOnly First => new(2027, 3, 22);

    public static Problem Problem => new()
    {
        Name = "North",
        TimeZone = "Europe/Rome",
        Horizon = new() { Starts = First, Ends = First.AddDays(13) },
        Days = [Weekday.Mon, Weekday.Tue],
        Center = Location.At(45, 9),
        Travel = new HaversineTravel { Detour = 1, SpeedKmh = 66.7, Round = true },
        Operators =
        [
            new()
            {
                Id = "o1",
                Name = "Ada",
                WeeklyCapacity = 600,
                Shifts =
                [
                    new() { Days = [Weekday.Mon], Hours = new(420, 720) },
                    new() { Days = [Weekday.Mon], Hours = new(1080, 1260) },
                ],
            },
            new() { Id = "o2", Name = "Ben", Capacity = 240, Shift = new(420, 720) },
        ],
        Patients =
        [
            new()
            {
                Id = "p1",
                Name = "Iris",
                Address = "1 <b>Mill</b> Lane",
                Phone = "+1 555 0100",
                Location = Location.At(45.1, 9),
                Needs = [new() { Visits = 1, Minutes = 40, Steady = 30 }],
            },
            new()
            {
                Id = "p2",
                Name = "Joan",
                Location = Location.At(45.2, 9),
                Needs = [new() { Visits = 1, Minutes = 20, Windows = [new(300, 330), new(1110, 1200)] }],
            },
        ],
        Absences = [new() { Operator = "o1", From = First.AddDays(7) }],
    };

    public static Plan Plan => new()
    {
        Tours =
        [
            TourOf("o1", First, new("p1", 0, 460) { Visit = "iris-1", Locked = true }),
            TourOf("o1", First, new("p2", 0, 1110) { Visit = "joan-1" }) with { Shift = 1 },
            TourOf("o2", First.AddDays(7), new("p1", 0, 430) { Visit = "iris-2" }),
        ],
        Missed =
        [
            new("p2", 0, UnassignedReasons.Window, "Nobody works then.")
            {
                Day = Weekday.Mon,
                Date = First.AddDays(7),
                Visit = "joan-2",
            },
        ],
    };

    /// <summary>Iris's second visit has passed from Ada to Ben and to Tuesday, and Joan's was Ada's too.</summary>
    public static Plan Replan => Plan with
    {
        Now = First.AddDays(7).ToDateTime(new TimeOnly(6, 0)),
        Tours = [Plan.Tours[0], Plan.Tours[1], TourOf("o2", First.AddDays(8), Plan.Tours[2].Stops[0])],
        Changes =
        [
            Change("p1", "iris-2", ChangeKinds.Operator, 460) with
            {
                ToOperator = "o2",
                ToDate = First.AddDays(8),
                ToStart = 430,
            },
            Change("p2", "joan-2", ChangeKinds.Unassigned, 1110),
        ],
    };

    private static PlanChange Change(string patient, string visit, string kind, double start) => new()
    {
        Patient = patient,
        Need = 0,
        Visit = visit,
        Kind = kind,
        FromOperator = "o1",
        FromDate = First.AddDays(7),
        FromStart = start,
    };

    private static Tour TourOf(string op, DateOnly date, Stop stop) =>
        new() { Operator = op, Day = date.Weekday(), Date = date, Stops = [stop] };
}
