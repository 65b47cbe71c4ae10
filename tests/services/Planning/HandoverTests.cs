namespace Hhc.Services.Tests.Planning;

public sealed class HandoverTests(Embedded host)
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_handover_is_offered_with_what_it_saves_and_accepting_it_saves_that(bool isDated)
    {
        Problem street = Street.TwoEnds();
        Live district = await host.DistrictAsync(isDated
            ? street with
            {
                TimeZone = "Europe/Rome",
                Horizon = new Horizon { Starts = new DateOnly(2099, 3, 2), Ends = new DateOnly(2099, 3, 15) },
                Policy = new Policy { Objective = Objective.Travel },
            }
            : street);
        await district.LawfulPlanAsync();
        Assert.Empty((await district.GetAsync("handovers")).Json["offers"]!.AsArray());

        // Now next door to east, and still west's patient.
        Plan before = await district.PlanAfterAsync(district.AdmitAsync(Street.At("w", 21)));
        JsonNode offer = Assert.Single((await district.GetAsync("handovers")).Json["offers"]!.AsArray())!;
        Assert.Equal(before.Summary, (await district.LawfulPlanAsync()).Summary);
        Plan after = await district.PlanAfterAsync(district.PostAsync(
            "patients/w/move",
            $$"""{"operator": "{{offer["operator"]}}", "days": {{offer["days"]!.ToJsonString()}}}"""));

        Assert.Equal(
            ("w", "west", "east"), ((string?)offer["patient"], (string?)offer["from"], (string?)offer["operator"]));
        Assert.Equal(
            (before.Summary!.Travel - after.Summary!.Travel) / (isDated ? 2 : 1), (double)offer["travelSaved"]!);
        Assert.Empty((await district.GetAsync("handovers")).Json["offers"]!.AsArray());
    }

    [Fact]
    public async Task Plain_care_goes_past_a_specialist_who_is_only_a_little_nearer()
    {
        Operator[] staff = [Street.Nurse("specialist", 9) with { Skill = 2 }, Street.Nurse("aide", -10)];
        Problem street = Street.TwoEnds();
        Live district = await host.DistrictAsync(street with
        {
            Operators = staff,
            Patients = [],
            Policy = new Policy { Objective = Objective.Travel },
        });
        await district.LawfulPlanAsync();

        Plan plan = await district.PlanAfterAsync(district.AdmitAsync(Street.At("p", 0)));

        Assert.Equal("aide", Assert.Single(plan.Tours).Operator);
    }
}
