using Hhc.Planning.Checking;
using static Hhc.Planning.Tests.Absences.Village;

namespace Hhc.Planning.Tests.Absences;

public sealed class CoverTests
{
    private static readonly Problem Three = Of(
        [Nurse("ann", 0), Nurse("bea", 20), Nurse("cy", 60)], At("a", 10), At("a2", 10), At("b", 25), At("c", 65));

    private static readonly Plan Usual = Week(
        Day("ann", new("a", 0, 490), new("a2", 0, 660)),
        Day("bea", new Stop("b", 0, 560)),
        Day("cy", new Stop("c", 0, 485)));

    [Fact]
    public void The_nearest_colleague_covers_at_the_usual_times_and_nobody_else_is_touched()
    {
        Plan plan = Three.With(Off("ann")).Cover(Usual);

        Assert.Equal(["bea: a 490, b 560, a2 660", "cy: c 485"], plan.Lines());
        Assert.All(plan.Cover!.Covered, visit => Assert.Equal(
            ("ann", "bea", false, "absent"), (visit.UsualOperator, visit.Operator, visit.Known, visit.Reason)));
        Assert.Empty(plan.Cover.Retimed);
    }

    [Fact]
    public void Someone_the_patient_knows_or_prefers_comes_before_a_nearer_stranger()
    {
        Problem problem = Three.With(Off("ann")) with
        {
            Patients = [At("a", 10), At("a2", 10) with { Prefers = ["ann", "cy"] }, At("b", 25), At("c", 65)],
        };
        CompletedTour met = new() { Id = "t", Operator = "cy", Stops = [new VisitedStop { Patient = "a" }] };

        Plan plan = problem.Cover(Usual, new CoverOptions { Date = Monday, History = [met] });

        Assert.Equal(["cy True", "cy True"], plan.Cover!.Covered.Select(visit => $"{visit.Operator} {visit.Known}"));
    }

    [Fact]
    public void The_substitute_of_another_date_comes_again()
    {
        Plan lastWeek = Week(Day("cy", new Stop("a2", 0, 660))) with { Cover = new() { Date = Monday.AddDays(-7) } };

        DatedVisit visit = Three.With(Off("ann")).Cover(Usual, null, lastWeek).Cover!.Covered[^1];

        Assert.Equal(("a2", "cy", true), (visit.Patient, visit.Operator, visit.Known));
    }

    [Fact]
    public void Finished_visits_stay_and_a_missed_one_is_made_after_the_drive_from_now()
    {
        // Ann left at 10:00, and it is 11:40. Bea is with b, 15 minutes from a2.
        Plan plan = Three.With(Off("ann") with { Leaves = 600 }).Cover(Usual, now: 700);

        Assert.Equal(["ann: a 490", "bea: b 560, a2 715", "cy: c 485"], plan.Lines());
        Assert.Equal(["c", "a", "b"], plan.Cover!.Finished.Select(visit => visit.Patient));
    }

    [Fact]
    public void A_reported_visit_is_finished_whatever_the_clock_and_the_absence_say()
    {
        CompletedTour made =
            new() { Id = "t", Operator = "ann", Date = Monday, Stops = [new VisitedStop { Patient = "a" }] };

        Plan plan = Three.With(Off("ann")).Cover(Usual, new CoverOptions { Date = Monday, History = [made] });

        Assert.Equal(["ann: a 490", "bea: b 560, a2 660", "cy: c 485"], plan.Lines());
    }

    [Fact]
    public void An_operator_who_is_away_for_an_hour_makes_the_visit_on_return()
    {
        Plan plan = Three.With(Off("ann") with { Leaves = 650, Returns = 700 }).Cover(Usual);

        Assert.Equal("ann: a 490, a2 700", plan.Lines()[0]);
        Assert.Equal("a2", Assert.Single(plan.Cover!.Retimed).Patient);
    }

    [Fact]
    public void A_hospital_stay_cancels_its_dates_alone_and_moves_no_other_visit()
    {
        Problem problem = Three.With(new Absence { Patient = "a", From = Monday.AddDays(-2), To = Monday.AddDays(3) });

        Plan during = problem.Cover(Usual);
        Plan after = problem.Cover(Usual, new CoverOptions { Date = Monday.AddDays(7) });

        Assert.Equal(["ann: a2 660", "bea: b 560", "cy: c 485"], during.Lines());
        Assert.Equal("a", Assert.Single(during.Cover!.Cancelled).Patient);
        Assert.Equal(Usual.Lines(), after.Lines());
    }

    [Fact]
    public void A_colleague_hands_on_a_visit_only_to_make_room_for_one_that_nobody_else_can_make()
    {
        Problem problem = Of(
            [Nurse("ann", 0) with { Skill = 2 }, Nurse("bea", 0, capacity: 60) with { Skill = 2 }, Nurse("cy", 0)],
            At("wound", 10, Visit() with { Skill = 2 }),
            At("b", -10)).With(Off("ann"));
        Plan week = Week(Day("ann", new Stop("wound", 0, 490)), Day("bea", new Stop("b", 0, 490)));

        Plan plan = problem.Cover(week);

        Assert.Equal(["bea: wound 490", "cy: b 490"], plan.Lines());
        Assert.Equal(["absent", "room"], plan.Cover!.Covered.Select(visit => visit.Reason));
        Assert.Equal(week.Lines(), problem.With().Cover(week, null, plan).Lines());
    }

