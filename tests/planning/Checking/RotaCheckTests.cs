using Hhc.Planning.Plans;
using static Hhc.Planning.Tests.Checking.Doorstep;
using static Hhc.Planning.Tests.Checking.March;
using static Hhc.Planning.Weekday;

namespace Hhc.Planning.Tests.Checking;

/// <summary>Who works when, and who may come, on dates and in standing weeks. A visit and its travel take 50.</summary>
public class RotaCheckTests
{
    private static readonly Need Close = Twice with { MinGapDays = 1 };

    [Fact]
    public void A_tour_is_of_a_shift_that_is_worked_on_its_date()
    {
        WorkShift weekend = Hours(480, 600) with { Days = [Sat], EveryWeeks = 2, Starts = The(1) };
        Problem problem = Needing(14, Once)
            .WithOperator(op => op with { Shifts = [Hours(480, 600) with { Days = [Mon] }, weekend] });

        problem.Allows(Of(On(6) with { Shift = 1 }, On(8)));
        problem.Faults(Rules.WorkingDay, Of(On(1), On(13) with { Shift = 1 }));
        problem.Faults(Rules.WorkingDay, OnDays(6, 8));
        problem.Faults(Rules.WorkingDay, Of(On(1) with { Shift = 2 }, On(8)));
        problem.WithOperator(op => op with { Ends = The(7) }).Faults(Rules.WorkingDay, OnDays(1, 8));
        problem.Faults(Rules.Shift, Of(On(1, start: 485), On(8)));
        problem.Faults(Rules.Shift, Of(On(1, start: 561), On(8)));
    }

    [Fact]
    public void Each_shift_of_a_day_is_a_tour_with_its_own_capacity()
    {
        Problem problem = Week(Person("p", Once), Person("q", Once))
            .WithOperator(op => op with { Shifts = [Hours(480, 600), Hours(500, 700) with { Capacity = 50 }] });
        static Plan Second(double start, int shift = 1) =>
            Of(Call("a", Mon), Round("a", Mon, new Stop("q", 0, start)) with { Shift = shift });

        problem.Allows(Second(550));
        problem.Faults(Rules.Overlap, Second(549));
        problem.Faults(Rules.WorkingDay, Second(550, 0));
        problem.Faults(
            Rules.Capacity, Of(Round("a", Mon, new Stop("p", 0, 510), new Stop("q", 0, 540)) with { Shift = 1 }));
    }

    [Fact]
    public void A_weekly_capacity_binds_each_week_by_itself()
    {
        static Operator Weekly(Operator op, double minutes) => op with { WeeklyCapacity = minutes };

        Needing(14, Twice).WithOperator(op => Weekly(op, 100)).Allows(OnDays(1, 4, 8, 11));
        Needing(14, Twice).WithOperator(op => Weekly(op, 99)).Faults(Rules.WeeklyCapacity, OnDays(1, 4, 8, 11));
        Week(Person("p", Twice)).WithOperator(op => Weekly(op, 99))
            .Faults(Rules.WeeklyCapacity, Of(Call("a", Mon), Call("a", Thu)));
    }

    /// <summary>Back at 21:40, and off again at 08:10, is 630 minutes.</summary>
    [Theory]
    [InlineData(630, true)]
    [InlineData(631, false)]
    public void Rest_runs_from_a_return_to_the_next_departure_also_as_a_week_repeats(double rest, bool isLawful)
    {
        string[] expected = isLawful ? [] : [Rules.Rest];
        Operator Rested(Operator op) => op with { MinRest = rest };

        Assert.Equal(expected, Needing(14, Once).WithOperator(Rested).Broken(Of(On(7, start: 1260), On(8))));
        Assert.Equal(
            expected,
            Week(Person("p", Close)).WithOperator(Rested).Broken(Of(Call("a", Mon), Call("a", Sun, start: 1260))));
        Needing(7, Close).WithOperator(Rested).Allows(Of(On(1), On(7, start: 1260)));
    }

    [Fact]
    public void A_tour_ends_where_its_operator_does() => Assert.Equal(
        10 + 3,
        PlanChecker.Check(Needing(7, Once).WithOperator(op => op with { End = Location.OnPlane(13, 0) }), OnDays(1))
            .Figures.Travel);

