using Hhc.Planning.Visits;
using static Hhc.Planning.Tests.Calendar.Street;
using static Hhc.Planning.Weekday;

namespace Hhc.Planning.Tests.Calendar;

public class VisitDeskTests
{
    private static readonly DateTime Now = At(2, 7);

    private static readonly Problem Problem = Month(
        [Carer("ada") with { Skill = 2 }, Carer("ben")],
        Home("a", 10, On(Tue) with { Window = new Window(540, 600) }) with { Operator = "ada" },
        Home("b", 12, On(Tue, Fri)),
        Home("wound", 20, On(Thu) with { Skill = 2 }));

    private static readonly Plan Before = Solve(Problem);

    private static VisitDesk Desk(Plan? plan = null) => new(Problem, plan ?? Before, Now, null);

    [Fact]
    public void A_moved_visit_alone_changes_and_no_replan_moves_it_back()
    {
        string id = Before.VisitsOf("b")[2].Stop.Visit!;

        Plan moved = Desk().Move(id, new VisitMove(Operator: "ben", Start: 800)).Plan!;
        Plan replanned = Solve(Problem, moved, At(3, 12));

        Assert.Equal(id, Assert.Single(moved.Changes!).Visit);
        Assert.Equal((9, "ben", new Stop("b", 0, 800) { Visit = id, Locked = true }), replanned.VisitsOf("b")[2]);
    }

    [Fact]
    public void A_broken_rule_is_named_and_the_plan_says_that_it_was_forced()
    {
        string id = Before.VisitsOf("a")[1].Stop.Visit!;

        (Way way, Plan? refused) = Desk().Move(id, new VisitMove(March(10), Start: 700));
        Plan forced = Desk().Move(id, new VisitMove(March(10), Start: 700, Force: true)).Plan!;

        Assert.Null(refused);
        Assert.Equal([(Rules.Pattern, true), (Rules.Window, true)],
            way.Breaks.Select(one => (one.Broken.Rule, one.IsForceable)).Order());
        Assert.True(PlanChecker.Check(Problem, forced).IsLawful);
        (int day, _, Stop stop) = Solve(Problem, forced, At(3, 12)).VisitsOf("a")[1];
        Assert.Equal((10, 700, March(9)), (day, stop.Start, stop.Due));
        Assert.Equal([Rules.Pattern, Rules.Window], stop.Forced!.Order());
    }

    [Fact]
    public void No_force_sends_someone_who_lacks_the_level()
    {
        (Way way, Plan? plan) =
            Desk().Move(Before.VisitsOf("wound")[0].Stop.Visit!, new VisitMove(Operator: "ben", Force: true));

        Assert.Null(plan);
        Assert.Contains((Rules.Skill, false), way.Breaks.Select(one => (one.Broken.Rule, one.IsForceable)));
    }

    [Fact]
    public void A_cancelled_visit_stays_away_until_it_is_released_and_then_has_its_id_again()
    {
        string id = Before.VisitsOf("wound")[1].Stop.Visit!;

        Plan cancelled = Solve(Problem, Desk().Cancel(id), Now);
        Plan released = Desk(cancelled).Release(id);

        Assert.Equal([4, 18, 25], cancelled.VisitsOf("wound").Select(visit => visit.Day));
        Assert.Empty(cancelled.Missed);
        Assert.Equal((ChangeKinds.Added, id), released.Changes!.Select(change => (change.Kind, change.Visit)).Single());
        Assert.True(PlanChecker.Check(Problem, released).IsLawful);
    }

    [Fact]
    public void Every_option_can_be_taken_at_the_cost_that_it_names()
    {
        string id = Before.VisitsOf("b")[0].Stop.Visit!;

        IReadOnlyList<Way> options = Desk().Options(id, 5);

        Assert.Equal((March(2), 0), (options[0].Date, options[0].Breaks.Count));
        Assert.All(options, way =>
        {
            Plan taken = Desk().Move(id, new VisitMove(way.Date, way.Operator, way.Start, Force: true)).Plan!;
            Assert.Equal(way.Cost, taken.Summary!.Objective - Before.Summary!.Objective, 2);
            Assert.True(PlanChecker.Check(Problem, taken).IsLawful);
        });
    }

    [Fact]
    public void A_visit_that_has_begun_is_not_changed()
    {
        var desk = new VisitDesk(Problem, Before, At(2, 11), null);

        InvalidProblemException error =
            Assert.Throws<InvalidProblemException>(() => desk.Cancel(Before.VisitsOf("a")[0].Stop.Visit!));

        Assert.Equal("status", Assert.Single(error.Faults).Path);
    }
}
