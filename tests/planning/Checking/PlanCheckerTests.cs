using Hhc.Planning.Travel;
using static Hhc.Planning.Weekday;

namespace Hhc.Planning.Tests.Checking;

/// <summary>The patient lives 5 minutes from the center, at (3, 4), and a visit takes 45.</summary>
public class PlanCheckerTests
{
    private static readonly Operator Nurse = new() { Id = "a", Capacity = 100 };
    private static readonly Need Once = new() { Visits = 1 };
    private static readonly Patient Resident = new() { Id = "p", Location = Location.OnPlane(3, 4), Needs = [Once] };

    private static readonly Problem Week = new()
    {
        Center = Location.OnPlane(0, 0),
        Operators = [Nurse, Nurse with { Id = "b", Skill = 2 }],
        Patients = [Resident],
        Travel = new EuclideanTravel(),
    };

    [Fact]
    public void Figures_come_from_the_stops_with_the_way_back()
    {
        Problem problem = Week with
        {
            Operators =
                [Nurse with { Capacity = 50, Skill = 2 }, Nurse with { Id = "b" }, Nurse with { Id = "c", Days = [] }],
            Patients = [Resident, Resident with { Id = "q", Needs = [Once with { Visits = 3 }] }],
            Policy = new Policy { Capacity = CapacityPolicy.None },
        };

        CheckResult result = PlanChecker.Check(problem, Of(Call(Mon)) with { Unassigned = [new("q", "", "")] });

        PlanSummary figures = result.Figures;
        Assert.True(result.IsLawful);
        Assert.Equal((10, 5), (figures.Travel, figures.Overtime));
        Assert.Equal((55 / 250.0, 55 / 250.0), (figures.MaxUtilization, figures.Imbalance));
        Assert.Equal((1, 3), (figures.OverskilledVisits, figures.UnassignedVisits));
        Assert.Equal((55 / 250.0) + (5 / 750.0 * 10), figures.Objective, 12);
    }

    [Fact]
    public void A_degree_of_latitude_is_111_km_and_rounding_is_by_leg()
    {
        Problem problem = Week with
        {
            Center = Location.At(45, 9),
            Patients = [Resident with { Location = Location.At(46, 9) }],
            Travel = new HaversineTravel { SpeedKmh = 60, Detour = 1 },
        };
        Problem rounded = problem with { Travel = new HaversineTravel { SpeedKmh = 60, Detour = 1, Round = true } };

        Assert.Equal(222.39, PlanChecker.Check(problem, Of(Call(Mon))).Figures.Travel, 2);
        Assert.Equal(222, PlanChecker.Check(rounded, Of(Call(Mon))).Figures.Travel);
    }

    [Theory]
    [InlineData(484.99, null)]
    [InlineData(484.98, Rules.Arrival)]
    [InlineData(double.NaN, Rules.Arrival)]
    [InlineData(550.01, null)]
    [InlineData(550.02, Rules.Shift)]
    public void The_clock_forgives_rounding_and_no_more(double start, string? rule) =>
        AssertBreaks(rule, With(Nurse with { Shift = new(480, 600) }), Call(Mon, start: start));

    [Theory]
    [InlineData(499.9, Rules.Window)]
    [InlineData(500, null)]
    [InlineData(520, null)]
    [InlineData(520.1, Rules.Window)]
    public void A_window_bounds_the_start_not_the_end(double start, string? rule) =>
        AssertBreaks(rule, With(Once with { Window = new(500, 520) }), Call(Mon, start: start));

    [Theory]
    [InlineData(55, null)]
    [InlineData(54.9, Rules.Capacity)]
    public void Capacity_counts_travel_and_service_but_no_waiting(double capacity, string? rule) =>
        AssertBreaks(rule, With(Nurse with { Capacity = capacity }), Call(Mon, start: 900));

    [Fact]
    public void Tours_fall_on_planned_working_days_one_a_day()
    {
        Tour second = Call(Mon) with { Stops = [new("q", 0, 600)] };

        AssertBreaks(Rules.WorkingDay, With(Nurse with { Days = [Tue] }), Call(Mon));
        AssertBreaks(
            Rules.WorkingDay, Week with { Patients = [Resident, Resident with { Id = "q" }] }, Call(Mon), second);
        Assert.Equal([Rules.WorkingDay, Rules.Pattern], Broken(Week, Of(Call(Sun))));
    }

    [Theory]
    [InlineData(double.PositiveInfinity)]
    [InlineData(2147483647)]
    public void A_leg_with_no_way_is_reported_and_leaves_the_figures_finite(double back)
    {
        Problem problem =
            Week with { Travel = new MatrixTravel { Places = ["center", "p"], Minutes = [[0, 5], [back, 0]] } };

        AssertBreaks(Rules.NoWay, problem, Call(Mon));
        Assert.Equal(5, PlanChecker.Check(problem, Of(Call(Mon))).Figures.Travel);
    }

    [Fact]
    public void Unknown_ids_are_broken_rules_rather_than_errors()
    {
        Tour strangers = Call(Tue) with { Stops = [new("nobody", 0, 500), new("p", 1, 600), new("p", -1, 700)] };
        Plan plan = Of(Call(Mon), Call(Mon, "z"), strangers) with { Unassigned = [new("gone", "", "")] };

        Assert.Equal(Enumerable.Repeat(Rules.Unknown, 5), Broken(Week, plan));
    }

    [Fact]
    public void A_patient_is_visited_or_listed_once_but_not_both()
    {
        UnassignedPatient listed = new("p", "", "");

        AssertBreaks(Rules.Coverage, Week);
        Assert.Equal([Rules.Coverage], Broken(Week, Of(Call(Mon)) with { Unassigned = [listed] }));
        Assert.Equal([Rules.Coverage], Broken(Week, Of() with { Unassigned = [listed, listed] }));
    }