    [Fact]
    public void A_visit_starts_in_any_window_and_is_late_for_the_last_that_has_opened()
    {
        Need need = Once with { Windows = [new(700, 720), new(500, 520)] };

        Needing(14, need).Allows(Of(On(1), On(8, start: 710)));
        Needing(7, need).Faults(Rules.Window, Of(On(1, start: 600)));
        Week(Person("p", need)).Faults(Rules.Window, Of(Call("a", Mon, start: 495)));
        CheckResult late = PlanChecker.Check(
            Needing(14, need with { MaxLateness = 15 }), Of(On(1, start: 530), On(8, start: 725)));
        Assert.True(late is { IsLawful: true, Figures: { Lateness: 15, MaxLateness: 10 } });
    }

    [Fact]
    public void Starts_stay_as_steady_as_the_need_asks_unless_they_are_held()
    {
        Problem problem = Needing(14, Once with { Steady = 20 });

        problem.Allows(Of(On(1), On(8, start: 520)));
        problem.Faults(Rules.Steady, Of(On(1), On(8, start: 521)));
        problem.Allows(Of(On(1), On(8, start: 521)).At(1, 0));
        (Week(Person("p", Twice)) with { Policy = new Policy { Steady = 20 } })
            .Faults(Rules.Steady, Of(Call("a", Mon), Call("a", Thu, start: 521)));
    }

    [Fact]
    public void Someone_else_comes_only_when_the_usual_operator_is_away_or_off()
    {
        Problem problem = Needing(21, Once).WithPatient(patient => patient with { Continuity = Continuity.Full });
        Plan covered = Of(On(1), On(8, "b"), On(15));

        problem.Faults(Rules.Continuity, covered);
        problem.Away(new Absence { Operator = "a", From = The(8), Leaves = 900 }).Allows(covered);
        problem.WithOperator(op => op with { Days = [Mon] }).Allows(Of(On(1), On(9, "b"), On(15)));
        problem.Allows(Of(On(1), On(8, "b").Locking(), On(15)));
        problem.WithPatient(patient => patient with { Continuity = Continuity.Team }).Allows(covered);
    }

    [Fact]
    public void The_usual_operator_holds_the_highest_level_needed()
    {
        Problem problem = Needing(7, Once, Once with { Skill = 2 })
            .WithPatient(patient => patient with { Continuity = Continuity.Full })
            .WithOperator(op => op with { Days = [Mon] });
        Plan shared = Of(On(1), On(2, "b", 1));

        problem.Faults(Rules.Continuity, shared);
        problem.Away(new Absence { Operator = "b", From = The(1) }).Allows(shared);
    }

    [Fact]
    public void A_pin_yields_to_an_absence_but_not_to_a_day_off()
    {
        Problem problem = Needing(7, Once).WithPatient(patient => patient with { Operator = "a" });

        problem.Away(new Absence { Operator = "a", From = The(1) }).Allows(Of(On(1, "b")));
        problem.WithOperator(op => op with { Days = [Tue] }).Faults(Rules.Pin, Of(On(1, "b")));
    }

    [Fact]
    public void The_cap_on_operators_holds_in_each_week()
    {
        Problem problem = Needing(14, Twice).WithPatient(patient => patient with { MaxOperators = 1 });

        problem.Allows(Of(On(1), On(4), On(8, "b"), On(11, "b")));
        problem.Faults(Rules.Continuity, Of(On(1), On(4), On(8), On(11, "b")));
    }

    [Fact]
    public void An_operator_who_leaves_early_keeps_the_shift_until_then()
    {
        Problem problem = Needing(7, Once).Away(new Absence { Operator = "a", From = The(1), Leaves = 530 });

        problem.Allows(OnDays(1));
        problem.Faults(Rules.Absence, Of(On(1, start: 501)));
    }

    [Fact]
    public void A_night_shift_belongs_to_the_date_on_which_it_begins_and_a_patient_goes_by_the_clock()
    {
        Problem problem = Needing(7, Once);
        Plan night = Of(On(1, start: 1500));

        problem.Away(new Absence { Operator = "a", From = The(2) }).Allows(night);
        problem.Away(new Absence { Patient = "p", From = The(2) }).Faults(Rules.Absence, night);
    }

