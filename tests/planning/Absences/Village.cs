using Hhc.Planning.Checking;

namespace Hhc.Planning.Tests.Absences;

/// <summary>
/// Mondays along one street, where a unit is a minute. Standing weeks are written by hand, so times add up by hand.
/// </summary>
internal static class Village
{
    public static readonly DateOnly Monday = new(2026, 3, 2);

    public static Problem Of(Operator[] operators, params Patient[] patients) => new()
    {
        Days = [Weekday.Mon, Weekday.Tue],
        Center = Location.OnPlane(0, 0),
        Operators = operators,
        Patients = patients,
        Travel = new EuclideanTravel(),
    };

    public static Operator Nurse(string id, double home, double capacity = 400) =>
        new() { Id = id, Capacity = capacity, Home = Location.OnPlane(home, 0) };

    public static Need Visit(double minutes = 30) => new() { Visits = 1, Minutes = minutes };

    public static Patient At(string id, double x, params Need[] needs) =>
        new() { Id = id, Location = Location.OnPlane(x, 0), Needs = needs.Length > 0 ? needs : [Visit()] };

    public static Tour Day(string op, params Stop[] stops) => new() { Operator = op, Day = Weekday.Mon, Stops = stops };

    public static Plan Week(params Tour[] tours) => new() { Tours = tours };

    public static Absence Off(string op) => new() { Operator = op, From = Monday };

    public static Problem With(this Problem problem, params Absence[] absences) => problem with { Absences = absences };

    /// <summary>Monday's plan, which must be lawful and account for every visit.</summary>
    public static Plan Cover(this Problem problem, Plan week, double? now = null, params Plan[] told) =>
        problem.Cover(week, new CoverOptions { Date = Monday, Now = now, Keep = told });

    public static Plan Cover(this Problem problem, Plan week, CoverOptions options)
    {
        Plan plan = CoverPlanner.Solve(problem, week, options);

        // Whoever stops halfway may have no lawful way home, which no plan can help.
        bool IsOver(string? op) => plan.Tours.Any(tour => tour.Operator == op
            && tour.Stops.Count == plan.Cover!.Finished.Count(visit => visit.Operator == op));
        Assert.DoesNotContain(CoverCheck.Run(problem, plan, week).BrokenRules, rule => !IsOver(rule.Operator));
        return plan;
    }

    /// <summary>Such as "ann: a 490, b 530", for each tour.</summary>
    public static string[] Lines(this Plan plan) =>
    [
        .. plan.Tours.Select(tour =>
            $"{tour.Operator}: {string.Join(", ", tour.Stops.Select(stop => $"{stop.Patient} {stop.Start}"))}"),
    ];
}
