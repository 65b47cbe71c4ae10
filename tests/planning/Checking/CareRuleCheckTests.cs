using static Hhc.Planning.Weekday;

namespace Hhc.Planning.Tests.Checking;

/// <summary>The patient lives 5 minutes from the center, and a visit takes 45.</summary>
public class CareRuleCheckTests
{
    private static readonly Operator Nurse = new() { Id = "a", Capacity = 200 };
    private static readonly Need Once = new() { Visits = 1 };
    private static readonly Need Twice = new() { Visits = 2 };
    private static readonly Patient Resident = new() { Id = "p", Location = Location.OnPlane(3, 4), Needs = [Once] };

    private static readonly Problem Week = new()
    {
        Center = Location.OnPlane(0, 0),
        Operators = [Nurse, Nurse with { Id = "b", Skill = 2, Qualifications = ["hoist"] }, Nurse with { Id = "c" }],
        Patients = [Resident],
        Travel = new EuclideanTravel(),
    };

    [Theory]
    [InlineData(545, null)]
    [InlineData(544.9, Rules.Overlap)]
    [InlineData(490, Rules.Overlap)]
    public void Two_visits_of_a_day_never_overlap(double start, string? rule) => AssertBreaks(
        rule,
        With(Resident with { VisitsPerDay = 2, Continuity = Continuity.Need, Needs = [Once, Once] }),
        Call("a", 0), Call("b", 1, start));

    [Fact]
    public void A_day_holds_no_more_visits_than_allowed_and_each_need_once()
    {
        Patient often = Resident with { VisitsPerDay = 2, Continuity = Continuity.None };

        AssertBreaks(
            Rules.Pattern, With(often with { Needs = [Once, Once, Once] }),
            Call("a", 0), Call("b", 1, 600), Call("c", 2, 700));
        AssertBreaks(Rules.Pattern, With(often with { Needs = [Twice] }), Call("a", 0), Call("b", 0, 600));
    }

    [Fact]
    public void With_several_visits_a_day_the_rows_give_way_to_gaps_that_ease_together()
    {
        Need early = Twice with { Days = [Mon, Tue, Thu] };
        Patient often = Resident with { VisitsPerDay = 2, Continuity = Continuity.None, Needs = [early, early] };
        Patient crowded = often with { Needs = [early, early, Once with { Days = [Thu] }] };
        Tour[] shared = [Call("a", 0), Call("a", 0, day: Thu), Call("b", 1, 600)];

        AssertBreaks(null, With(often) with { Patterns = [] }, [.. shared, Call("b", 1, 600, Thu)]);
        AssertBreaks(Rules.Pattern, With(often), [.. shared, Call("b", 1, 600, Tue)]);
        AssertBreaks(null, With(crowded), [.. shared, Call("b", 1, 600, Tue), Call("c", 2, 700, Thu)]);
    }

    [Fact]
    public void Two_carers_start_together_on_the_same_days_and_are_two()
    {
        Problem problem = With(Once, Once with { With = 0 });
        Problem three = With(Once, Once with { With = 0, Minutes = 0 }, Once with { With = 0 });

        AssertBreaks(null, problem, Call("a", 0), Call("b", 1, 500.01));
        AssertBreaks(Rules.Together, problem, Call("a", 0), Call("b", 1, 500.02));
        AssertBreaks(Rules.Pattern, problem, Call("a", 0), Call("b", 1, day: Tue));
        AssertBreaks(
            Rules.Together, three, Call("a", 0), Call("b", 1) with { Stops = [new("p", 1, 500), new("p", 2, 500)] });
    }

    [Theory]
    [InlineData(519.9, Rules.Order, Rules.Order)]
    [InlineData(520, null, Rules.Order)]
    [InlineData(545, null, null)]
    [InlineData(560.1, Rules.Order, null)]
    public void A_visit_follows_another_within_the_gap_or_else_after_its_end(double start, string? gap, string? none)
    {
        Need next = Once with { After = 0 };

        AssertBreaks(gap, With(Once, next with { Gap = new(20, 60) }), Call("a", 0), Call("b", 1, start));
        AssertBreaks(none, With(Once, next), Call("a", 0), Call("b", 1, start));
    }

    [Fact]
    public void A_linked_need_has_its_own_level_pin_and_continuity_and_narrows_the_days()
    {
        Need helper = Twice with { With = 0, Days = [Mon, Tue] };
        Patient patient = Resident with { Operator = "b", Needs = [Twice with { Skill = 2 }, helper] };
        Tour[] rest = [Call("b", 0), Call("b", 0, day: Tue), Call("a", 1)];
        Patient pinned = patient with { Needs = [patient.Needs[0], helper with { Operator = "c" }] };

        AssertBreaks(null, With(patient), [.. rest, Call("a", 1, day: Tue)]);
        AssertBreaks(Rules.Continuity, With(patient), [.. rest, Call("c", 1, day: Tue)]);
        AssertBreaks(Rules.Pin, With(pinned), [.. rest, Call("a", 1, day: Tue)]);
    }

