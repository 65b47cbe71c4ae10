using Hhc.Planning.Assignment;

namespace Hhc.Planning.Tests.Visits;

/// <summary>One street, on which a unit is a minute; everyone leaves its start at 08:00 at the earliest.</summary>
public sealed class CareRulePlanningTests
{
    private static readonly Break Lunch = new() { Minutes = 30, Window = new Window(720, 780) };
    private static readonly Need Hour = new() { Visits = 1, Minutes = 60 };

    [Fact]
    public void Morning_and_evening_insulin_fall_on_one_day_and_may_have_an_operator_each()
    {
        Patient patient = Patient("p", 10, Hour with { Window = At(540) }, Hour with { Window = At(1080) }) with
        {
            VisitsPerDay = 2,
        };
        Operator[] staff = [Op("early") with { Shift = new(480, 840) }, Op("late") with { Shift = new(840, 1260) }];

        Assert.Equal(
            "early p.0 540 | late p.1 1080", Show(Solve(staff, patient with { Continuity = Continuity.Need })));
        Assert.Equal(UnassignedReasons.Window, Solve(staff, patient).Unassigned.Single().Reason);
    }

    [Fact]
    public void Two_carers_start_together_when_the_later_can_be_there()
    {
        Patient patient = Patient("p", 10, Hour with { Operator = "a" }, Hour with { With = 0 });

        Plan plan = Solve([Op("a"), Op("b") with { Home = Location.OnPlane(50, 0) }], patient);

        Assert.Equal("a p.0 520 | b p.1 520", Show(plan));
        Assert.Equal([510, 480], plan.Tours.Select(tour => tour.Departure));
    }

    [Fact]
    public void With_one_operator_a_visit_for_two_is_left_unassigned_and_the_rest_are_planned()
    {
        Plan plan = Solve([Op("a")], Patient("p", 10, Hour, Hour with { With = 0 }), Patient("q", 20, Hour));

        Assert.Equal("a q.0 500", Show(plan));
        Assert.Equal(UnassignedReasons.NoTeam, plan.Unassigned.Single().Reason);
    }

    [Fact]
    public void Two_visits_for_two_carers_are_made_in_the_same_order_by_both()
    {
        // Each operator would rather begin at their own end of the street, and would then wait for the other for ever.
        Plan plan = Solve(
            [Op("a"), Op("b") with { Home = Location.OnPlane(100, 0) }],
            Patient("p", 10, Hour, Hour with { With = 0 }),
            Patient("q", 90, Hour, Hour with { With = 0 }));

        Assert.Empty(plan.Unassigned);
        Assert.Equal(plan.Tours[0].Stops.Select(stop => stop.Start), plan.Tours[1].Stops.Select(stop => stop.Start));
    }

    [Fact]
    public void A_greatest_gap_holds_the_first_visit_back()
    {
        Need second = Hour with { After = 0, Gap = new Window(30, 45), Window = At(700), Operator = "b" };

        Plan plan = Solve([Op("a"), Op("b")], Patient("p", 10, Hour, second));

        Assert.Equal("a p.0 655 | b p.1 700", Show(plan));
    }

