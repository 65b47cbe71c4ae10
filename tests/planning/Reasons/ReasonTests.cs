using static Hhc.Planning.UnassignedReasons;
using static Hhc.Planning.Weekday;

namespace Hhc.Planning.Tests.Reasons;

/// <summary>Everyone lives ten minutes from the center.</summary>
public class ReasonTests
{
    private static readonly Need Hour = new() { Visits = 1, Minutes = 60 };
    private static readonly Operator Ada = new() { Id = "a", Name = "Ada", Capacity = 400 };
    private static readonly Operator Ben = new() { Id = "b", Capacity = 400 };

    [Fact]
    public void A_qualification_is_the_cause_where_others_with_the_level_work_that_day()
    {
        Operator nurse = Ben with { Days = [Mon], Qualifications = ["stoma"] };

        UnassignedPatient left = Left([Ada, nurse], Patient(Hour with { Days = [Tue], Qualifications = ["stoma"] }));

        Assert.Equal(NoSkill, left.Reason);
        Assert.Equal(
            "Nobody with the level who works the days needed is qualified in \"stoma\". \"b\" may come, but does not "
            + "work on Tue. Add \"stoma\" to the qualifications of \"Ada\" (a). Or add Tue to the days of \"b\". Or "
            + "allow any days for the need. Or add an operator of skill 1 with the qualifications \"stoma\" who has "
            + "time on Tue.",
            left.Detail);
    }

    [Fact]
    public void A_refusal_is_the_cause_where_only_the_refused_work_that_day()
    {
        Patient patient = Patient(Hour with { Days = [Tue] }) with { Refuses = ["a"] };

        UnassignedPatient left = Left([Ada, Ben with { Days = [Mon] }], patient);

        Assert.Equal(Refused, left.Reason);
        Assert.Contains("Take \"Ada\" (a) out of \"refuses\".", left.Detail);
    }

    [Fact]
    public void Two_visits_that_overfill_a_day_together_are_a_matter_of_capacity()
    {
        Need monday = Hour with { Days = [Mon] };

        UnassignedPatient left = Left([Ada with { Capacity = 110 }], Patient(monday, monday) with { VisitsPerDay = 2 });

        Assert.Equal(NoCapacity, left.Reason);
        Assert.Contains("takes 140 minutes", left.Detail);
        Assert.Contains("Raise the capacity of \"Ada\" (a) to 140, which is 30 minutes more, for Mon.", left.Detail);
    }

    [Fact]
    public void A_window_after_midnight_is_to_be_written_in_the_hours_of_the_night_shift()
    {
        Operator[] staff = [Ada, Ben with { Shift = new(22 * 60, 30 * 60) }];
        Patient patient = Patient(Hour with { Window = new(120, 150) });

        UnassignedPatient left = Left(staff, patient);

        Assert.Equal(UnassignedReasons.Window, left.Reason);
        Assert.Contains("Write the window of the need as 26:00 to 26:30.", left.Detail);
        Plan after = Solve(Coordinator.Follow(Street(staff, patient), "p", left.Detail).First().Eased);
        Assert.Equal(26 * 60, after.Tours.Single().Stops.Single().Start);
    }

    [Fact]
    public void Continuity_is_named_where_no_one_operator_holds_all_that_is_needed()
    {
        Operator[] staff = [Ada with { Skill = 2 }, Ben with { Qualifications = ["hoist"] }];
        Patient patient = Patient(Hour with { Skill = 2 }, Hour with { Qualifications = ["hoist"] });

        UnassignedPatient left = Left(staff, patient);

        Assert.StartsWith("With full continuity, one operator serves needs 0, 1.", left.Detail);
        Assert.Contains("Set the patient's continuity to \"need\".", left.Detail);
        Assert.EndsWith("serve set to \"need\", 1 visit of 2 can be made as things are.", left.Detail);
    }

    [Fact]
    public void Two_carers_who_never_work_on_the_same_day_are_no_team()
    {
        Operator[] staff = [Ada with { Days = [Mon] }, Ben with { Days = [Tue] }];

        UnassignedPatient left = Left(staff, Patient(Hour, Hour with { With = 0 }));

        Assert.Equal(NoTeam, left.Reason);
        Assert.StartsWith("Needs 2 operators at once, and on Mon only \"Ada\" (a) can come. Add ", left.Detail);
    }

    [Fact]
    public void Missed_visits_fall_on_the_days_that_complete_the_week()
    {
        Problem problem = Street([Ada with { Days = [Tue] }], Patient(Hour with { Visits = 3 }));

        Plan plan = Solve(problem with { Policy = new Policy { Serve = ServePolicy.Visit } });

        Assert.Empty(plan.Unassigned);
        Assert.Equal(
            [(Mon, NoWorkingDay), (Wed, NoWorkingDay)], plan.Missed.Select(one => (one.Day!.Value, one.Reason)));
        Assert.Contains("Add Mon, Wed to the days of \"Ada\" (a).", plan.Missed[0].Detail);
    }

    [Fact]
    public void A_need_that_no_week_has_room_for_is_missed_on_no_day()
    {
        Problem problem = Street([Ada], Patient(Hour with { Visits = 3 }, Hour));

        MissedVisit missed = Solve(problem with { Policy = new Policy { Serve = ServePolicy.Need } }).Missed.Single();

        Assert.Equal((1, null, NoPattern), (missed.Need, missed.Day, missed.Reason));
        Assert.Contains("Raise visitsPerDay to 2.", missed.Detail);
    }

    [Fact]
    public void Where_very_many_are_left_out_the_last_get_tried_advice_and_the_rest_an_estimate()
    {
        Patient[] crowd = [.. Enumerable.Range(0, 150).Select(number => Patient(Hour) with { Id = $"p{number:000}" })];

        Plan plan = Solve(Street([Ada with { Capacity = 100, Days = [Mon] }], crowd));

        Assert.Equal(plan.Unassigned.OrderBy(left => left.Patient), plan.Unassigned);
        Assert.Equal(149, plan.Unassigned.Count(left => left.Reason == NoCapacity));
        Assert.Contains("would need about 40 minutes more on Mon", plan.Unassigned[0].Detail);
        Assert.EndsWith("to 140, which is 40 minutes more, for Mon.", plan.Unassigned[^1].Detail);
    }

    private static Patient Patient(params Need[] needs) =>
        new() { Id = "p", Location = Location.OnPlane(10, 0), Needs = needs };

    private static Problem Street(Operator[] staff, params Patient[] patients) => new()
    {
        Days = [Mon, Tue, Wed],
        Center = Location.OnPlane(0, 0),
        Operators = staff,
        Patients = patients,
        Travel = new EuclideanTravel(),
    };

    private static Plan Solve(Problem problem) =>
        Planner.Solve(problem, new PlanOptions { Iterations = 200, Threads = 1 });

    private static UnassignedPatient Left(Operator[] staff, Patient patient) =>
        Assert.Single(Solve(Street(staff, patient)).Unassigned);
}