    [Fact]
    public void Qualifications_and_refusals_decide_who_may_come()
    {
        AssertBreaks(null, With(Once with { Qualifications = ["hoist"] }), Call("b", 0));
        AssertBreaks(Rules.Qualification, With(Once with { Qualifications = ["hoist", "Hoist"] }), Call("b", 0));
        AssertBreaks(Rules.Refusal, With(Resident with { Refuses = ["a"] }), Call("a", 0));
    }

    [Theory]
    [InlineData(null, Rules.Continuity)]
    [InlineData(2, null)]
    public void A_patients_own_cap_overrides_the_policys(int? own, string? rule) => AssertBreaks(
        rule,
        With(Resident with { MaxOperators = own, Needs = [Twice] })
            with
        { Policy = new() { Continuity = Continuity.None, MaxOperators = 1 } },
        Call("a", 0), Call("b", 0, day: Thu));

    [Theory]
    [InlineData(null, 900, null)]
    [InlineData(null, 499, Rules.Window)]
    [InlineData(10.0, 530, null)]
    [InlineData(10.0, 530.1, Rules.Window)]
    [InlineData(0.0, 521, Rules.Window)]
    public void A_soft_window_allows_lateness_up_to_the_needs_limit(double? most, double start, string? rule) =>
        AssertBreaks(
            rule,
            With(Once with { Window = new(500, 520), MaxLateness = most })
                with
            { Policy = new() { Windows = WindowPolicy.Soft } },
            Call("a", 0, start));

    /// <summary>A break of 30 that starts from 600 to 630, on a day of 55 minutes' work.</summary>
    [Theory]
    [InlineData(580, 900, 0, null, null)] // Back at 630.
    [InlineData(590, 900, 0, null, Rules.Break)] // The visit covers the window.
    [InlineData(590, 900, 55, null, null)]
    [InlineData(635, 900, 0, null, null)] // Need not leave before 630.
    [InlineData(585, 665, 0, null, null)] // From 630 to 660, then 5 minutes home.
    [InlineData(585, 664, 0, null, Rules.Break)]
    [InlineData(630, 900, 0, 600.0, null)] // At the door, after the drive.
    [InlineData(630, 900, 0, 601.0, Rules.Break)]
    [InlineData(500, 900, 0, 599.0, Rules.Break)]
    [InlineData(500, 900, 0, 630.0, null)]
    public void A_long_day_has_its_break(double start, double shiftEnd, double after, double? stated, string? rule)
    {
        var rest = new Break { Minutes = 30, Window = new(600, 630), After = after };
        Problem problem = Week with { Operators = [Nurse with { Shift = new(480, shiftEnd), Break = rest }] };

        AssertBreaks(rule, problem, Call("a", 0, start) with { Break = stated });
    }

    [Theory]
    [InlineData(5, null)]
    [InlineData(4.9, Rules.Capacity)]
    public void Overtime_stretches_capacity_up_to_its_limit(double overtime, string? rule) =>
        AssertBreaks(rule, Week with { Operators = [Nurse with { Capacity = 50, Overtime = overtime }] }, Call("a", 0));

    /// <summary>
    /// Lateness 2 * (10 + 4) + 3 * 10, overtime 2 * 5, one unpreferred 30, a fee of 7, and 45 minutes at 0.2 make 114.
    /// Only the nurse has a utilization, 55 / 250, and gamma is 5 / 250.
    /// </summary>
    [Theory]
    [InlineData(Objective.Travel, 20 + 114)]
    [InlineData(Objective.Balance, 0.22 + (0.02 * 114))]
    [InlineData(Objective.Tradeoff, 0.22 + (0.02 * (20 + 114)))]
    public void Every_cost_enters_the_objective(Objective objective, double value)
    {
        Need late = Twice with { Window = new(480, 500), MaxLateness = 10 };
        Problem problem = With(Resident with { Prefers = ["a"], Continuity = Continuity.None, Needs = [late] }) with
        {
            Operators = [Nurse with { Capacity = 50, Overtime = 9, Skill = 3 }, Nurse with { Id = "x", VisitCost = 7 }],
            Policy = new() { Objective = objective, Costs = new() { Lateness = 2, MaxLateness = 3, Levels = [9, .2] } },
        };

        CheckResult result = PlanChecker.Check(problem, new() { Tours = [Call("a", 0, 510), Call("x", 0, 504, Thu)] });

        PlanSummary figures = result.Figures;
        Assert.True(result.IsLawful);
        Assert.Equal((14, 10, 5, 0), (figures.Lateness, figures.MaxLateness, figures.Overtime, figures.Imbalance));
        Assert.Equal((1, 1, 114), (figures.UnpreferredVisits, figures.ExternalVisits, figures.Cost));
        Assert.Equal(value, figures.Objective, 9);
    }

    private static Problem With(Patient patient) => Week with { Patients = [patient] };

    private static Problem With(params Need[] needs) => With(Resident with { Needs = needs });

    private static Tour Call(string op, int need, double start = 500, Weekday day = Mon) =>
        new() { Operator = op, Day = day, Stops = [new Stop("p", need, start)] };

    private static void AssertBreaks(string? rule, Problem problem, params Tour[] tours) => Assert.Equal(
        rule is null ? [] : [rule],
        PlanChecker.Check(problem, new Plan { Tours = tours }).BrokenRules.Select(broken => broken.Rule));
}
