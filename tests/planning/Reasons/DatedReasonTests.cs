using static Hhc.Planning.UnassignedReasons;
using static Hhc.Planning.Weekday;

namespace Hhc.Planning.Tests.Reasons;

/// <summary>Two weeks from Monday 1 March. Everyone lives in one house, ten minutes from the center.</summary>
public class DatedReasonTests
{
    private static readonly DateOnly Monday = new(2027, 3, 1);
    private static readonly Need OnMondays = new() { Visits = 1, Minutes = 60, Days = [Mon] };
    private static readonly Need AtNine = OnMondays with { Window = new(540, 540) };
    private static readonly Operator Ada = new() { Id = "a", Name = "Ada", Capacity = 400, Shift = new(480, 960) };
    private static readonly Operator Ben = Ada with { Id = "b", Name = null };

    [Fact]
    public void Those_who_are_away_are_named_and_so_are_those_who_are_off_duty()
    {
        Operator ben = Rostered(Ben, new WorkShift { Days = [Tue], Hours = new(480, 960) });
        Problem problem = Weeks([Ada, ben], Patient("p", AtNine)) with { Absences = [Leave("a", 7)] };

        MissedVisit missed = Assert.Single(Solve(problem).Missed);

        Assert.Equal((Monday.AddDays(7), NoWorkingDay), (missed.Date!.Value, missed.Reason));
        Assert.Equal(
            "Nobody who may come is at work that day. \"Ada\" (a) is away. \"b\" has no shift. Give \"b\" a shift from "
            + "08:30 to 10:30 on Mon 8 Mar. Or allow any days for the need. Or add an operator of skill 1 who has time "
            + "on Mon 8 Mar.",
            missed.Detail);
    }

    [Fact]
    public void Visits_that_are_missed_for_one_cause_share_their_words_and_others_do_not()
    {
        Need twice = new() { Id = "wash", Visits = 2, Minutes = 60, Days = [Mon, Thu], Window = new(1020, 1080) };
        Problem problem = Weeks([Ada], Patient("p", twice)) with { Absences = [Leave("a", 10)] };

        IReadOnlyList<MissedVisit> missed = Solve(problem).Missed;

        Assert.Equal([3, 1], missed.CountBy(visit => visit.Detail).Select(alike => alike.Value));
        Assert.Equal([UnassignedReasons.Window, NoWorkingDay], missed.Select(visit => visit.Reason).Distinct());
        Assert.Contains("would be back at 18:10, when the shift ends at 16:00", missed[0].Detail);
    }

    [Fact]
    public void A_usual_operator_who_is_at_work_but_full_keeps_the_others_out()
    {
        Need twice = OnMondays with { Visits = 2, Days = [Mon, Thu] };
        Patient pinned = Patient("q", OnMondays with { Minutes = 350, Starts = Monday.AddDays(7) }) with
        {
            Operator = "a",
            Priority = 2,
        };
        Operator ben = Rostered(
            Ben, new() { Days = [Mon], Hours = new(480, 960) }, new() { Days = [Thu], Hours = new(480, 500) });

        MissedVisit missed = Assert.Single(Solve(Weeks([Ada, ben], Patient("p", twice), pinned)).Missed);

        Assert.Equal(("p", NoCapacity), (missed.Patient, missed.Reason));
        Assert.StartsWith(
            "The usual operator, \"Ada\" (a), is at work, so continuity lets nobody else come. Too little room is left "
            + "with those who could come. Visits of a higher priority came first. Raise the capacity of \"Ada\" (a) to "
            + "430, which is 30 minutes more, for Mon 8 Mar.",
            missed.Detail);
        Assert.Contains("Or set the patient's continuity to \"team\".", missed.Detail);
    }

