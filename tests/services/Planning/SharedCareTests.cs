using Hhc.Planning.Generation;
using Hhc.Planning.Plans;
using static Hhc.Services.Tests.Street;

namespace Hhc.Services.Tests.Planning;

/// <summary>Recommendations, moves, replans and recovery, where several operators share a patient.</summary>
public sealed class SharedCareTests(Embedded host)
{
    private static readonly Need Twice = new() { Visits = 2, Minutes = 30 };

    private static readonly Patient Hoisted =
        CareRuleTests.Needing(0, Twice with { Skill = 2 }, Twice with { With = 0, Qualifications = ["hoist"] });

    private static Problem Four => Of(
    [
        Nurse("senior", -5) with { Skill = 2 },
        Nurse("near", 10) with { Qualifications = ["hoist"] },
        Nurse("far", 50) with { Qualifications = ["hoist"] },
        Nurse("untrained", 0),
    ]);

    [Fact]
    public async Task A_recommendation_names_the_second_carer_and_counts_the_travel_of_both()
    {
        Live district = await host.DistrictAsync(Four);

        JsonNode option = (await district.PostAsync("recommendations", ApiClient.JsonOf(Hoisted))).Success()
            .Json["options"]!.AsArray().Single()!;
        await district.AdmitAsync(Hoisted, $"?operator=senior&days={option["days"]![0]},{option["days"]![1]}");

        Assert.Equal("senior near 60", $"{option["operator"]} {option["others"]![0]} {option["addedTravel"]}");
        Plan plan = await district.LawfulPlanAsync();
        Assert.Equal(("senior near", 0), (plan.TeamOf("p"), plan.Warnings.Count(text => text.Contains("\"p\""))));
    }

    [Fact]
    public async Task One_part_is_moved_alone_and_only_a_replan_with_leave_moves_it_back()
    {
        Live district = await host.DistrictAsync(Four with { Patients = [Hoisted] });

        Answer unqualified = await district.PostAsync("patients/p/move", """{"operator": "untrained", "need": 1}""");
        Answer unknown = await district.PostAsync("patients/p/move", """{"operator": "far", "need": 2}""");
        Plan moved =
            await district.PlanAfterAsync(district.PostAsync("patients/p/move", """{"operator": "far", "need": 1}"""));
        Plan kept = await district.PlanAfterAsync(district.PostAsync("replan", """{"seconds": 0.1}"""));

        Assert.Equal((409, 400), (unqualified.Status, unknown.Status));
        Assert.Equal(("senior far", "senior far"), (moved.TeamOf("p"), kept.TeamOf("p")));
        PlanChange change = Assert.Single(moved.Changes!, one => one.Kind != ChangeKinds.Time);
        Assert.Equal((1, "near", "far"), (change.Need, change.FromOperator, change.ToOperator));

        // On both days the first carer waits for the second, who comes from 40 minutes further away.
        Assert.Equal(
            [(0, 490, 530), (0, 490, 530)],
            moved.Changes!.Except([change]).Select(one => (one.Need ?? -1, one.FromStart ?? 0, one.ToStart ?? 0)));

        JsonNode preview = (await district.PostAsync("previews", """{"reassign": true, "seconds": 0.2}""")).Json;
        await district.AdmitAsync(At("newcomer", 1));
        await district.PlanAfterAsync(
            district.PostAsync("replan", $$"""{"preview": "{{preview["id"]}}", "rebase": true}"""));

        // Twice a week, there and back, 40 minutes less.
        Assert.Equal("1 160", $"{preview["reassigned"]} {preview["travelSaved"]}");
        Assert.Equal("senior near", (await district.LawfulPlanAsync()).TeamOf("p"));
    }

    [Fact]
    public async Task A_second_carer_who_leaves_is_replaced_alone_unless_their_part_is_pinned()
    {
        Patient pinned = Hoisted with { Needs = [Hoisted.Needs[0], Hoisted.Needs[1] with { Operator = "near" }] };
        Live district = await host.DistrictAsync(Four with { Patients = [pinned] });
        Assert.Equal(409, (await district.DeleteAsync("operators/near")).Status);

        await district.AdmitAsync(Hoisted);
        await district.DeleteAsync("operators/near");

        Assert.Equal("senior far", (await district.LawfulPlanAsync()).TeamOf("p"));
    }

    [Fact]
    public async Task A_town_with_every_rule_stays_lawful_and_keeps_its_carers_through_changes_and_a_lost_store()
    {
        await using Embedded own = await Embedded.StartAsync();
        Problem town = WeekGenerator.Generate(new WeekRecipe { Patients = 40, Rules = true });
        Live district = await own.DistrictAsync(town with { Patients = [.. town.Patients.Take(25)] });
        Plan before = await district.LawfulPlanAsync();
        string[] roving = [.. town.Patients.Where(one => one.Continuity == Continuity.None).Select(one => one.Id)];
        foreach ((int index, Patient patient) in town.Patients.Skip(25).Index())
        {
            await KeepsCarersAsync(district.AdmitAsync(patient));
            if (index % 4 == 0)
            {
                await KeepsCarersAsync(district.DeleteAsync($"patients/{town.Patients[index].Id}"));
            }
        }

        await KeepsCarersAsync(district.PostAsync("replan", """{"seconds": 0.2}"""));
        await own.StopAsync();
        Array.ForEach(["assigner", "intake-pending"], own.Store.Lose);
        await own.InitializeAsync();
        await KeepsCarersAsync(district.DeleteAsync($"patients/{town.Patients[^1].Id}"));

        Tour slow = before.Tours.MaxBy(tour => tour.Travel)!;
        string[] visited = [.. slow.Stops.Select(stop => stop.Patient)];
        await district.PostAsync("tours", Tours(slow.Operator, visited, 1.5 * slow.Travel!.Value, count: 60));
        await district.PlanWhenAsync(answer => answer.Plan.Summary is { } sum && sum.ExpectedTravel != sum.Travel);
        await district.LawfulPlanAsync();

        async Task KeepsCarersAsync(Task<Answer> write)
        {
            await district.PlanAfterAsync(write);
            Plan after = await district.LawfulPlanAsync();
            Assert.DoesNotContain(PlanDiff.OfCare(before, after), change => !roving.Contains(change.Patient)
                && change is { Kind: ChangeKinds.Operator or ChangeKinds.Unassigned, FromOperator: not null });
            before = after;
        }
    }
}
