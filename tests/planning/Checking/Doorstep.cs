using static Hhc.Planning.Weekday;

namespace Hhc.Planning.Tests.Checking;

/// <summary>Hand-made weeks in which everyone lives 10 minutes from the center, and a visit takes 30.</summary>
internal static class Doorstep
{
    public static readonly Need Once = new() { Visits = 1, Minutes = 30 };
    public static readonly Need Twice = Once with { Visits = 2 };

    public static Patient Person(string id, params Need[] needs) =>
        new() { Id = id, Location = Location.OnPlane(10, 0), Needs = needs, Continuity = Continuity.None };

    public static Problem Week(params Patient[] patients) => new()
    {
        Days = [Mon, Tue, Wed, Thu, Fri, Sat, Sun],
        Center = Location.OnPlane(0, 0),
        Operators = [new() { Id = "a", Capacity = 720 }, new() { Id = "b", Capacity = 720, Skill = 2 }],
        Patients = patients,
        Travel = new EuclideanTravel(),
    };

    public static Problem Serving(this Problem problem, ServePolicy serve) =>
        problem with { Policy = problem.Policy with { Serve = serve } };

    public static Tour Round(string op, Weekday day, params Stop[] stops) =>
        new() { Operator = op, Day = day, Stops = stops };

    public static Tour Call(string op, Weekday day, int need = 0, double start = 500) =>
        Round(op, day, new Stop("p", need, start));

    public static Plan Of(params Tour[] tours) => new() { Tours = tours };

    public static Plan Missing(this Plan plan, int need, params Weekday?[] days) => plan with
    {
        Missed = [.. plan.Missed, .. days.Select(day => new MissedVisit("p", need, "no-skill", "") { Day = day })],
    };

    public static string[] Broken(this Problem problem, Plan plan) =>
        [.. PlanChecker.Check(problem, plan).BrokenRules.Select(rule => rule.Rule)];
}