    [Fact]
    public void A_patient_who_is_out_for_most_of_the_day_is_said_to_be()
    {
        Absence clinic = new() { Patient = "p", From = Monday, Leaves = 500, Returns = 930 };

        MissedVisit missed =
            Assert.Single(Solve(Weeks([Ada], Patient("p", OnMondays)) with { Absences = [clinic] }).Missed);

        Assert.StartsWith("The patient is away for the part of the day in which someone could come.", missed.Detail);
        Assert.Contains("End the shift of \"Ada\" (a) at 17:00.", missed.Detail);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Weekly_hours_are_the_cause_where_the_days_have_room(bool isDated)
    {
        Problem problem =
            Weeks([Ada with { WeeklyCapacity = 100 }], Patient("p", OnMondays with { Visits = 2, Days = null }));

        MissedVisit missed = Solve(isDated ? problem : Standing(problem)).Missed[0];

        Assert.Equal(NoCapacity, missed.Reason);
        Assert.StartsWith(
            "Those who could come have too little left of their weeklyCapacity. Raise the weeklyCapacity of "
            + "\"Ada\" (a) to 160, which is 60 minutes more.",
            missed.Detail);
    }

    /// <summary>Back at 22:10 and out again at 06:50 leaves 520 minutes.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Rest_is_the_cause_where_a_late_visit_comes_before_an_early_one(bool isDated)
    {
        Patient late = Patient("q", OnMondays with { Window = new(1260, 1260) }) with { Priority = 2 };
        Patient early = Patient("p", OnMondays with { Days = [Tue], Window = new(420, 420) });
        Problem problem = Weeks([Ada with { Shift = new(360, 1380), MinRest = 540 }], late, early);

        MissedVisit missed = Solve(isDated ? problem : Standing(problem)).Missed[0];

        Assert.StartsWith(
            "Those who could come would get too little rest between two days. Lower the minRest of \"Ada\" (a) to 510.",
            missed.Detail);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_steady_time_is_the_cause_where_the_shifts_of_two_days_lie_apart(bool isDated)
    {
        Operator ada = Rostered(
            Ada, new() { Days = [Mon], Hours = new(480, 560) }, new() { Days = [Thu], Hours = new(540, 620) });
        Problem problem = Weeks([ada], Patient("p", OnMondays with { Visits = 2, Days = [Mon, Thu], Steady = 30 }));
        problem = isDated ? problem : Standing(problem);

        Plan plan = Solve(problem);

        string detail = plan.Missed[0].Detail;
        Assert.StartsWith("There is no room at the steady time that its visits keep. Set steady of the need", detail);
        Assert.Empty(Solve(Coordinator.Follow(problem, "p", detail).First().Eased, plan).Missed);
    }

    [Fact]
    public void A_told_visit_in_the_way_is_the_cause()
    {
        (Problem problem, Plan plan) = NewcomerAtNine(locks: false, Monday.ToDateTime(new TimeOnly(6, 0)));

        MissedVisit missed = Assert.Single(plan.Missed);

        Assert.StartsWith("Visits whose times people have been told are in the way. Raise the policy's", missed.Detail);
        Problem eased = Coordinator.Follow(problem, "p", missed.Detail).First().Eased;
        Assert.Empty(Solve(eased, plan, plan.Now).Missed);
    }

    [Fact]
    public void A_locked_visit_in_the_way_is_to_be_released()
    {
        (Problem problem, Plan plan) = NewcomerAtNine(locks: true, null);

        MissedVisit missed = Assert.Single(plan.Missed);

        Assert.StartsWith(
            "Locked visits are in the way. Release the locked visits of \"Ada\" (a) on Mon 1 Mar.", missed.Detail);
        Assert.Empty(Solve(problem, WithLocks(plan, false)).Missed);
    }

    [Fact]
    public void A_visit_is_dropped_for_the_sake_of_another_where_the_policy_serves_needs_whole()
    {
        Problem problem = Weeks([Ada], Patient("p", OnMondays)) with
        {
            Absences = [Leave("a", 7)],
            Policy = new Policy { Serve = ServePolicy.Need },
        };

        IReadOnlyList<MissedVisit> missed = Solve(problem).Missed;

        Assert.Equal(2, missed.Count);
        Assert.StartsWith(
            "The policy's serve is \"need\", so all these visits are made or none. On Mon 8 Mar: Nobody who may come",
            missed[0].Detail);
        Assert.EndsWith("serve set to \"visit\", 1 visit of 2 can be made as things are.", missed[0].Detail);
    }

    [Fact]
    public void A_second_carer_who_is_lacking_is_named_by_the_id_of_the_need()
    {
        Patient patient = Patient("p", OnMondays, new Need { Id = "lift", Visits = 1, With = 0, Skill = 2 });

        IReadOnlyList<MissedVisit> missed = Solve(Weeks([Ada, Ben], patient)).Missed;

        Assert.Equal(4, missed.Count);
        Assert.StartsWith(
            "Linked visits are missed together. For need \"lift\": Needs level 2; the highest on staff is 1. Add an",
            Assert.Single(missed.Select(visit => visit.Detail).Distinct()));
    }

    [Fact]
    public void A_second_visit_in_a_day_needs_visitsPerDay()
    {
        MissedVisit missed = Solve(Weeks([Ada], Patient("p", OnMondays, OnMondays))).Missed[0];

        Assert.Equal(NoPattern, missed.Reason);
        Assert.Contains(
            "that visitsPerDay allows. Allow any days for need 1. Or raise visitsPerDay to 2.", missed.Detail);
    }

    [Fact]
    public void A_visit_whose_time_has_passed_says_so_and_one_that_was_missed_before_keeps_its_cause()
    {
        Problem problem = Weeks([Ada], Patient("q", AtNine with { Skill = 2 }));
        Problem later = problem with { Patients = [.. problem.Patients, Patient("p", AtNine)] };

        Plan plan = Solve(later, Solve(problem), Monday.ToDateTime(new TimeOnly(9, 30)));

        Assert.Equal(
            [("q", NoSkill), ("q", NoSkill), ("p", Passed)], plan.Missed.Select(one => (one.Patient, one.Reason)));
    }

    [Fact]
    public void Where_very_many_are_missed_the_most_urgent_get_advice_and_keep_it_through_a_replan()
    {
        Patient[] crowd = [.. Enumerable.Range(0, 600).Select(number => Patient($"p{number:000}", OnMondays))];
        crowd[^1] = Patient("urgent", OnMondays with { Skill = 2 }) with { Priority = 3 };
        Problem problem = Weeks([Ada with { Capacity = 100 }], crowd);

        Plan plan = Solve(problem);

        Assert.Contains("Add an operator of skill 2 who has time on Mon 1 Mar, Mon 8 Mar.", plan.Missed[^1].Detail);
        Assert.Contains(plan.Missed, visit => visit.Detail.Contains("would need about 40 minutes more on Mon"));
        Assert.Superset(Advised(plan), Advised(Solve(problem, plan)));

        static HashSet<string?> Advised(Plan plan) =>
            [.. plan.Missed.Where(visit => visit.Detail.Contains("Raise the capacity")).Select(visit => visit.Visit)];
    }

    /// <summary>The visit to "q" is at 09:30 and could be later, and a newcomer's must be at 09:00.</summary>
    private static (Problem Problem, Plan Plan) NewcomerAtNine(bool locks, DateTime? now)
    {
        Problem problem = Weeks([Ada], Patient("q", OnMondays with { Window = new(570, 720), Ends = Monday }));
        Plan first = WithLocks(Solve(problem), locks);
        problem = problem with { Patients = [.. problem.Patients, Patient("p", AtNine)] };
        return (problem, Solve(problem, first, now));
    }

    private static Plan WithLocks(Plan plan, bool locks) => plan with
    {
        Tours = [.. plan.Tours
            .Select(tour => tour with { Stops = [.. tour.Stops.Select(stop => stop with { Locked = locks })] })],
    };

    private static Operator Rostered(Operator op, params WorkShift[] shifts) =>
        op with { Days = null, Shift = null, Shifts = shifts };

    private static Absence Leave(string op, int day) => new() { Operator = op, From = Monday.AddDays(day) };

    private static Patient Patient(string id, params Need[] needs) =>
        new() { Id = id, Location = Location.OnPlane(10, 0), Needs = needs };

    private static Problem Weeks(Operator[] staff, params Patient[] patients) => new()
    {
        Horizon = new Horizon { Starts = Monday, Ends = Monday.AddDays(13) },
        Center = Location.OnPlane(0, 0),
        Operators = staff,
        Patients = patients,
        Travel = new EuclideanTravel(),
    };

    private static Problem Standing(Problem problem) =>
        problem with { Horizon = null, Policy = new Policy { Serve = ServePolicy.Visit } };

    private static Plan Solve(Problem problem, Plan? keep = null, DateTime? now = null) =>
        Planner.Solve(problem, new PlanOptions { Iterations = 200, Threads = 1, Keep = keep, Now = now });
}
