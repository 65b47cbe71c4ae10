using Hhc.Formats.Json;
using Hhc.Planning;
using static Hhc.Planning.Weekday;

namespace Hhc.Cli.Tests;

/// <summary>Situations that trip planners up. Patients live on a line, so many minutes east of the center.</summary>
public class HardCaseTests
{
    private const double NoWay = double.PositiveInfinity;

    private static readonly Operator Nurse = new() { Id = "a", Capacity = 480 };
    private static readonly Need Once = new() { Visits = 1, Minutes = 30 };

    private static readonly Problem Monday = new()
    {
        Days = [Mon],
        Center = Location.OnPlane(0, 0),
        Operators = [Nurse],
        Patients = [],
        Travel = new EuclideanTravel(),
    };

    private static readonly Problem Week = Monday with { Days = [Mon, Tue, Wed, Thu, Fri] };

    [Fact]
    public void Of_two_equal_operators_the_one_further_out_gets_work_too()
    {
        Plan plan = Solve(Week with
        {
            Operators = [Nurse, Nurse with { Id = "b", Home = Location.OnPlane(-1, 0) }],
            Patients =
                [.. Enumerable.Range(0, 12).Select(i => At($"p{i}", 2 + (0.25 * i), Once with { Minutes = 45 }))],
        });

        Assert.Equal(["a", "b"], plan.Tours.Select(tour => tour.Operator).Distinct().Order());
    }

    [Fact]
    public void Three_visits_fall_on_spread_days() =>
        Assert.Equal(
            [Mon, Wed, Fri],
            Solve(Week with { Patients = [At("p", 5, Once with { Visits = 3 })] }).Tours.Select(tour => tour.Day));

    [Fact]
    public void Each_cause_of_being_left_out_has_its_own_reason_and_the_rest_are_planned()
    {
        Plan plan = Solve(Monday with
        {
            Operators = [Nurse with { Capacity = 100, Shift = new(480, 960) }],
            Patients =
            [
                At("level", 1, Once with { Skill = 3 }), At("night", 1, Once with { Window = new(1320, 1380) }),
                At("often", 1, Once with { Visits = 9 }), At("long", 9, Once with { Minutes = 80 }),
                At("x", 1), At("y", 2),
            ],
        });

        Assert.Equal(
            [("level", "no-skill"), ("long", "no-capacity"), ("night", "window"), ("often", "no-pattern")],
            plan.Unassigned.Select(entry => (entry.Patient, entry.Reason)).Order());
        Assert.All(plan.Unassigned, entry => Assert.NotEmpty(entry.Detail));
    }

