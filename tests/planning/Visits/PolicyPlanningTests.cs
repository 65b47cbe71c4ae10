using Hhc.Planning.Generation;
using Hhc.Planning.Tests.Checking;
using static Hhc.Planning.Tests.Checking.Doorstep;
using static Hhc.Planning.Weekday;

namespace Hhc.Planning.Tests.Visits;

/// <summary>Weeks for which a coordinator knows the right plan at a glance.</summary>
public sealed class PolicyPlanningTests
{
    private static readonly PlanOptions Quick = new() { Iterations = 2000, Threads = 1 };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_admission_changes_only_the_takers_tours_and_lists_every_visit_that_moves(bool rules) =>
        Assert.All(Enumerable.Range(1, rules ? 4 : 30), seed => AssertAdmission(seed, rules));

    [Fact]
    public void With_continuity_of_need_the_aide_washes_and_the_nurse_comes_only_for_the_dressing()
    {
        Patient patient = Person("p", Once with { Visits = 6 }, Once with { Skill = 3, Window = new(840, 900) });
        Problem problem = Week(patient with { VisitsPerDay = 2, Continuity = Continuity.Need }) with
        {
            Operators = [Aide("aide"), Aide("nurse") with { Skill = 3, Days = [Thu] }],
        };

        Plan plan = Planner.Solve(problem, Quick);

        Assert.Equal(
            [("aide", 0, 6), ("nurse", 1, 1)],
            Visits(plan).CountBy(visit => (visit.Operator, visit.Key.Need))
                .Select(each => (each.Key.Operator, each.Key.Need, each.Value)));
    }

    [Theory]
    [InlineData(ServePolicy.Patient, Continuity.Need, 0)]
    [InlineData(ServePolicy.Need, Continuity.Need, 7)]
    [InlineData(ServePolicy.Visit, Continuity.Need, 7)]
    [InlineData(ServePolicy.Need, Continuity.Full, 7)]
    [InlineData(ServePolicy.Visit, Continuity.None, 7)]
    public void A_need_that_nobody_can_meet_takes_the_daily_visits_only_where_patients_are_served_whole(
        ServePolicy serve, Continuity continuity, int made)
    {
        Patient patient = Person("p", Once with { Visits = 7 }, Once with { Qualifications = ["speech"] });
        Problem problem = Week(patient with { VisitsPerDay = 2, Continuity = continuity }).Serving(serve);

        Plan plan = Planner.Solve(problem, Quick);

        Assert.Equal((made, 8 - made), (plan.Summary!.Visits, plan.Summary.UnassignedVisits));
        Assert.Equal(made == 0 ? 1 : 0, plan.Unassigned.Count);
        Assert.Equal(made == 0 ? [] : [1], plan.Missed.Select(visit => visit.Need));
    }

    [Theory]
    [InlineData(ServePolicy.Need, 0)]
    [InlineData(ServePolicy.Visit, 5)]
    public void A_daily_need_gets_its_weekdays_from_staff_who_rest_at_weekends_only_where_visits_are_served_singly(
        ServePolicy serve, int made)
    {
        Problem problem = Week(Person("p", Once with { Visits = 7 })).Serving(serve) with
        {
            Operators = [Aide("a") with { Days = [Mon, Tue, Wed, Thu, Fri] }],
        };

        Plan plan = Planner.Solve(problem, Quick);

        Assert.Equal((made, 7 - made), (plan.Summary!.Visits, plan.Missed.Count));
        Assert.True(made == 0 || plan.Missed.Select(visit => visit.Day).SequenceEqual([Sat, Sun]));
    }

    /// <summary>A day holds two visits, and either way of pairing them drives 20 minutes a day.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Among_plans_of_equal_travel_mornings_go_together_and_evenings_too(int seed)
    {
        Problem problem = MorningsAndEvenings(4) with { Days = [Mon, Tue] };

        Plan plan = Planner.Solve(problem, Quick with { Seed = seed });

        Assert.Equal((4, 40, 0), (plan.Summary!.Visits, plan.Summary.Travel, plan.Summary.Waiting));
    }

    /// <summary>The morning visit ends at 10:00 at the latest, and the evening one starts at 18:00.</summary>
    [Theory]
    [InlineData(0, 20, 480)]
    [InlineData(0.04, 20, 480)]
    [InlineData(0.05, 40, 0)]
    public void Waiting_is_shown_and_is_avoided_where_it_costs_more_than_a_second_trip(
        double cost, double travel, double waiting)
    {
        Problem problem = MorningsAndEvenings(2) with
        {
            Policy = new Policy { Objective = Objective.Travel, Costs = new Costs { Waiting = cost } },
        };

        Plan plan = Planner.Solve(problem, Quick);

        Assert.Equal((travel, waiting), (plan.Summary!.Travel, plan.Summary.Waiting));
    }

