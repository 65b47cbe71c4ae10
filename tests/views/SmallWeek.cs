using Hhc.Planning;

namespace Hhc.Views.Tests;

/// <summary>
/// A hand-made week on a plane, where a unit is a minute. Ada drives 30 + 40 + 50 on Monday and 30 + 30 on Tuesday,
/// and Ben 10 + 10 from home on Monday. Every visit lasts 30 minutes.
/// </summary>
internal static class SmallWeek
{
    public static Problem Problem => new()
    {
        Name = "North",
        Days = [Weekday.Mon, Weekday.Tue],
        Center = Location.OnPlane(0, 0),
        Travel = new EuclideanTravel(),
        Operators =
        [
            new() { Id = "o1", Name = "Ada", Capacity = 270 },
            new() { Id = "o2", Name = "Ben", Capacity = 200, Days = [Weekday.Mon], Home = Location.OnPlane(0, 30) },
        ],
        Patients =
        [
            Patient("p1", "Iris", 30, 0, visits: 2),
            Patient("p2", "Joan", 30, 40),
            Patient("p3", "Karl", 0, 40),
            Patient("p4", "Lena", 10, 20, visits: 2),
        ],
    };

    public static Plan Plan => new()
    {
        Tours =
        [
            new Tour { Operator = "o1", Day = Weekday.Mon, Stops = [new("p1", 0, 510), new("p2", 0, 580)] },
            new Tour { Operator = "o1", Day = Weekday.Tue, Stops = [new("p1", 0, 510)] },
            new Tour { Operator = "o2", Day = Weekday.Mon, Stops = [new("p3", 0, 490)] },
        ],
        Unassigned = [new("p4", UnassignedReasons.NoCapacity, "Every day is full; one more operator would help.")],
    };

    public static Patient Patient(string id, string? name, double x, double y, int visits = 1) => new()
    {
        Id = id,
        Name = name,
        Location = Location.OnPlane(x, y),
        Needs = [new Need { Visits = visits, Minutes = 30 }],
    };
}
