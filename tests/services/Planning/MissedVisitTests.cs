using Hhc.Infra.Districts;
using Hhc.Infra.Storage;
using Hhc.Services.Assigner.Assignments;
using Hhc.Services.Intake.Plans;
using Hhc.Services.Tests.Access;
using Hhc.Services.Tests.Data;
using static Hhc.Planning.Weekday;

namespace Hhc.Services.Tests.Planning;

public sealed class MissedVisitTests(Embedded host)
{
    private static readonly Policy ByVisit = new() { Objective = Objective.Travel, Serve = ServePolicy.Visit };

    [Fact]
    public async Task The_visits_of_a_patient_who_is_left_out_stay_listed_through_an_admission()
    {
        Patient beyond = Street.At("p", 5) with { Needs = [new Need { Visits = 2, Skill = 3 }] };
        Live district = await host.DistrictAsync(Street.Of([Street.Nurse("o", 0)], beyond) with { Policy = ByVisit });

        await district.AdmitAsync(Street.At("q", 10));
        Plan plan = await district.LawfulPlanAsync();

        Assert.Equal([("p", "no-skill"), ("p", "no-skill")], plan.Missed.Select(one => (one.Patient, one.Reason)));
        Assert.Equal((1, 2, 0), (plan.Summary!.Visits, plan.Summary.UnassignedVisits, plan.Summary.Waiting));
    }

    [Fact]
    public async Task A_patient_who_is_served_in_part_stays_so_through_an_admission()
    {
        Patient both = Street.At("p", 5) with { Needs = [new Need { Visits = 2 }, new Need { Visits = 1, Skill = 3 }] };
        Live district = await host.DistrictAsync(Street.Of([Street.Nurse("o", 0)], both) with { Policy = ByVisit });

        await district.AdmitAsync(Street.At("q", 10));
        Plan part = await district.LawfulPlanAsync();

        Assert.Empty(part.Unassigned);
        Assert.Equal([("p", 1, "no-skill")], part.Missed.Select(one => (one.Patient, one.Need, one.Reason)));
    }

    [Fact]
    public async Task The_assigners_store_gives_another_replica_the_policy_and_the_missed_visits()
    {
        Policy policy = ByVisit with { Objective = Objective.Fair, Costs = new() { Waiting = 0.5 } };
        Problem problem = Street.Of([Street.Nurse("o", 0)], Street.At("p", 5, visits: 2)) with { Policy = policy };
        MissedVisit missed = new("p", 0, UnassignedReasons.NoCapacity, "Tuesday is full.") { Day = Tue };
        Tour monday = new() { Operator = "o", Day = Mon, Stops = [new("p", 0, 500)] };
        var assignment = new Assignment
        {
            District = DistrictState.None with { Problem = problem },
            Plan = new() { Tours = [monday], Missed = [missed] },
        };
        string id = $"stored-{Guid.NewGuid():N}";
        Stores stores = host.Get<Stores>();

        var store = new AssignmentStore(stores);
        await store.SaveAsync(id, await store.LoadAsync(id, default), assignment, default);
        Assignment read = (await new AssignmentStore(stores).LoadAsync(id, default)).Assignment;

        Assert.Equal(policy, read.District.Problem.Policy);
        Assert.Equal([missed], read.Plan.Missed);
    }

    [Fact]
    public async Task An_erased_patient_leaves_the_missed_visits_of_old_plans()
    {
        await using Embedded own = await Embedded.StartAsync();
        Patient beyond = Zelda.Patient with { Needs = [new Need { Visits = 1, Skill = 3 }] };
        Live district = await own.DistrictAsync(Street.Of([Street.Nurse("o", 0)], beyond) with { Policy = ByVisit });

        Answer asked = await district.EraseAsync();
        await district.ErasedAsync(asked);

        Plan old = (await district.GetAsync("plans/1")).Plan;
        Assert.Equal($"erased-{asked.Revision}", Assert.Single(old.Missed).Patient);
        Assert.Empty((await district.LawfulPlanAsync()).Missed);
        Assert.Empty(StoreBytes.Of(own.Store).Holding(Zelda.Secrets));
    }

    /// <summary>The decision is made by hand: p loses Tuesday, and the operator waits 55 minutes for q.</summary>
    [Fact]
    public async Task A_decision_that_serves_in_part_is_published_and_shown_with_its_reasons()
    {
        Problem problem = Street.Of([Street.Nurse("o", 0)], Street.At("p", 5, visits: 2), Street.At("q", 5));
        Live district = await host.DistrictAsync(problem with { Days = [Mon, Tue], Policy = ByVisit });
        const string Stamp = "000000000002-part";
        Tour tour = new()
        {
            Operator = "o",
            Day = Mon,
            Stops = [new("p", 0, 500), new("q", 0, 600)],
            Travel = 10,
            Workload = 100,
        };
        MissedVisit missed = new("p", 0, UnassignedReasons.NoCapacity, "Tuesday is full.") { Day = Tue };

        await host.Get<Publisher>().KeepAsync(
            new CaseloadRouted("o", Stamp, Payload.Of(new Plan { Tours = [tour] })) { District = district.Id },
            default);
        await host.Get<Publisher>().KeepAsync(
            new AssignmentDecided
            {
                District = district.Id,
                Decision = 2,
                Revision = 1,
                Caseloads = new Dictionary<string, string> { ["o"] = Stamp },
                Outline = Payload.Of(new Plan { Tours = [], Missed = [missed] }),
            },
            default);
        Plan plan = (await district.PlanWhenAsync(answer => (int)answer.Json["version"]! == 2)).Plan;

        Assert.Equal([missed], plan.Missed);
        Assert.Equal((55, 1), (plan.Summary!.Waiting, plan.Summary.UnassignedVisits));
        Assert.Contains(plan.Changes!, change => change is { Patient: "p", Kind: ChangeKinds.Visits, ToDays: [Mon] });
        Assert.Equal(1, (int)(await district.GetAsync("status")).Json["servedInPart"]!);

        using var browser = new ApiClient(host.Address, null);
        (await browser.SignInAsync(Embedded.ReadKey)).Dispose();
        Task<string> PageAsync(string path) => browser.Http.GetStringAsync($"/districts/{district.Id}{path}");
        string week = await PageAsync("");
        Assert.All(["1 visit missed", "Tuesday is full.", "55 min", "fewer visits"], one => Assert.Contains(one, week));
        Assert.Contains("1 visit missed", await PageAsync("/patients"));
        Assert.Contains("Need 1 on Tue. Tuesday is full.", await PageAsync("/patient?id=p"));
        Assert.Contains("1 patient served in part", await browser.Http.GetStringAsync("/"));
    }
}
