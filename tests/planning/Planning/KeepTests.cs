using Hhc.Planning.Assignment;

namespace Hhc.Planning.Tests.Planning;

/// <summary>
/// Everyone lives at the center unless a test says otherwise, so a day's load is its visits' minutes.
/// </summary>
public sealed class KeepTests
{
    [Fact]
    public void Only_as_many_patients_change_days_as_the_newcomer_needs()
    {
        Problem problem = Week([Nurse("o1", 100)], Person("a", 40), Person("b", 40), Person("new", 50, Weekday.Mon));

        Plan plan = Replan(problem, Day("o1", Weekday.Mon, "a", "b"));

        Assert.Empty(plan.Unassigned);
        Assert.Equal(
            [ChangeKinds.Added, ChangeKinds.Days],
            plan.Changes!.Select(change => change.Kind).Where(kind => kind != ChangeKinds.Time).Order());
    }

    [Theory]
    [InlineData(false, "far", 0)]
    [InlineData(true, "near", 1)]
    public void Only_a_live_district_makes_room_to_spare_another_operator_a_long_drive(
        bool live, string chosen, int moved)
    {
        Operator far = Nurse("far", 400) with { Home = Location.OnPlane(60, 0) };
        Problem problem =
            Week([Nurse("near", 100), far], Person("a", 40), Person("b", 40), Person("new", 50, Weekday.Mon));
        var old = new Plan { Tours = [Day("near", Weekday.Mon, "a", "b")] };
        var start = new StartingPoint(old.Tours, live ? Freedom.Room : Freedom.None);
        problem = problem with { Policy = new Policy { Objective = Objective.Travel } };

        Plan plan =
            AssignmentStage.Run(problem, new PlanOptions { Iterations = 500, Keep = old }, null, default, start);

        Assert.Equal(chosen, plan.Changes!.Single(change => change.Patient == "new").ToOperator);
        Assert.Equal(moved, plan.Changes!.Count(change => change.Kind == ChangeKinds.Days));
    }

    [Fact]
    public void A_newcomer_with_more_visits_does_not_push_a_patient_out_or_to_another_operator()
    {
        Patient newcomer = Person("new", 60) with { Operator = "o1", Needs = [new Need { Visits = 2, Minutes = 60 }] };
        Problem problem = Week([Nurse("o1", 100), Nurse("o2", 100)], Person("a", 60), newcomer);

        Plan plan = Replan(problem, Day("o1", Weekday.Mon, "a"));

        UnassignedPatient left = Assert.Single(plan.Unassigned);
        Assert.Equal(("new", UnassignedReasons.NoCapacity), (left.Patient, left.Reason));
        Assert.Contains("20 minutes more", left.Detail, StringComparison.Ordinal);
        Assert.Equal("o1", Assert.Single(plan.Tours).Operator);
    }

    [Fact]
    public void A_shortened_day_moves_a_patient_to_another_day_rather_than_another_operator()
    {
        Problem problem = Week([Nurse("o1", 60), Nurse("o2", 400)], Person("a", 40), Person("b", 40));

        Plan plan = Replan(problem, Day("o1", Weekday.Mon, "a", "b"));

        Assert.Equal(ChangeKinds.Days, Assert.Single(plan.Changes!).Kind);
    }

    [Fact]
    public void Patients_of_an_operator_who_left_keep_their_days_with_another()
    {
        Problem problem = Week([Nurse("o2", 400)], Person("a", 40), Person("b", 40));

        Plan plan = Replan(problem, Day("o1", Weekday.Tue, "a", "gone"), Day("o2", Weekday.Mon, "b"));

        Assert.Equal(
            [("a", ChangeKinds.Operator, "Tue"), ("gone", ChangeKinds.Removed, "")],
            plan.Changes!.Select(change => (change.Patient, change.Kind, string.Join(' ', change.ToDays))).Order());
    }

    [Fact]
    public void A_patient_reachable_only_through_another_home_is_served_until_that_home_is_gone()
    {
        const double None = double.PositiveInfinity;
        double[][] oneWay = [[0, 5, None], [None, 0, 5], [5, None, 0]];
        Problem problem = Week([Nurse("o1", 200)], Person("a", 30), Person("b", 30)) with
        {
            Travel = new MatrixTravel { Places = ["center", "a", "b"], Minutes = oneWay },
        };

        Plan both = Planner.Solve(problem, new PlanOptions { Iterations = 2000 });
        Plan one = Replan(problem with { Patients = [problem.Patients[1]] }, [.. both.Tours]);

        Assert.Equal(["a", "b"], Assert.Single(both.Tours).Stops.Select(stop => stop.Patient));
        Assert.Equal(UnassignedReasons.Unreachable, Assert.Single(one.Unassigned).Reason);
    }

    [Fact]
    public void Two_patients_who_want_the_same_minute_are_a_matter_of_windows_and_not_of_capacity()
    {
        Need sharp = new() { Visits = 1, Days = [Weekday.Mon], Window = new Window(540, 540) };
        Problem problem = Week(
            [Nurse("o1", 400)], Person("a", 45) with { Needs = [sharp] }, Person("b", 45) with { Needs = [sharp] });

        Plan plan = Replan(problem, Day("o1", Weekday.Mon, "a"));

        Assert.Equal(
            ("b", UnassignedReasons.Window), plan.Unassigned.Select(left => (left.Patient, left.Reason)).Single());
    }

    private static Plan Replan(Problem problem, params Tour[] tours) =>
        Planner.Solve(problem, new PlanOptions { Iterations = 500, Keep = new Plan { Tours = tours } });

    private static Problem Week(Operator[] staff, params Patient[] patients) => new()
    {
        Days = [Weekday.Mon, Weekday.Tue],
        Center = Location.OnPlane(0, 0),
        Operators = staff,
        Patients = patients,
        Travel = new EuclideanTravel(),
    };

    private static Operator Nurse(string id, double capacity) => new() { Id = id, Capacity = capacity };

    private static Patient Person(string id, double minutes, Weekday? only = null) => new()
    {
        Id = id,
        Location = Location.OnPlane(0, 0),
        Needs = [new Need { Visits = 1, Minutes = minutes, Days = only is { } day ? [day] : null }],
    };

    private static Tour Day(string op, Weekday day, params string[] patients) =>
        new() { Operator = op, Day = day, Stops = [.. patients.Select(patient => new Stop(patient, 0, 480))] };
}
