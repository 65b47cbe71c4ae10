using static Hhc.Planning.Tests.Checking.Doorstep;
using static Hhc.Planning.Tests.Checking.March;
using static Hhc.Planning.Weekday;

namespace Hhc.Planning.Tests.Checking;

/// <summary>What is due in a dated plan. Each rule is shown kept, and broken.</summary>
public class DueDateTests
{
    [Fact]
    public void Each_week_has_an_allowed_set_of_days_made_or_missed()
    {
        Problem problem = Needing(14, Twice);

        problem.Allows(OnDays(1, 4, 9, 12));
        problem.Allows(OnDays(1, 4, 9).MissingOn(0, 12));
        problem.Faults(Rules.Pattern, OnDays(1, 4, 9));
        problem.Faults(Rules.Pattern, OnDays(1, 4, 9, 10));
        problem.Faults(Rules.Pattern, OnDays(1, 4, 9, 12).MissingOn(0, 12));
    }

    [Fact]
    public void A_week_cut_short_has_what_remains_of_a_whole_one()
    {
        Problem problem = Needing(14, Twice with { Starts = The(3) });

        problem.Allows(OnDays(4, 8, 11));
        problem.Faults(Rules.Pattern, OnDays(5, 8, 11));
        problem.Faults(Rules.Pattern, OnDays(8, 11));
        problem.Faults(Rules.Pattern, OnDays(1, 4, 8, 11));
    }

    [Fact]
    public void Nothing_is_due_after_care_ends()
    {
        Problem problem = Needing(14, Twice).WithPatient(patient => patient with { Ends = The(9) });

        problem.Allows(OnDays(1, 4, 8));
        problem.Faults(Rules.Pattern, OnDays(1, 4, 8, 11));
        problem.Faults(Rules.Pattern, OnDays(1, 4, 8).MissingOn(0, 11));
    }

    [Fact]
    public void A_patient_is_away_by_the_clock()
    {
        Absence morning = new() { Patient = "p", From = The(8), Returns = 720 };
        Problem anyTime = Needing(14, Once).Away(morning);
        Problem early = Needing(14, Once with { Window = new(480, 600) }).Away(morning);

        anyTime.Allows(Of(On(1), On(8, start: 720)));
        anyTime.Faults(Rules.Absence, OnDays(1, 8));
        anyTime.Faults(Rules.Pattern, OnDays(1));
        early.Allows(OnDays(1));
        early.Faults(Rules.Pattern, OnDays(1).MissingOn(0, 8));
    }

    [Fact]
    public void A_fortnightly_need_keeps_its_turn_from_before_the_horizon()
    {
        Problem problem = Needing(28, Once with { EveryWeeks = 2 });
        OrderedVisit[] lastWeek = [new("p", 0, The(-5))];

        problem.Allows(OnDays(2, 16));
        problem.Allows(OnDays(9, 23) with { Earlier = lastWeek });
        problem.Faults(Rules.Pattern, OnDays(2, 16) with { Earlier = lastWeek });
        problem.Faults(Rules.Pattern, OnDays(2, 23));
        problem.Faults(Rules.Pattern, OnDays(2));
    }

    [Fact]
    public void A_single_visit_is_made_once_and_may_wait_while_it_ends_later()
    {
        Need single = Once with { Once = true, Ends = The(12) };
        OrderedVisit[] done = [new("p", 0, The(-2))];

        Needing(14, single).Allows(OnDays(10));
        Needing(14, single).Allows(Of() with { Earlier = done });
        Needing(7, single).Allows(Of());
        Needing(14, single).Faults(Rules.Pattern, Of());
        Needing(14, single).Faults(Rules.Pattern, OnDays(3, 10));
        Needing(14, single).Faults(Rules.Pattern, OnDays(10) with { Earlier = done });
    }

    [Fact]
    public void A_first_visit_is_due_by_its_date_where_any_allowed_day_is()
    {
        Need soon = Once with { FirstBy = The(2) };

        Needing(7, soon).Allows(OnDays(2));
        Needing(7, soon).Faults(Rules.Pattern, OnDays(3));
        Needing(7, soon with { Days = [Wed] }).Allows(OnDays(3));
        Needing(7, soon with { Once = true }).Faults(Rules.Pattern, Of());
    }

    [Fact]
    public void A_stated_gap_holds_across_weeks()
    {
        Problem problem = Needing(14, Once with { MinGapDays = 5 });

        problem.Allows(OnDays(5, 10));
        problem.Faults(Rules.Pattern, OnDays(5, 9));
        problem.Faults(Rules.Pattern, OnDays(2, 9) with { Earlier = [new("p", 0, The(0))] });
    }

    [Fact]
    public void Default_gaps_ease_only_for_needs_that_cannot_share_a_week()
    {
        Need thrice = Once with { Visits = 3, Days = [Mon, Tue, Wed, Thu, Fri] };
        Need twice = Twice with { Days = thrice.Days };
        Plan close = Of(On(1), On(3), On(5), On(2, need: 1), On(4, need: 1));

        Needing(7, thrice, twice).Allows(close);
        Needing(7, thrice, twice).WithPatient(one => one with { VisitsPerDay = 2 }).Faults(Rules.Pattern, close);
    }

