using Hhc.Infra.Districts;
using Hhc.Services.Assigner.Assignments;
using Hhc.Services.Assigner.Deciding;
using Hhc.Services.Assigner.Estimation;

namespace Hhc.Services.Tests.Planning;

public sealed class ReplanTests(Embedded host)
{
    [Fact]
    public async Task Patients_change_operator_only_where_the_replan_says_so()
    {
        Live district = await CrossedAsync();

        Plan kept = await district.PlanAfterAsync(district.PostAsync("replan", """{"seconds": 0.3}"""));
        Plan freed =
            await district.PlanAfterAsync(district.PostAsync("replan", """{"seconds": 2, "reassign": true}"""));

        Assert.Equal((180, "east"), (kept.Summary!.Travel, kept.Operators()["w"]));
        Assert.Equal((20, "west"), (freed.Summary!.Travel, freed.Operators()["w"]));
    }

    [Fact]
    public async Task Preview_changes_nothing_until_it_is_applied_and_then_gives_what_it_showed()
    {
        Live district = await CrossedAsync();

        JsonNode preview = await PreviewAsync(district);

        Assert.Equal((160, 2), ((double)preview["travelSaved"]!, (int)preview["reassigned"]!));
        Assert.Equal(180, (await district.LawfulPlanAsync()).Summary!.Travel);
        string apply = $$"""{"preview": "{{preview["id"]}}"}""";
        Assert.Equal(20, (await district.PlanAfterAsync(district.PostAsync("replan", apply))).Summary!.Travel);
        Assert.Equal(4, (await district.PostAsync("replan", apply)).Revision);
    }

    [Fact]
    public async Task Preview_of_a_district_that_has_changed_is_applied_only_if_it_may_be_rebased()
    {
        Live district = await CrossedAsync();
        JsonNode preview = await PreviewAsync(district);
        await district.AdmitAsync(Street.At("p", 30));

        Assert.Equal(409, (await district.PostAsync("replan", $$"""{"preview": "{{preview["id"]}}"}""")).Status);
        string apply = $$"""{"preview": "{{preview["id"]}}", "rebase": true}""";
        Plan plan = await district.PlanAfterAsync(district.PostAsync("replan", apply));
        Assert.Equal(("west", "east", 3), (plan.Operators()["w"], plan.Operators()["e"], plan.Operators().Count));
    }

    [Fact]
    public async Task Admission_overtakes_a_long_replan()
    {
        Problem town = Street.Town(100);
        Live district = await host.DistrictAsync(town with { Patients = [.. town.Patients.Skip(1)] });
        Plan before = await district.LawfulPlanAsync();
        await district.PostAsync("replan", """{"seconds": 300, "reassign": true}""");

        Answer during = await host.Api.PlanAfterAsync(district.Id, district.AdmitAsync(town.Patients[0]));

        Assert.True((bool)during.Json["replanning"]!);
        during.Plan.KeepsOperatorsOf(before);

        // A later replan takes the place of the one that is searching.
        Answer after =
            await host.Api.PlanAfterAsync(district.Id, district.PostAsync("replan", """{"seconds": 0.05}"""));
        Assert.False((bool)after.Json["replanning"]!);
        after.Plan.KeepsOperatorsOf(during.Plan);
    }

    [Fact]
    public void Searchs_result_is_laid_over_those_admitted_and_discharged_since()
    {
        Plan began = Week(("east", "w"), ("west", "e"), ("west", "left"));
        Plan found = Week(("west", "w"), ("east", "e"), ("west", "left"));
        Problem problem = Street.TwoEnds() with { Patients = [.. Street.TwoEnds().Patients, Street.At("new", 19)] };
        var solves = new Solves(problem, null, default);
        Plan current = solves.Keep(Week(("east", "w"), ("west", "e"), ("west", "new")));

        Plan rebased = solves.Rebase(current, Proposal.Between(began, found), reassign: true)!;

        Assert.Equal(
            new Dictionary<string, string> { ["w"] = "west", ["e"] = "east", ["new"] = "west" }, rebased.Operators());
        Assert.Null(solves.Rebase(current, Proposal.Between(began, found), reassign: false));
        Assert.Null(solves.Rebase(rebased, Proposal.Between(rebased, current), reassign: true));
    }

    [Fact]
    public async Task Caseload_that_the_router_sends_back_is_made_lighter()
    {
        // 20 minutes of travel and 78 of care leave 2 of 100 to spare: less than the 5% that is then given up.
        Problem problem = Street.OneShortDay() with
        {
            Operators = [Street.Nurse("only", 0, capacity: 100), Street.Nurse("spare", -50)],
            Patients = [Street.At("first", 10, minutes: 78)],
        };
        var last = new Assignment
        {
            District = new DistrictState { Revision = 1, Problem = problem },
            Plan = Week(("only", "first")),
            Decision = 1,
            Caseloads = new Dictionary<string, Caseload> { ["only"] = new("stamp") },
        };
        using var searches = new Searches();
        Task<Assignment> Return(string stamp) =>
            new Decision(last, [], [new CaseloadReturned("only", stamp, null)], TimeProvider.System)
                .MakeAsync(TravelModel.None, null, searches, default);

        Assert.Same(last, await Return("an older stamp"));
        Assert.Equal("spare", (await Return("stamp")).Plan.Operators()["first"]);
    }

    private static Plan Week(params (string Operator, string Patient)[] visits) => new()
    {
        Tours =
        [
            .. visits.GroupBy(visit => visit.Operator).Select(day => new Tour
            {
                Operator = day.Key,
                Day = Weekday.Mon,
                Stops = [.. day.Select(visit => new Stop(visit.Patient, 0, 600))],
            }),
        ],
    };

    /// <summary>Another test's preview may hold the one place for a search.</summary>
    private static async Task<JsonNode> PreviewAsync(Live district) => (await Eventually.SeenAsync(
        () => district.PostAsync("previews", """{"seconds": 2, "reassign": true}"""),
        answer => answer.Status != 503)).Success().Json;

    /// <summary>Each operator has the patient at the far end: 45 minutes away instead of 5.</summary>
    private async Task<Live> CrossedAsync()
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());
        await district.PostAsync("patients/w/move", """{"operator": "east"}""");
        await district.PlanAfterAsync(district.PostAsync("patients/e/move", """{"operator": "west"}"""));
        return district;
    }
}