    [Fact]
    public void Facts_break_no_rule_but_count_and_what_follows_is_judged_from_them()
    {
        Problem problem = Until(7, Person("p", Once with { Skill = 2, Window = new(900, 960) }), Person("q", Once));
        static Plan Then(double start) => Of(Dated("a", 1, new("p", 0, 300), new("q", 0, start))).At(1, 310);

        problem.Allows(Then(330));
        problem.Faults(Rules.Arrival, Then(329));
        problem.WithOperator(op => op with { Capacity = 79 }).Faults(Rules.Capacity, Then(330));
        problem.WithOperator(op => op with { WeeklyCapacity = 79 }).Faults(Rules.WeeklyCapacity, Then(330));
        problem.WithOperator(op => op with { Capacity = 49, WeeklyCapacity = 49 }).Allows(Then(330));
        problem.WithOperator(op => op with { Days = [Tue] }).Faults(Rules.WorkingDay, Then(330));
        problem.WithOperator(op => op with { Days = [Tue] }).Allows(Then(330).At(1, 331));
        Assert.Equal(2, PlanChecker.Check(problem, Then(330)).Figures.Visits);
    }

    [Fact]
    public void A_break_is_due_on_dates_until_its_window_has_passed()
    {
        Problem problem = Until(7, Person("p", Once), Person("q", Once))
            .WithOperator(op => op with { Break = new() { Minutes = 30, Window = new(510, 540) } });
        Plan busy = Of(Dated("a", 1, new("p", 0, 500), new("q", 0, 545)));

        problem.Allows(Of(Dated("a", 1, new("p", 0, 500), new("q", 0, 560))));
        problem.Faults(Rules.Break, busy);
        problem.Faults(Rules.Break, busy.At(1, 510));
        problem.Allows(busy.At(1, 541));
    }

    [Fact]
    public void A_coordinator_may_override_some_rules_for_a_locked_visit()
    {
        Problem problem = Needing(7, Once with { Window = new(600, 660) })
            .WithOperator(op => op with { Capacity = 40, WeeklyCapacity = 40 })
            .WithPatient(patient => patient with { Refuses = ["a"] });
        string[] rules = [Rules.Shift, Rules.Window, Rules.Capacity, Rules.WeeklyCapacity, Rules.Refusal];
        Tour early = On(1, start: 400);

        problem.Allows(Of(early.Locking(rules)));
        Assert.Equal(rules, problem.Broken(Of(early.Locking())));
        Needing(7, Once with { Skill = 2 }).Faults(Rules.Skill, Of(On(1).Locking(Rules.Skill)));
    }

    /// <summary>a has two weeks of 400, b of 7 times 720. A second face costs 120, and a second weekday 30.</summary>
    [Fact]
    public void The_figures_of_a_dated_plan_follow_the_shifts_worked()
    {
        Problem problem = Needing(14, Once).WithOperator(op => op with { WeeklyCapacity = 400 })
            .WithPatient(patient => patient with { Continuity = Continuity.Team });
        Tour[] tours = [.. new[] { On(9, "b"), On(1) }.Select(tour => tour with { Travel = 20, Workload = 50 })];
        double used = 50.0 / 720;
        double strain = 2 * 720 * ((10 * used * used) + (20 * used * used * used * used));

        Plan plan = PlanAssembly.Assemble(problem, tours, [], null);

        problem.Allows(plan);
        Assert.True(plan.Summary is { NewFaces: 1, NewDays: 1, Cost: 150, MaxUtilization: 50.0 / 800 });
        Assert.Equal((strain + (5 * (40 + 150))) / (800 + (14 * 720)), plan.Summary.Objective, 9);
        problem.Faults(Rules.Summary, plan with { Summary = plan.Summary with { NewFaces = 0 } });
    }

    [Fact]
    public void A_standing_week_counts_new_faces_only_with_a_team()
    {
        Problem problem = Week(Person("p", Twice));
        Plan shared = Of(Call("a", Mon), Call("b", Thu));

        Assert.True(PlanChecker.Check(problem, shared).Figures is { NewFaces: -1, Cost: 0 });
        Assert.True(PlanChecker.Check(problem.WithPatient(one => one with { Continuity = Continuity.Team }), shared)
            is { IsLawful: true, Figures: { NewFaces: 1, NewDays: 0, Cost: 120 } });
    }
}