    [Fact]
    public void Qualifications_and_refusals_choose_the_operator_or_give_the_reason()
    {
        Operator[] staff = [Op("a"), Op("b") with { Home = Location.OnPlane(50, 0), Qualifications = ["wounds"] }];
        Need wounds = Hour with { Qualifications = ["wounds"] };

        Plan plan = Solve(
            staff,
            Patient("p", 10, wounds),
            Patient("q", 10, wounds) with { Refuses = ["b"] },
            Patient("r", 10, Hour with { Qualifications = ["stoma"] }));

        Assert.Equal("b p.0 520", Show(plan));
        Assert.Equal(
            [UnassignedReasons.Refused, UnassignedReasons.NoSkill], plan.Unassigned.Select(left => left.Reason));
        Assert.Contains("stoma", plan.Unassigned[1].Detail, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(34, "b")]
    [InlineData(36, "a")]
    public void A_preference_is_worth_thirty_minutes_of_travel(double home, string chosen)
    {
        // Operator a drives 20; operator b drives 48 from 34, and 52 from 36.
        Operator[] staff = [Op("a"), Op("b") with { Home = Location.OnPlane(home, 0) }];

        Assert.Equal(chosen, Solve(staff, Patient("p", 10, Hour) with { Prefers = ["b"] }).Tours.Single().Operator);
    }

    [Fact]
    public void A_soft_window_is_missed_by_as_little_as_can_be_and_costs_twice()
    {
        Need soft = Hour with { Window = At(490), MaxLateness = 120 };

        Plan plan = Solve([Op("a")], Patient("p", 10, soft), Patient("q", 10, soft with { Minutes = 20 }));

        Assert.Equal("a q.0 490 p.0 510", Show(plan));
        Assert.Equal(
            (20, 20, 20 + 20 + 20), (plan.Summary!.Lateness, plan.Summary.MaxLateness, plan.Summary.Objective));
    }

    [Fact]
    public void Three_short_morning_visits_end_before_lunch_with_no_wait()
    {
        Need brief = Hour with { Minutes = 20 };

        Tour tour =
            Solve([Op("a") with { Break = Lunch }], [.. "pqr".Select(id => Patient($"{id}", 10, brief))]).Tours[0];

        Assert.Equal((480, 560, null), (tour.Departure, tour.Return, tour.Break));
    }

    [Theory]
    [InlineData(0, 730.0, 890)]
    [InlineData(380, null, 860)]
    public void A_day_through_lunch_has_its_break_if_it_is_long_enough(double after, double? rests, double back)
    {
        // Three visits of two hours from 08:10: the second ends at 12:10.
        Patient[] patients = [.. "pqr".Select(id => Patient($"{id}", 10, Hour with { Minutes = 120 }))];

        Tour tour = Solve([Op("a") with { Break = Lunch with { After = after } }], patients).Tours[0];

        Assert.Equal((rests, back), (tour.Break, tour.Return));
    }

    [Theory]
    [InlineData(40, 1, 0, 40)]
    [InlineData(40, 2, 1, 0)]
    [InlineData(39, 1, 1, 0)]
    public void Overtime_is_used_while_it_is_allowed_and_cheaper_than_an_external(
        double allowed, double rate, int external, double overtime)
    {
        // Both visits take 140 minutes of a day of 100. The external operator costs 50, and 20 minutes of travel.
        Problem problem = Street(
            [Op("a") with { Capacity = 100, Overtime = allowed }, Op("agency") with { VisitCost = 50 }],
            Patient("p", 10, Hour),
            Patient("q", 10, Hour));

        PlanSummary figures = Solve(problem, problem.Policy with { Costs = new Costs { Overtime = rate } }).Summary!;

        Assert.Equal((external, overtime), (figures.ExternalVisits, figures.Overtime));
    }

    [Fact]
    public void A_dearer_level_is_spared_where_that_is_worth_the_drive()
    {
        Operator[] staff = [Op("nurse") with { Skill = 2 }, Op("aide") with { Home = Location.OnPlane(30, 0) }];
        Problem problem = Street(staff, Patient("p", 10, Hour));

        Plan plan = Solve(problem, problem.Policy with { Costs = new Costs { Levels = [0.1, 0.5] } });

        Assert.Equal(("aide", 40 + 6), (plan.Tours.Single().Operator, plan.Summary!.Objective));
    }

    [Theory]
    [InlineData(null, 3, null)]
    [InlineData(2, 2, null)]
    [InlineData(1, 0, UnassignedReasons.NoTeam)]
    public void Without_continuity_a_cap_still_limits_who_comes(int? cap, int seen, string? reason)
    {
        Weekday[] days = [Weekday.Mon, Weekday.Tue, Weekday.Wed];
        Operator[] staff =
        [
            .. days.Select(day => Op($"{day}") with { Days = [day] }),
            Op("far") with { Days = days[1..], Home = Location.OnPlane(90, 0) },
        ];
        Problem problem = Street(staff, Patient("p", 10, Hour with { Visits = 3 })) with { Days = days };

        Plan plan = Solve(problem, problem.Policy with { Continuity = Continuity.None, MaxOperators = cap });

        Assert.Equal(seen, plan.Tours.DistinctBy(tour => tour.Operator).Count());
        Assert.Equal(reason, plan.Unassigned.SingleOrDefault()?.Reason);
    }

    [Fact]
    public void When_the_second_carer_leaves_the_first_stays()
    {
        Patient patient = Patient("p", 10, Hour, Hour with { With = 0 });
        Plan before = Solve([Op("a") with { Home = Location.OnPlane(90, 0) }, Op("b")], patient);
        int kept = before.Tours[0].Stops[0].Need;

        Problem now = Street([Op("a") with { Home = Location.OnPlane(90, 0) }, Op("c"), Op("d")], patient);
        Plan after = Planner.Solve(now, new PlanOptions { Iterations = 500, Keep = before });

        Assert.Equal(("a", kept), (after.Tours[0].Operator, after.Tours[0].Stops[0].Need));
        Assert.Equal((ChangeKinds.Operator, "b"), (after.Changes!.Single().Kind, after.Changes![0].FromOperator));
    }

    [Theory]
    [InlineData(90, "a", Weekday.Tue)]
    [InlineData(11, "b", Weekday.Mon)]
    public void A_live_admission_moves_someone_to_another_day_only_where_that_pays(double home, string op, Weekday day)
    {
        Operator near = Op("a") with { Capacity = 100, Break = Lunch, Home = Location.OnPlane(10, 0) };
        Patient newcomer = Patient("new", 10, Hour with { Days = [Weekday.Mon] });
        Problem problem = Street([near, Op("b") with { Home = Location.OnPlane(home, 0) }], Patient("old", 10, Hour));
        problem = problem with { Days = [Weekday.Mon, Weekday.Tue], Patients = [.. problem.Patients, newcomer] };
        Tour[] tours = [new Tour { Operator = "a", Day = Weekday.Mon, Stops = [new Stop("old", 0, 480)] }];

        Plan plan = AssignmentStage.Run(
            problem, new PlanOptions { Iterations = 200 }, null, default, new StartingPoint(tours, Freedom.Room));

        Tour Of(string patient) => plan.Tours.Single(tour => tour.Stops.Any(stop => stop.Patient == patient));
        Assert.Equal((op, "a", day), (Of("new").Operator, Of("old").Operator, Of("old").Day));
    }

    [Fact]
    public void A_slip_in_one_operators_qualification_is_warned_of()
    {
        Operator[] staff =
            [Op("a") with { Qualifications = ["hoist", "driving"] }, Op("b") with { Qualifications = ["Hoist."] }];

        Plan plan = Solve(staff, Patient("p", 10, Hour with { Qualifications = ["hoist"] }));

        Assert.StartsWith("Operator \"b\" holds the qualification \"Hoist.\"", Assert.Single(plan.Warnings));
    }

    private static Window At(double minute) => new(minute, minute);

    private static Operator Op(string id) => new() { Id = id, Capacity = 600 };

    private static Patient Patient(string id, double x, params Need[] needs) =>
        new() { Id = id, Location = Location.OnPlane(x, 0), Needs = needs };

    private static Problem Street(Operator[] staff, params Patient[] patients) => new()
    {
        Days = [Weekday.Mon],
        Center = Location.OnPlane(0, 0),
        Operators = staff,
        Patients = patients,
        Travel = new EuclideanTravel(),
        Policy = new Policy { Objective = Objective.Travel },
    };

    private static Plan Solve(Operator[] staff, params Patient[] patients) => Solve(Street(staff, patients), null);

    private static Plan Solve(Problem problem, Policy? policy) => Planner.Solve(
        problem with { Policy = policy ?? problem.Policy }, new PlanOptions { Iterations = 500, Threads = 1 });

    private static string Show(Plan plan) => string.Join(" | ", plan.Tours.Select(tour =>
        $"{tour.Operator} {string.Join(' ', tour.Stops.Select(stop => $"{stop.Patient}.{stop.Need} {stop.Start}"))}"));
}
