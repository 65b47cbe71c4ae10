using static Hhc.Services.Tests.Street;

namespace Hhc.Services.Tests.Planning;

/// <summary>
/// Each rule of real home care, brought by a change into a district that used none: "west" at -20 and "east" at 20.
/// </summary>
public sealed class CareRuleTests(Embedded host)
{
    private static readonly Need Once = new() { Visits = 1, Minutes = 30 };

    private static Problem Monday => TwoEnds() with { Days = [Weekday.Mon] };

    [Fact]
    public async Task Morning_and_evening_visits_share_a_day_and_an_operator()
    {
        Live district = await host.DistrictAsync(Monday);

        await district.AdmitAsync(
            Needing(30, Once with { Window = new(490, 490) }, Once with { Window = new(1080, 1080) }) with
            {
                VisitsPerDay = 2,
            });

        Plan plan = await district.LawfulPlanAsync();
        Assert.Equal("east east", plan.TeamOf("p"));
        Assert.Equal([490, 1080], plan.StartsOf("p"));
    }

    [Fact]
    public async Task A_change_to_one_carers_day_moves_the_other_carers_times_and_the_rule_can_end_again()
    {
        Live district = await host.DistrictAsync(Monday with { Patients = [] });
        await district.AdmitAsync(Needing(0, Once, Once with { With = 0 }));
        Plan before = await district.LawfulPlanAsync();

        // Nothing of "east" changes, but for the time.
        await district.PutAsync(
            "operators/west", """{"capacity": 400, "shift": [600, 900], "home": {"x": -20, "y": 0}}""");
        Plan after = await district.LawfulPlanAsync();
        Assert.Equal([500, 500, 620, 620], [.. before.StartsOf("p"), .. after.StartsOf("p")]);

        await district.AdmitAsync(Needing(0, Once));
        Assert.Single((await district.LawfulPlanAsync()).Tours);
    }

    [Fact]
    public async Task An_ordered_visit_keeps_its_gap_and_its_own_qualified_operator()
    {
        Live district = await host.DistrictAsync(Monday with
        {
            Operators = [Nurse("west", -20) with { Qualifications = ["insulin"] }, Nurse("east", 20)],
        });
        Need after = Once with { After = 0, Gap = new(120, 120), Qualifications = ["insulin"] };

        await district.AdmitAsync(Needing(30, Once with { Operator = "east" }, after));

        Plan plan = await district.LawfulPlanAsync();
        Assert.Equal(("east west", 120), (plan.TeamOf("p"), plan.StartsOf("p")[1] - plan.StartsOf("p")[0]));
    }

    [Theory]
    [InlineData("""{"refuses": ["east"]}""")]
    [InlineData("""{"prefers": ["west"]}""")]
    public async Task A_wish_outweighs_a_short_detour_and_leaves_with_the_operator_whom_it_names(string wish)
    {
        Live district = await host.DistrictAsync(Monday with { Patients = [] });
        await district.PutAsync(
            "patients/p", wish[..^1] + """, "location": {"x": 5, "y": 0}, "needs": [{"visits": 1}]}""");
        Assert.Equal("west", (await district.LawfulPlanAsync()).TeamOf("p"));

        await district.DeleteAsync($"operators/{(wish.Contains("east") ? "east" : "west")}");

        Assert.Single((await district.LawfulPlanAsync()).Tours);
        Assert.True((await host.Api.ProblemAsync(district.Id)).Patients[0] is { Prefers: null, Refuses: null });
    }

    [Fact]
    public async Task A_soft_window_is_passed_by_as_little_as_can_be()
    {
        Live district = await host.DistrictAsync(Monday);

        await district.AdmitAsync(Needing(50, Once with { Window = new(480, 490), MaxLateness = 60 }));

        // From 20 to 50, leaving at 480.
        Assert.Equal(20, (await district.LawfulPlanAsync()).Summary!.Lateness);
    }

    [Fact]
    public async Task A_break_that_is_added_and_then_moved_is_published_each_time()
    {
        Live district = await host.DistrictAsync(Of(
            [Nurse("only", 0)],
            Needing(0, Once with { Window = new(480, 480) }),
            Needing(0, Once with { Visits = 5, Window = new(900, 900) }) with { Id = "late" }));

        foreach (double at in new[] { 720, 780 })
        {
            await district.PutAsync(
                "operators/only", $$$"""{"capacity": 400, "break": {"minutes": 30, "window": [{{{at}}}, {{{at}}}]}}""");

            Assert.Equal(at, (await district.LawfulPlanAsync()).Tours.Single(tour => tour.Stops.Count == 2).Break);
        }
    }

    [Theory]
    [InlineData("only", """{"capacity": 100, "overtime": 10}""", 2 * 10)]
    [InlineData("agency", """{"capacity": 100, "visitCost": 50}""", 50)]
    public async Task Overtime_or_an_external_operator_lets_a_waiting_patient_in(string id, string op, double cost)
    {
        Live district = await host.DistrictAsync(OneShortDay());
        Assert.Single((await district.PlanAfterAsync(district.AdmitAsync(At("second", 10)))).Unassigned);

        await district.PutAsync($"operators/{id}", op);

        Plan plan = await district.LawfulPlanAsync();
        Assert.Equal((0, cost), (plan.Unassigned.Count, plan.Summary!.Cost));
    }

    [Fact]
    public async Task A_cost_for_each_level_keeps_simple_care_from_the_senior()
    {
        Live district = await host.DistrictAsync(Of([Nurse("senior", 0) with { Skill = 2 }, Nurse("junior", 10)]) with
        {
            Policy = new Policy { Objective = Objective.Travel, Costs = new Costs { Levels = [0, 1] } },
        });

        Assert.Equal("junior", (await district.PlanAfterAsync(district.AdmitAsync(Needing(0, Once)))).TeamOf("p"));
    }

    [Theory]
    [InlineData(Continuity.Full, null, "")]
    [InlineData(Continuity.Need, null, "")]
    [InlineData(Continuity.None, 1, "")]
    [InlineData(Continuity.None, 2, "east west")]
    public async Task Part_timers_share_a_patient_only_as_far_as_continuity_and_the_cap_allow(
        Continuity continuity, int? cap, string team)
    {
        Live district = await host.DistrictAsync(
            Of([Nurse("west", -20) with { Days = [Weekday.Mon] }, Nurse("east", 20) with { Days = [Weekday.Thu] }]));

        await district.AdmitAsync(At("p", 0, visits: 2) with { Continuity = continuity, MaxOperators = cap });

        Assert.Equal(team, (await district.LawfulPlanAsync()).TeamOf("p"));
    }

    internal static Patient Needing(double x, params Need[] needs) => At("p", x) with { Needs = needs };
}
