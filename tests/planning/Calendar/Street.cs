namespace Hhc.Planning.Tests.Calendar;

/// <summary>Homes along one street, a minute to the unit, planned for four weeks from Monday 1 March 2027.</summary>
internal static class Street
{
    public static DateOnly March(int day) => new(2027, 3, day);

    public static DateTime At(int day, double hour) => March(day).ToDateTime(TimeOnly.MinValue).AddHours(hour);

    public static Operator Carer(string id, double capacity = 240) =>
        new() { Id = id, Capacity = capacity, Shift = new Window(480, 960) };

    public static Patient Home(string id, double x, params Need[] needs) =>
        new() { Id = id, Location = Location.OnPlane(x, 0), Needs = needs };

    public static Need Daily(double minutes = 30) => new() { Visits = 5, Minutes = minutes };

    public static Need On(params Weekday[] days) => new() { Visits = days.Length, Days = days, Minutes = 30 };

    public static Problem Month(Operator[] operators, params Patient[] patients) => Week(operators, patients) with
    {
        Horizon = new Horizon { Starts = March(1), Ends = March(28) },
    };

    public static Problem Week(Operator[] operators, params Patient[] patients) => new()
    {
        Center = Location.OnPlane(0, 0),
        Travel = new EuclideanTravel(),
        Operators = operators,
        Patients = patients,
        Policy = new Policy { Objective = Objective.Travel },
    };

    /// <summary>The planner checks every plan that it returns.</summary>
    public static Plan Solve(Problem problem, Plan? keep = null, DateTime? now = null) => Planner.Solve(
        problem,
        new PlanOptions { Iterations = 1500, Threads = 1, Keep = keep, Now = now },
        TestContext.Current.CancellationToken);

    public static (int Day, string Operator, Stop Stop)[] VisitsOf(this Plan plan, string patient) =>
    [
        .. from tour in plan.Tours
           from stop in tour.Stops
           where stop.Patient == patient
           orderby tour.Date, stop.Start
           select (tour.Date?.Day ?? (int)tour.Day, tour.Operator, stop),
    ];
}