    [Fact]
    public void A_day_shorter_than_the_round_trip_is_answered_without_waiting_for_the_time_limit()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(30));
        Problem problem = Monday with { Operators = [Nurse with { Capacity = 60 }], Patients = [At("p", 40)] };

        Plan plan = Planner.Solve(problem, new PlanOptions { Time = TimeSpan.FromHours(1) }, patience.Token);

        Assert.False(patience.IsCancellationRequested);
        Assert.Equal("no-capacity", Assert.Single(plan.Unassigned).Reason);
    }

    [Fact]
    public void No_patients_no_operators_and_no_working_day_all_give_plans()
    {
        Problem one = Week with { Patients = [At("p", 5)] };
        Operator away = Nurse with { Id = "away", Days = [] };
        var nothing = new PlanSummary { Visits = 0, Waiting = 0 };

        Assert.Equal(nothing, Solve(Week).Summary);
        Assert.Equal(nothing with { UnassignedVisits = 1 }, Solve(one with { Operators = [] }).Summary);
        Assert.Equal("no-working-day", Assert.Single(Solve(one with { Operators = [away] }).Unassigned).Reason);
        Assert.Equal(0, Solve(one with { Operators = [away, Nurse] }).Summary!.Imbalance);
    }

    [Fact]
    public void Six_patients_at_one_address_take_one_trip_and_the_way_back_counts()
    {
        Plan plan = Solve(Week with { Patients = [.. Enumerable.Range(0, 6).Select(i => At($"p{i}", 50))] });

        Tour tour = Assert.Single(plan.Tours);
        Assert.Equal((100, 100, 280, 480 + 280), (plan.Summary!.Travel, tour.Travel, tour.Workload, tour.Return));
    }

    [Fact]
    public void Discharging_the_patient_on_a_shortcut_breaks_no_limit()
    {
        // With B: 10 + 5 + 5 + 10 and three visits. Without: 10 + 90 + 10 and two visits, over the capacity of 125.
        double[][] minutes = [[0, 10, 90, 90], [10, 0, 5, 90], [90, 90, 0, 5], [10, 90, 90, 0]];
        Problem before = Monday with
        {
            Operators = [Nurse with { Capacity = 125 }],
            Patients = [At("A", 0), At("B", 0), At("C", 0)],
            Travel = new MatrixTravel { Places = ["center", "A", "B", "C"], Minutes = minutes },
        };
        Plan first = Solve(before);

        Plan second = Solve(before with { Patients = [At("A", 0), At("C", 0)] }, first);

        Assert.Equal(["A", "B", "C"], Assert.Single(first.Tours).Stops.Select(stop => stop.Patient));
        Assert.Equal("C", Assert.Single(second.Unassigned).Patient);
    }

    [Theory]
    [InlineData(NoWay)]
    [InlineData(2147483647)]
    public void A_leg_with_no_way_is_never_used_and_a_patient_cut_off_is_unreachable(double none)
    {
        double[][] minutes = [[0, 1, 20, none], [20, 0, none, none], [1, 20, 0, none], [1, 1, 1, 0]];

        Plan plan = Solve(Monday with
        {
            Patients = [At("A", 0), At("B", 0), At("island", 0)],
            Travel = new MatrixTravel { Places = ["center", "A", "B", "island"], Minutes = minutes },
        });

        Assert.Equal(["B", "A"], Assert.Single(plan.Tours).Stops.Select(stop => stop.Patient));
        Assert.Equal(("island", "unreachable"), (Assert.Single(plan.Unassigned).Patient, plan.Unassigned[0].Reason));
    }

    [Fact]
    public void An_admission_where_there_is_room_changes_only_times_in_the_takers_tours()
    {
        Problem before = ProblemJson.Read(File.ReadAllBytes(Desk.Village));
        Patient admitted = At("new", 0) with { Location = before.Center };

        Plan after = Solve(before with { Patients = [admitted, .. before.Patients] }, Solve(before));

        PlanChange added = Assert.Single(after.Changes!, change => change.Kind != ChangeKinds.Time);
        Assert.Equal(("new", "added"), (added.Patient, added.Kind));
        Assert.All(after.Changes!, change => Assert.Equal(added.ToOperator, change.ToOperator));
    }

    [Fact]
    public void An_admission_moves_a_day_to_make_room_but_no_operator()
    {
        Need whole = Once with { Minutes = 400 };
        Problem problem = Monday with
        {
            Days = [Mon, Tue],
            Operators = [Nurse, Nurse with { Id = "b" }],
            Patients = [At("old", 5, whole), At("new", 5, whole with { Days = [Mon] }) with { Operator = "a" }],
        };
        var earlier = new Plan { Tours = [new Tour { Operator = "a", Day = Mon, Stops = [new Stop("old", 0, 485)] }] };

        Assert.Equal(
            [("a", Mon, "new"), ("a", Tue, "old")],
            Solve(problem, earlier).Tours.Select(tour => (tour.Operator, tour.Day, tour.Stops[0].Patient)));
    }

    [Fact]
    public void Short_morning_visits_end_the_day_early_with_no_wait_invented()
    {
        Need morning = Once with { Window = new(540, 660) };

        Tour tour = Assert.Single(
            Solve(Monday with { Patients = [At("x", 5, morning), At("y", 10, morning), At("z", 15, morning)] }).Tours);

        Assert.Equal(30 + 90, tour.Return - tour.Departure);
        Assert.True(tour.Return < 12 * 60);
    }

    private static Patient At(string id, double east, Need? need = null) =>
        new() { Id = id, Location = Location.OnPlane(east, 0), Needs = [need ?? Once] };

    /// <summary>Plans by way of the files that a user would have, and checks the plan as it was written.</summary>
    private static Plan Solve(Problem problem, Plan? keep = null)
    {
        problem = ProblemJson.Read(ProblemJson.ToBytes(problem));
        var options = new PlanOptions { Iterations = 2_000, Threads = 1, Keep = keep };
        Plan written = PlanJson.Read(PlanJson.ToBytes(Planner.Solve(problem, options)));
        Assert.Empty(PlanChecker.Check(problem, written).BrokenRules);
        return written;
    }
}