    [Fact]
    public void A_substitute_who_comes_later_delays_the_second_carer_too()
    {
        Problem problem = Of(
            [Nurse("ann", 0), Nurse("bea", 0), Nurse("cy", 60)], At("hoist", 10, Visit(), Visit() with { With = 0 }));
        Plan week = Week(Day("ann", new Stop("hoist", 0, 490)), Day("bea", new Stop("hoist", 1, 490)));

        Assert.Equal(["bea: hoist 530", "cy: hoist 530"], problem.With(Off("ann")).Cover(week).Lines());
    }

    [Fact]
    public void Nobody_goes_alone_to_a_visit_for_two_and_the_patients_other_visit_is_still_made()
    {
        Patient patient = At("p", 10, Visit(), Visit() with { With = 0 }, Visit()) with { VisitsPerDay = 2 };
        Plan week = Week(Day("ann", new("p", 0, 490), new("p", 2, 900)), Day("bea", new Stop("p", 1, 490)));

        Plan plan = Of([Nurse("ann", 0), Nurse("bea", 0)], patient).With(Off("ann")).Cover(week);

        Assert.Equal(["bea: p 900"], plan.Lines());
        Assert.Equal(["no-team", "no-team"], plan.Cover!.Uncovered.Select(visit => visit.Reason));
        Assert.Equal(("p", 2), (Assert.Single(plan.Unassigned).Patient, plan.Summary!.UnassignedVisits));
    }

    [Fact]
    public void Each_visit_that_is_not_covered_has_its_reason_and_a_pin_yields()
    {
        Problem problem = Of(
            [Nurse("ann", 0) with { Qualifications = ["peg"] }, Nurse("bea", 0, capacity: 100)],
            At("early", 0, Visit() with { Window = new(480, 500) }),
            At("peg", 0, Visit() with { Qualifications = ["peg"] }),
            At("picky", 0) with { Refuses = ["bea"] },
            At("pinned", 0, Visit(80)) with { Operator = "ann" },
            At("last", 0)).With(Off("ann"));
        Plan week = Week(Day("ann", [.. problem.Patients.Select((one, at) => new Stop(one.Id, 0, 480 + (90 * at)))]));

        Plan plan = problem.Cover(week, now: 510);

        Assert.Equal(["bea: pinned 750"], plan.Lines());
        Assert.Equal(["window", "no-skill", "refused", "no-capacity"], plan.Cover!.Uncovered.Select(one => one.Reason));
    }

    [Fact]
    public void A_day_that_a_cover_makes_long_gets_its_break()
    {
        Operator bea = Nurse("bea", 0) with { Break = new() { Minutes = 30, Window = new(720, 720), After = 100 } };
        Problem problem = Of([Nurse("ann", 0), bea], At("a", 0, Visit(60)), At("b", 0, Visit(60))).With(Off("ann"));

        Plan plan = problem.Cover(Week(Day("ann", new Stop("a", 0, 725)), Day("bea", new Stop("b", 0, 660))), now: 665);

        Assert.Equal(("bea: b 660, a 750", 720), (plan.Lines()[0], plan.Tours[0].Break));
    }

    [Fact]
    public void A_cover_that_was_told_outlasts_an_admission_that_fills_the_substitutes_day()
    {
        Problem problem = Of([Nurse("ann", 0), Nurse("bea", 0, 60), Nurse("cy", 90)], At("a", 5), At("new", 5));
        Plan told = problem.With(Off("ann")).Cover(Week(Day("ann", new Stop("a", 0, 600))));
        Plan week = Week(Day("ann", new Stop("a", 0, 500)), Day("bea", new Stop("new", 0, 600)));

        Assert.Equal(["bea: a 600", "cy: new 600"], problem.With(Off("ann")).Cover(week, null, told).Lines());
    }

    [Fact]
    public void An_absence_that_is_withdrawn_gives_back_only_what_is_not_finished()
    {
        Plan told = Three.With(Off("ann")).Cover(Usual);

        Assert.Equal(["ann: a2 660", "bea: a 490, b 560", "cy: c 485"], Three.Cover(Usual, 600, told).Lines());
    }

    [Fact]
    public void The_check_of_a_date_finds_visits_during_an_absence_and_visits_that_are_lacking()
    {
        Problem problem = Three.With(Off("cy"), new Absence { Patient = "b", From = Monday, Returns = 570 });
        Plan plan = Week(Day("ann", new Stop("a", 0, 490)), Usual.Tours[1], Usual.Tours[2]) with
        {
            Cover = new Cover { Date = Monday },
        };

        Assert.Equal(
            [("absence", "b"), ("absence", "c"), ("coverage", "a2")],
            CoverCheck.Run(problem, plan, Usual).BrokenRules.Select(one => (one.Rule, one.Patient!)));
    }
}
