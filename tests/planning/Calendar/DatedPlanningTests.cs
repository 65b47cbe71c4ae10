using static Hhc.Planning.Tests.Calendar.Street;
using static Hhc.Planning.Weekday;

namespace Hhc.Planning.Tests.Calendar;

public class DatedPlanningTests
{
    [Fact]
    public void A_patient_who_ends_on_Friday_makes_room_for_one_who_starts_on_Monday()
    {
        Plan plan = Solve(Month(
            [Carer("ada", 100)],
            Home("leaver", 10, Daily(60)) with { Ends = March(12) },
            Home("joiner", -10, Daily(60)) with { Starts = March(15) }));

        Assert.Empty(plan.Missed);
        Assert.Equal((10, 10), (plan.VisitsOf("leaver").Length, plan.VisitsOf("joiner").Length));
    }

    [Fact]
    public void Leave_is_covered_by_one_new_face_and_only_while_it_lasts()
    {
        Problem problem =
            Month([Carer("ada"), Carer("ben"), Carer("cy")], Home("p", 10, Daily()) with { Operator = "ada" });

        Plan plan = Solve(problem with { Absences = [new() { Operator = "ada", From = March(8), To = March(17) }] });

        Assert.Equal(
            [8, 9, 10, 11, 12, 15, 16, 17], plan.VisitsOf("p").Where(v => v.Operator != "ada").Select(v => v.Day));
        Assert.Equal(1, plan.Summary!.NewFaces);
    }

    [Fact]
    public void One_day_off_is_met_by_another_day_where_that_is_cheaper_than_a_stranger()
    {
        Problem problem = Month([Carer("ada"), Carer("ben")],
            Home("p", 10, new Need { Visits = 1, Days = [Mon, Tue] }) with { Operator = "ada" });

        Plan plan = Solve(problem with
        {
            Absences = [new() { Operator = "ada", From = March(8) }, new() { Operator = "ada", From = March(16) }],
        });

        Assert.Equal((4, 0, 1), (plan.Summary!.Visits, plan.Summary.NewFaces, plan.Summary.NewDays));
    }

    [Fact]
    public void Fortnightly_patients_take_turns_where_only_one_fits_a_week()
    {
        Need fortnightly = On(Wed) with { EveryWeeks = 2, Minutes = 200 };

        Plan plan = Solve(Month([Carer("ada")], Home("a", 5, fortnightly), Home("b", 5, fortnightly)));

        Assert.Empty(plan.Missed);
        Assert.Equal([3, 10, 17, 24], plan.Tours.Select(tour => tour.Date!.Value.Day));
    }

    [Fact]
    public void A_steady_need_starts_at_one_time_whoever_comes_before_it()
    {
        Plan plan = Solve(Month(
            [Carer("ada", 400)],
            Home("long", 5, On(Tue) with { Minutes = 180, Window = new Window(485, 490) }),
            Home("p", 10, Daily() with { Steady = 20 })));

        double[] starts = [.. plan.VisitsOf("p").Select(visit => visit.Stop.Start)];
        Assert.Equal(20, starts.Length);
        Assert.InRange(starts.Max() - starts.Min(), 0, 20);
    }

    [Fact]
    public void Rest_after_an_evening_puts_off_the_next_morning()
    {
        Operator split = new()
        {
            Id = "ada",
            MinRest = 660,
            Shifts = [new() { Hours = new Window(420, 720) }, new() { Hours = new Window(1140, 1380) }],
        };

        Plan plan = Solve(Month(
            [split],
            Home("evening", 10, On(Mon) with { Window = new Window(1320, 1320) }),
            Home("morning", 10, On(Tue) with { Window = new Window(430, 660) })));

        // Back at 22:40, off again at 09:40.
        Assert.All(plan.VisitsOf("morning"), visit => Assert.Equal(590, visit.Stop.Start));
        Assert.Equal([1, 0, 1, 0, 1, 0, 1, 0], plan.Tours.Select(tour => tour.Shift));
    }

