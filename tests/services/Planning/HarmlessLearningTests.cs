using Hhc.Services.Tests.Absences;

namespace Hhc.Services.Tests.Planning;

public sealed class HarmlessLearningTests(Embedded host)
{
    [Theory]
    [InlineData(1)]
    [InlineData(10)]
    public async Task First_tour_changes_nothing_and_is_named_if_it_is_ten_times_too_long(int factor)
    {
        Live district = await host.DistrictAsync(Street.Town(40));
        Plan before = await district.LawfulPlanAsync();
        Tour driven = before.Tours[0];
        string[] stops = [.. driven.Stops.Select(stop => stop.Patient)];

        await district.PostAsync("tours", Street.Tours(driven.Operator, stops, factor * driven.Travel!.Value, 1));

        await Eventually.SeenAsync(() => district.GetAsync("learning"), one => (int)one.Json["batch"]! == 1);
        JsonNode listed = (await district.GetAsync("tours")).Json["tours"]![0]!;
        Assert.Equal(factor == 10, (bool)listed["odd"]!);

        // An edit that asks for nothing new has the assigner decide again, on whatever model it has.
        Patient same = (await host.Api.ProblemAsync(district.Id)).Patients[0];
        Plan after = await district.PlanAfterAsync(district.AdmitAsync(same with { Name = "Renamed" }));
        Assert.Equal(Noon.Visits(before), Noon.Visits(after));
    }

    [Fact]
    public async Task Day_that_cannot_be_mended_keeps_its_patient_and_is_flagged_until_it_is_longer()
    {
        // 80 + 45 is 25 more than 100.
        Live district = await host.DistrictAsync(Street.OneShortDay());

        await district.PostAsync("tours", Street.Tours("only", ["first"], minutes: 80, count: 60));

        Plan plan = (await district.PlanWhenAsync(answer => answer.Plan.Summary!.ExpectedTravel > 70)).Plan;
        Assert.Empty(plan.Unassigned);
        Assert.Matches("only.* on Mon .* over its capacity by 2[45] minutes", Assert.Single(plan.Warnings));

        Plan joined = await district.PlanAfterAsync(district.PutAsync("operators/spare", """{"capacity": 400}"""));
        Assert.Equal("only", joined.Operators()["first"]);
        Plan longer = await district.PlanAfterAsync(
            district.PutAsync("operators/only", """{"capacity": 200, "home": {"x": 0, "y": 0}}"""));
        Assert.Empty(longer.Warnings);
    }

    [Fact]
    public async Task Thin_evidence_refuses_no_admission_that_fits_the_map()
    {
        // The newcomer fills the day to the minute: 20 + 45 + 35.
        Live district = await host.DistrictAsync(Street.OneShortDay());
        await district.PostAsync("tours", Street.Tours("only", ["first"], minutes: 40, count: 20));
        await district.PlanWhenAsync(answer => answer.Plan.Summary!.ExpectedTravel > 25);
        Patient newcomer = Street.At("second", 10, minutes: 35);

        Answer advice = await district.PostAsync("recommendations", ApiClient.JsonOf(newcomer));
        Plan plan = await district.PlanAfterAsync(district.AdmitAsync(newcomer));

        Assert.Equal("only", (string?)advice.Json["options"]![0]!["operator"]);
        Assert.Equal(["first", "second"], plan.Operators().Keys.Order());
        Assert.Contains(plan.Warnings, warning => warning.Contains("expected to run over"));
    }

    [Fact]
    public async Task Slow_roads_cost_nobody_in_a_full_district_a_visit_nor_does_a_replan_after_them()
    {
        Problem town = Street.Town(40);
        Live district =
            await host.DistrictAsync(town with { Policy = town.Policy with { Objective = Objective.Travel } });
        Plan before = await district.LawfulPlanAsync();
        IEnumerable<string> tours = before.Tours.Select((tour, number) => Street.Tours(
            tour.Operator, [.. tour.Stops.Select(stop => stop.Patient)], 3 * tour.Travel!.Value, 4, 4 * number));

        await district.PostAsync("tours", string.Join('\n', tours));

        await district.PlanWhenAsync(answer => answer.Plan.Summary!.ExpectedTravel > 2 * before.Summary!.Travel);
        Plan learned = await district.LawfulPlanAsync();
        Assert.Equal(before.Operators().OrderBy(one => one.Key), learned.Operators().OrderBy(one => one.Key));
        Assert.Contains(learned.Warnings, warning => warning.Contains("expected to run over"));
        Plan replanned =
            await district.PlanAfterAsync(district.PostAsync("replan", """{"seconds": 0.3, "reassign": true}"""));
        Assert.Empty(before.Operators().Keys.Except(replanned.Operators().Keys));
    }
}