    [Theory]
    [InlineData(3, 4)]
    [InlineData(4, 3)]
    [InlineData(5, 3)]
    public void With_fair_equal_aides_get_equal_shares_however_busy_the_specialist_is(int aides, int each)
    {
        Problem problem = Week(
        [
            Person("wound", Once with { Skill = 2, Minutes = 120 }),
            .. Enumerable.Range(1, aides * each).Select(number => Person($"p{number}", Once)),
        ]) with
        {
            Days = [Mon],
            Operators =
            [
                Aide("nurse") with { Skill = 2, Capacity = 150 },
                .. Enumerable.Range(1, aides).Select(number => Aide($"a{number}")),
            ],
            Policy = new Policy { Objective = Objective.Fair },
        };

        Plan plan = Planner.Solve(problem, Quick);

        Assert.Equal([1, .. Enumerable.Repeat(each, aides)], plan.Tours.Select(tour => tour.Stops.Count));
    }

    /// <summary>
    /// One of the aide's two shifts is half full, for a strain of 2.5 + 1.25, and one idle. The agency drives
    /// 20 minutes like the aide, gives 30 of care, and charges 7.
    /// </summary>
    [Fact]
    public void The_value_of_fair_counts_idle_shifts_and_care_that_is_bought_in()
    {
        Patient[] pinned = [Person("p", Once) with { Operator = "a" }, Person("q", Once) with { Operator = "x" }];
        Problem problem = Week(pinned) with
        {
            Days = [Mon, Tue],
            Operators = [Aide("a") with { Capacity = 100 }, Aide("x") with { VisitCost = 7 }],
            Policy = new Policy { Objective = Objective.Fair, Gamma = 0.01 },
        };
        double expected = (3.75 / 2) + (0.01 * (20 + 20 + 30 + 7));

        Plan plan = Planner.Solve(problem, Quick);

        Assert.Equal(expected, plan.Summary!.Objective, 1e-9);
        Assert.Equal(expected, PlanChecker.Check(problem, plan).Figures.Objective, 1e-9);
    }

    [Fact]
    public void Two_doses_that_nothing_keeps_apart_are_planned_with_a_warning()
    {
        Plan plan = Planner.Solve(Week(Person("p", Once, Once) with { VisitsPerDay = 2 }) with { Days = [Mon] }, Quick);

        Assert.Equal(2, plan.Summary!.Visits);
        Assert.Contains("back to back", Assert.Single(plan.Warnings));
    }

    /// <summary>In a plain week the newcomer wants a crowded half hour, so that room has to be searched for.</summary>
    private static void AssertAdmission(int seed, bool rules)
    {
        Problem all = WeekGenerator.Generate(new WeekRecipe { Patients = 60, Seed = seed, Rules = rules });
        Patient newcomer = all.Patients.Last(patient => patient.Needs.Count == 1);
        Patient[] others = [.. all.Patients.Where(one => one != newcomer)];
        newcomer = rules ? newcomer : newcomer with { Needs = [Once with { Visits = 3, Window = new(480, 510) }] };
        Plan before = Planner.Solve(all with { Patients = others }, Quick);

        Plan after = Planner.Solve(all with { Patients = [.. others, newcomer] }, Quick with { Keep = before });

        string[] takers = [.. Visits(after).Where(visit => visit.Key.Patient == newcomer.Id).Select(v => v.Operator)];
        var moved = Visits(before).Join(Visits(after), visit => visit.Key, visit => visit.Key, (was, now) => (was, now))
            .Where(pair => Math.Abs(pair.was.Start - pair.now.Start) >= 1).ToList();
        Assert.True(takers.Length > 0 || !rules);
        Assert.Equal(Others(before), Others(after));
        Assert.Equal(
            moved.Select(pair => (pair.was.Key, pair.was.Start, pair.now.Start)).Order(),
            after.Changes!.Where(one => one.Kind == ChangeKinds.Time)
                .Select(one => ((one.Patient, one.Need!.Value, one.ToDays[0]), one.FromStart ?? 0, one.ToStart ?? 0))
                .Order());

        string[] Others(Plan plan) =>
        [
            .. plan.Tours.Where(tour => !takers.Contains(tour.Operator)).Select(tour =>
                $"{tour.Operator} {tour.Day} {tour.Departure} {tour.Break} {string.Join(' ', tour.Stops)}"),
        ];
    }

    private static Operator Aide(string id) => new() { Id = id, Capacity = 420 };

    private static Problem MorningsAndEvenings(int patients) => Week(
    [
        .. Enumerable.Range(0, patients).Select(number =>
            Person($"p{number}", Once with { Window = number % 2 == 0 ? new(480, 570) : new(1080, 1170) })),
    ]) with
    {
        Operators = [Aide("a") with { Capacity = 100, Shift = new(420, 1320) }],
    };

    private static IEnumerable<((string Patient, int Need, Weekday Day) Key, string Operator, double Start)> Visits(
        Plan plan) => plan.Tours.SelectMany(
            tour => tour.Stops, (tour, stop) => ((stop.Patient, stop.Need, tour.Day), tour.Operator, stop.Start));
}
