using Hhc.Services.Intake.Plans;

namespace Hhc.Services.Tests.Planning;

public sealed class AdmissionTests(Embedded host)
{
    [Fact]
    public async Task Admissions_one_by_one_move_nobody_to_another_operator()
    {
        Problem town = Street.Town(45);
        Live district = await host.DistrictAsync(town with { Patients = [.. town.Patients.Take(30)] });
        Plan before = await district.LawfulPlanAsync();
        foreach (Patient patient in town.Patients.Skip(30))
        {
            await district.AdmitAsync(patient);
            Plan after = await district.LawfulPlanAsync();
            after.KeepsOperatorsOf(before);
            Assert.Empty(before.Operators().Keys.Except(after.Operators().Keys));
            before = after;
        }
    }

    [Fact]
    public async Task Only_the_operator_whose_caseload_changed_is_routed_again()
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());
        PublishedPlan before = (await host.Get<PlanShelf>().LatestAsync(district.Id, default))!;

        Plan plan = await district.PlanAfterAsync(district.AdmitAsync(Street.At("p", 30)));

        // West drives 5 and back; east passes "e" on the way to 30 and back.
        Assert.Equal(10 + 20, plan.Summary!.Travel);
        PublishedPlan after = (await host.Get<PlanShelf>().LatestAsync(district.Id, default))!;
        Assert.Equal(["east"], after.Caseloads.Except(before.Caseloads).Select(caseload => caseload.Key));
    }

    [Fact]
    public async Task Changed_needs_keep_the_operator_until_the_level_is_beyond_them()
    {
        Operator[] staff = [Street.Nurse("west", -20), Street.Nurse("east", 20) with { Skill = 2 }];
        Live district = await host.DistrictAsync(Street.TwoEnds() with { Operators = staff });

        // Now next door to east, and still west's patient.
        Plan moved = await district.PlanAfterAsync(district.AdmitAsync(Street.At("w", 21, visits: 2)));
        Plan sicker = await district.PlanAfterAsync(
            district.AdmitAsync(Street.At("w", 21) with { Needs = [new Need { Visits = 2, Skill = 2 }] }));

        Assert.Equal(("west", 2), (moved.Operators()["w"], moved.DaysOf("w").Length));
        Assert.Equal("east", sicker.Operators()["w"]);
    }

    [Fact]
    public async Task Patients_of_an_operator_who_leaves_go_to_another()
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());

        Plan plan = await district.PlanAfterAsync(district.DeleteAsync("operators/west"));

        PlanChange change = Assert.Single(plan.Changes!);
        Assert.Equal(("w", "west", "east"), (change.Patient, change.FromOperator, change.ToOperator));
    }

    [Theory]
    [InlineData("DELETE", "patients/first", null)]
    [InlineData("PUT", "operators/only", """{"capacity": 110}""")]
    [InlineData("PUT", "operators/new", """{"capacity": 65}""")]
    public async Task Unassigned_patient_is_served_when_room_appears(string method, string path, string? body)
    {
        Live district = await host.DistrictAsync(Street.OneShortDay());
        Plan full = await district.PlanAfterAsync(district.AdmitAsync(Street.At("second", 10)));

        Plan roomy = await district.PlanAfterAsync(host.Api.SendAsync(method, $"{district.Id}/{path}", body));

        Assert.Equal([("second", "no-capacity")], full.Unassigned.Select(one => (one.Patient, one.Reason)));
        Assert.Empty(roomy.Unassigned);
    }

    [Fact]
    public async Task Replacing_the_district_keeps_the_operators_of_those_who_stay()
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());
        Problem swapped =
            Street.TwoEnds() with { Patients = [Street.At("w", 25), Street.At("e", -25), Street.At("p", 22)] };

        Dictionary<string, string> operators =
            (await district.PlanAfterAsync(host.Api.DefineAsync(district.Id, swapped))).Operators();

        Assert.Equal(("west", "east", 3), (operators["w"], operators["e"], operators.Count));
    }

    [Fact]
    public async Task Batch_is_planned_as_one_when_it_is_full()
    {
        Live district = await host.DistrictAsync(Street.TwoEnds(), """{"when": "batch", "size": 3}""");
        await district.AdmitAsync(Street.At("a", 30));
        await district.AdmitAsync(Street.At("b", 31));
        Assert.Equal(408, (await district.GetAsync("plan?revision=2&wait=0.3")).Status);

        Answer plan = await host.Api.PlanAfterAsync(district.Id, district.AdmitAsync(Street.At("c", 32)));

        Assert.Equal((2, 3), ((int)plan.Json["version"]!, plan.Plan.Changes!.Count));
    }

    [Theory]
    [InlineData("""{"when": "interval", "minutes": 0.01}""")]
    [InlineData("""{"when": "batch", "size": 5, "minutes": 0.01}""")]
    public async Task Change_that_waits_is_planned_when_its_time_is_up(string rule)
    {
        Live district = await host.DistrictAsync(Street.TwoEnds(), rule);

        Assert.Equal("east", (await district.PlanAfterAsync(district.AdmitAsync(Street.At("a", 30)))).Operators()["a"]);
    }

    [Fact]
    public async Task Replan_does_not_wait_for_the_interval()
    {
        Live district = await host.DistrictAsync(Street.TwoEnds(), """{"when": "interval", "minutes": 600}""");
        await district.AdmitAsync(Street.At("a", 30));
        Assert.Equal(408, (await district.GetAsync("plan?revision=2&wait=0.3")).Status);

        Assert.Contains(
            "a", (await district.PlanAfterAsync(district.PostAsync("replan", """{"seconds": 0.01}"""))).Operators());
    }

    [Fact]
    public async Task Recommendations_are_ranked_and_one_can_be_chosen()
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());
        Patient patient = Street.At("p", 30);

        JsonArray options =
            (await district.PostAsync("recommendations", ApiClient.JsonOf(patient))).Json["options"]!.AsArray();

        // East goes 5 further and back. West needs 50 and back, and saves nothing by passing "w".
        Assert.Equal(
            ["east 10", "west 100"], options.Select(option => $"{option!["operator"]} {option["addedTravel"]}"));
        Assert.Equal(1, await district.RevisionAsync());
        Plan plan = await district.PlanAfterAsync(district.AdmitAsync(patient, "?operator=west&days=Thu"));
        Assert.Equal("west", plan.Operators()["p"]);
        Assert.Equal([Weekday.Thu], plan.DaysOf("p"));
        Assert.Null((await district.GetAsync("patients/p")).Json["operator"]);
    }

    [Fact]
    public async Task Room_taken_by_a_change_that_waits_for_its_batch_is_not_recommended()
    {
        Live district = await host.DistrictAsync(Street.OneShortDay() with { Patients = [] }, """{"when": "batch"}""");
        await district.AdmitAsync(Street.At("first", 10));

        JsonNode answer = (await district.PostAsync("recommendations", ApiClient.JsonOf(Street.At("second", 10)))).Json;

        Assert.Empty(answer["options"]!.AsArray());
        Assert.Equal("no-capacity", (string?)answer["refusal"]!["reason"]);
    }

    [Fact]
    public async Task Move_that_does_not_fit_leaves_the_patient_and_says_so()
    {
        Live district = await host.DistrictAsync(
            Street.TwoEnds() with { Operators = [Street.Nurse("west", -20, capacity: 100), Street.Nurse("east", 20)] });

        // 45 minutes there, 45 of care and 45 back.
        Plan plan = await district.PlanAfterAsync(district.PostAsync("patients/e/move", """{"operator": "west"}"""));

        Assert.Equal("east", plan.Operators()["e"]);
        Assert.Contains("does not fit", Assert.Single(plan.Warnings));
    }

    [Fact]
    public async Task Days_chosen_against_the_rule_of_spread_are_not_taken()
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());

        await district.AdmitAsync(Street.At("p", 30, visits: 2), "?operator=west&days=Mon,Tue");

        Plan plan = await district.LawfulPlanAsync();
        Assert.Equal("west", plan.Operators()["p"]);
        Assert.Contains("days chosen", Assert.Single(plan.Warnings));
    }
}
