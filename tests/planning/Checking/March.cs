using static Hhc.Planning.Tests.Checking.Doorstep;

namespace Hhc.Planning.Tests.Checking;

/// <summary>Hand-made dated plans on the <see cref="Doorstep"/>. The first of March 2027 is a Monday.</summary>
internal static class March
{
    /// <summary>Day 0 is the last of February.</summary>
    public static DateOnly The(int day) => new DateOnly(2027, 2, 28).AddDays(day);

    public static Problem Until(int last, params Patient[] patients) =>
        Week(patients) with { Horizon = new Horizon { Starts = The(1), Ends = The(last) } };

    public static Problem Needing(int last, params Need[] needs) => Until(last, Person("p", needs));

    public static Problem WithPatient(this Problem problem, Func<Patient, Patient> change) =>
        problem with { Patients = [change(problem.Patients[0]), .. problem.Patients.Skip(1)] };

    /// <summary>Changes operator a.</summary>
    public static Problem WithOperator(this Problem problem, Func<Operator, Operator> change) =>
        problem with { Operators = [change(problem.Operators[0]), .. problem.Operators.Skip(1)] };

    public static Problem Away(this Problem problem, params Absence[] absences) => problem with { Absences = absences };

    public static WorkShift Hours(double from, double to) => new() { Hours = new Window(from, to) };

    public static Tour Dated(string op, int day, params Stop[] stops) =>
        Round(op, The(day).Weekday(), stops) with { Date = The(day) };

    public static Tour On(int day, string op = "a", int need = 0, double start = 500) =>
        Dated(op, day, new Stop("p", need, start));

    /// <summary>Operator a makes need 0 on each of these days.</summary>
    public static Plan OnDays(params int[] days) => Of([.. days.Select(day => On(day))]);

    public static Tour Locking(this Tour tour, params string[] forced) =>
        tour with { Stops = [.. tour.Stops.Select(stop => stop with { Locked = true, Forced = forced })] };

    public static Plan At(this Plan plan, int day, double minutes) =>
        plan with { Now = The(day).ToDateTime(default).AddMinutes(minutes) };

    public static Plan MissingOn(this Plan plan, int need, params int[] days) => plan with
    {
        Missed =
        [
            .. plan.Missed,
            .. days.Select(day => new MissedVisit("p", need, UnassignedReasons.NoCapacity, "") { Date = The(day) }),
        ],
    };

    public static void Allows(this Problem problem, Plan plan) =>
        Assert.Empty(PlanChecker.Check(problem, plan).BrokenRules);

    public static void Faults(this Problem problem, string rule, Plan plan) =>
        Assert.Equal([rule], problem.Broken(plan).Distinct());
}