    [Fact]
    public void A_date_has_no_more_visits_than_the_patient_takes()
    {
        Problem problem = Needing(7, Once, Once);
        Plan both = Of(Dated("a", 1, new Stop("p", 0, 500), new Stop("p", 1, 530)));

        problem.Faults(Rules.Pattern, both);
        problem.WithPatient(patient => patient with { VisitsPerDay = 2 }).Allows(both);
    }

    [Fact]
    public void A_need_with_no_allowed_days_is_missed_week_by_week()
    {
        Problem problem = Needing(7, Twice with { Days = [Mon] });
        var visit = new MissedVisit("p", 0, UnassignedReasons.NoPattern, "") { Date = The(1) };

        problem.Allows(Of() with { Missed = [visit, visit] });
        problem.Faults(Rules.Pattern, Of() with { Missed = [visit] });
        problem.Faults(Rules.Pattern, Of());
    }

    [Fact]
    public void A_second_carer_comes_on_every_date_within_their_own()
    {
        Problem problem = Needing(14, Once, Once with { With = 0, Ends = The(7) });

        problem.Allows(Of(On(1), On(1, "b", 1), On(8)));
        problem.Allows(OnDays(8).MissingOn(0, 1).MissingOn(1, 1));
        problem.Faults(Rules.Together, OnDays(1, 8).MissingOn(1, 1));
        problem.Faults(Rules.Together, Of(On(1), On(1, "b", 1, 505), On(8)));
        problem.Faults(Rules.Pattern, OnDays(8).MissingOn(0, 1));
        problem.Faults(Rules.Pattern, Of(On(1), On(1, "b", 1), On(8), On(8, "b", 1)));
    }

    [Fact]
    public void A_follow_up_may_be_missed_alone_but_is_never_made_alone()
    {
        Problem problem = Needing(7, Once, Once with { After = 0 });

        problem.Allows(OnDays(1).MissingOn(1, 1));
        problem.Faults(Rules.Order, Of(On(1, need: 1)).MissingOn(0, 1));
        problem.Faults(Rules.Pattern, OnDays(1));
    }

    [Fact]
    public void Serving_whole_judges_only_what_is_still_to_be_chosen()
    {
        Problem problem = Needing(14, Once).Serving(ServePolicy.Patient);

        problem.Allows(Of().MissingOn(0, 1, 8));
        problem.Faults(Rules.Coverage, OnDays(1).MissingOn(0, 8));
        problem.Allows(OnDays(1).MissingOn(0, 8).At(1, 0));
        problem.Allows(OnDays(8).MissingOn(0, 1).At(1, 600));
    }

    [Fact]
    public void A_week_with_a_told_or_cancelled_visit_need_only_not_have_too_many()
    {
        Problem problem = Needing(14, Twice);

        problem.Allows(OnDays(1, 2, 9, 12).At(1, 0));
        problem.Allows(OnDays(1, 9, 12).At(1, 0));
        problem.Faults(Rules.Pattern, OnDays(1, 4, 6, 9, 12).At(1, 0));
        problem.Faults(Rules.Pattern, OnDays(1, 4, 9, 10).At(1, 0));
        problem.Allows(OnDays(1, 4, 9) with { Cancelled = [new("p", 0, The(12))] });
        problem.Faults(Rules.Pattern, OnDays(1, 4, 12) with { Cancelled = [new("p", 0, The(12))] });
    }

    [Fact]
    public void Days_that_had_passed_when_an_order_came_are_not_due()
    {
        Problem problem = Needing(14, Twice);

        problem.Allows(OnDays(5, 9, 12).At(3, 600));
        problem.Faults(Rules.Pattern, OnDays(9, 12).At(3, 600));
    }

    [Fact]
    public void A_moved_visit_counts_in_the_week_in_which_it_was_due()
    {
        Problem problem = Needing(14, Once with { Days = [Mon, Fri] });
        Plan Moved(int to, params string[] forced) =>
            Of(Dated("a", to, new Stop("p", 0, 500) { Due = The(5) }).Locking(forced), On(12));

        problem.Allows(Moved(8));
        problem.Faults(Rules.Pattern, Moved(9));
        problem.Allows(Moved(9, Rules.Pattern));
        Assert.Equal(0, PlanChecker.Check(problem, Moved(8)).Figures.NewDays);
    }

    [Fact]
    public void A_horizon_of_weeks_begins_with_the_plan()
    {
        Problem problem = Needing(7, Once) with { Horizon = new Horizon { Weeks = 2 } };

        problem.Allows(OnDays(10, 17));
        problem.Faults(Rules.Pattern, OnDays(10) with { Horizon = new() { Starts = The(1), Ends = The(14) } });
    }

    [Fact]
    public void A_plan_of_the_wrong_kind_breaks_one_rule()
    {
        Assert.Equal([Rules.WorkingDay], Needing(14, Twice).Broken(Of(Call("a", Mon), Call("a", Thu))));
        Assert.Equal([Rules.WorkingDay], Week(Person("p", Twice)).Broken(OnDays(1, 4)));
    }

    [Fact]
    public void Two_visits_never_share_an_id() => Needing(14, Once).Faults(Rules.Coverage, Of(
        Dated("a", 1, new Stop("p", 0, 500) { Visit = "v" }), Dated("a", 8, new Stop("p", 0, 500) { Visit = "v" })));
}