    [Fact]
    public void One_visit_of_a_higher_priority_outweighs_any_number_of_lower_ones()
    {
        Patient[] many = [.. Enumerable.Range(0, 30).Select(n => Home($"low{n}", 1, On(Mon) with { Minutes = 5 }))];

        Plan plan = Solve(Month(
            [Carer("ada", 160)], [.. many, Home("high", 1, On(Mon) with { Minutes = 150 }) with { Priority = 2 }]));

        Assert.Equal(4, plan.VisitsOf("high").Length);
        Assert.Equal(4 * 29, plan.Missed.Count);
    }

    [Fact]
    public void A_sick_call_leaves_the_morning_as_it_was_and_covers_the_rest_at_the_told_times()
    {
        Problem problem = Month(
            [Carer("ada"), Carer("ben")],
            Home("early", 10, Daily() with { Window = new Window(500, 520) }) with { Operator = "ada" },
            Home("late", 12, Daily() with { Window = new Window(660, 900) }) with { Operator = "ada" });
        Plan before = Solve(problem);

        Plan after = Solve(
            problem with { Absences = [new() { Operator = "ada", From = March(3), Leaves = 600 }] }, before, At(3, 10));

        PlanChange change = Assert.Single(after.Changes!);
        Assert.Equal(
            ("late", March(3), "ada", "ben"), (change.Patient, change.ToDate, change.FromOperator, change.ToOperator));
        Assert.Equal(change.FromStart, change.ToStart);
        Assert.Equal(before.VisitsOf("early"), after.VisitsOf("early"));
        Assert.Equal(
            before.VisitsOf("late").Select(v => v.Stop.Visit), after.VisitsOf("late").Select(v => v.Stop.Visit));
    }

    [Fact]
    public void Other_days_begin_with_a_week_so_none_has_a_visit_too_many_or_too_few()
    {
        Problem problem = Month([Carer("ada")], Home("p", 10, On(Mon, Thu)));

        Plan after = Solve(problem with { Patients = [Home("p", 10, On(Tue, Fri))] }, Solve(problem), At(1, 18));

        Assert.Equal([1, 5, 9, 12, 16, 19, 23, 26], after.VisitsOf("p").Select(visit => visit.Day));
    }

    [Fact]
    public void As_the_horizon_rolls_a_one_off_never_comes_back_and_a_fortnight_keeps_its_turn()
    {
        Problem problem = Month(
            [Carer("ada")],
            Home("once", 5, new Need { Visits = 1, Once = true, FirstBy = March(5) }),
            Home("fortnightly", 10, On(Wed) with { EveryWeeks = 2 })) with
        { Horizon = new Horizon { Weeks = 1 } };
        List<(string, int)> made = [];
        Plan? plan = null;
        foreach (int monday in (int[])[1, 8, 15, 22, 29])
        {
            plan = Solve(problem, plan, At(monday, 0));
            made.AddRange(plan.Tours.SelectMany(tour => tour.Stops, (_, stop) => (stop.Patient, monday)));
        }

        Assert.Equal([("fortnightly", 1), ("fortnightly", 15), ("fortnightly", 29), ("once", 1)], made.Order());
    }

    [Fact]
    public void Needs_that_change_places_in_the_list_change_nothing()
    {
        Need[] needs = [On(Mon) with { Id = "wash" }, On(Thu) with { Id = "dose", Minutes = 10 }];
        Problem problem = Month([Carer("ada")], Home("p", 10, needs));

        Plan after = Solve(problem with { Patients = [Home("p", 10, needs[1], needs[0])] }, Solve(problem), At(9, 12));

        Assert.Empty(after.Changes!);
        Assert.Equal([1, 0, 1, 0, 1, 0, 1, 0], after.VisitsOf("p").Select(visit => visit.Stop.Need));
    }
}