    [Fact]
    public void Levels_and_pins_decide_who_may_come()
    {
        AssertBreaks(Rules.Skill, With(Once with { Skill = 2 }), Call(Mon));
        AssertBreaks(null, Week, Call(Mon, "b"));
        AssertBreaks(Rules.Skill, Week with { Policy = new() { Skills = SkillPolicy.Independent } }, Call(Mon, "b"));
        AssertBreaks(Rules.Pin, Week with { Patients = [Resident with { Operator = "b" }] }, Call(Mon));
    }

    [Theory]
    [InlineData(Continuity.Full, Rules.Continuity, Rules.Continuity)]
    [InlineData(Continuity.Need, null, Rules.Continuity)]
    [InlineData(Continuity.None, null, null)]
    public void Continuity_follows_the_policy(Continuity policy, string? splitByNeed, string? splitWithinNeed)
    {
        Problem problem = With(Once with { Visits = 2 }, Once) with { Policy = new() { Continuity = policy } };

        AssertBreaks(splitByNeed, problem, Call(Mon), Call(Thu), Call(Tue, "b", need: 1));
        AssertBreaks(splitWithinNeed, problem, Call(Mon), Call(Thu, "b"), Call(Tue, need: 1));
    }

    [Fact]
    public void Visits_are_all_made_on_allowed_days_and_spread_round_the_week()
    {
        Problem twice = With(Once with { Visits = 2 }) with { Days = Enum.GetValues<Weekday>() };

        AssertBreaks(null, twice, Call(Mon), Call(Fri));
        AssertBreaks(Rules.Pattern, twice, Call(Mon), Call(Wed));
        AssertBreaks(Rules.Pattern, twice, Call(Mon), Call(Sat));
        AssertBreaks(Rules.Pattern, twice, Call(Mon));
        AssertBreaks(Rules.Pattern, With(Once with { Days = [Tue] }), Call(Mon));
        AssertBreaks(Rules.Pattern, With(Once, Once), Call(Mon) with { Stops = [new("p", 0, 500), new("p", 1, 600)] });
    }

    [Fact]
    public void Default_gaps_shrink_only_as_far_as_they_must_and_stated_ones_never()
    {
        Need early = Once with { Visits = 2, Days = [Mon, Tue, Wed] };

        AssertBreaks(null, With(early), Call(Mon), Call(Wed));
        AssertBreaks(Rules.Pattern, With(early), Call(Mon), Call(Tue));
        AssertBreaks(null, With(early, Once with { Days = [Wed] }), Call(Mon), Call(Tue), Call(Wed, need: 1));
        AssertBreaks(Rules.Pattern, With(early with { MinGapDays = 3 }), Call(Mon), Call(Wed));
    }

    [Fact]
    public void Given_patterns_are_matched_by_level_in_the_order_of_the_planned_days()
    {
        Problem problem = With(Once, Once with { Skill = 2 }) with { Days = [Sun, Mon, Tue], Patterns = [[2, 1, 0]] };

        AssertBreaks(null, problem, Call(Sun, "b", need: 1), Call(Mon, "b"));
        AssertBreaks(Rules.Pattern, problem, Call(Sun, "b"), Call(Mon, "b", need: 1));
    }

    [Fact]
    public void A_stated_figure_that_the_stops_do_not_give_is_reported()
    {
        var right = new PlanSummary { Travel = 10.01, MaxUtilization = 0.11, Imbalance = 0.11, Objective = 0.16 };

        Assert.Empty(Broken(Week, Of(Call(Mon)) with { Summary = right }));
        Assert.Equal([Rules.Summary], Broken(Week, Of(Call(Mon)) with { Summary = right with { Travel = 5 } }));
    }

    [Fact]
    public void With_history_the_clock_and_capacity_follow_the_expected_minutes()
    {
        var correction = new TravelCorrection(
            new Dictionary<string, OperatorCorrection> { ["a"] = new([2, 1, 1, 1, 1, 1, 1], 1.5, MarginShare: 9) },
            new Dictionary<string, PatientCorrection> { ["p"] = new(3, [11], MarginMinutes: 99) });

        CheckResult result = PlanChecker.Check(Week, Of(Call(Mon, start: 520)), correction);

        // There: 5 * 2 * 3 + 11 = 41, so the arrival is at 521. Back: 5 * 2 * 1.5 = 15. With the visit, 101.
        Assert.Equal(
            (10, 56, 1), (result.Figures.Travel, result.Figures.ExpectedTravel, result.Figures.ExpectedOvertime));
        Assert.Equal([Rules.Arrival, Rules.Capacity], result.BrokenRules.Select(rule => rule.Rule));
        Assert.True(PlanChecker.Check(Week, Of(Call(Tue, start: 520)), correction).IsLawful);
    }

    private static Problem With(Operator op) => Week with { Operators = [op] };

    private static Problem With(params Need[] needs) => Week with { Patients = [Resident with { Needs = needs }] };

    private static Tour Call(Weekday day, string op = "a", int need = 0, double start = 500) =>
        new() { Operator = op, Day = day, Stops = [new Stop("p", need, start)] };

    private static Plan Of(params Tour[] tours) => new() { Tours = tours };

    private static string[] Broken(Problem problem, Plan plan) =>
        [.. PlanChecker.Check(problem, plan).BrokenRules.Select(rule => rule.Rule)];

    private static void AssertBreaks(string? rule, Problem problem, params Tour[] tours) =>
        Assert.Equal(rule is null ? [] : [rule], Broken(problem, Of(tours)));
}
