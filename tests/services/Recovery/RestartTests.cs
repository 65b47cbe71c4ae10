using Hhc.Infra.Storage;

namespace Hhc.Services.Tests.Recovery;

public sealed class RestartTests
{
    [Fact]
    public async Task Assigner_and_estimator_that_lost_their_stores_rebuild_and_keep_everyones_operator()
    {
        await using Embedded host = await Embedded.StartAsync();
        Live district = await host.DistrictAsync(Street.TwoEnds());
        await district.PostAsync("patients/w/move", """{"operator": "east"}""");
        await district.PostAsync("tours", Street.Tours("east", ["e"], minutes: 20, count: 60));
        await district.PlanWhenAsync(answer =>
            answer.Plan.Summary is { } figures && figures.ExpectedTravel > figures.Travel);
        await host.StopAsync();
        Array.ForEach(["assigner", "estimator", "intake-pending"], host.Store.Lose);
        await host.InitializeAsync();

        await district.PlanAfterAsync(district.AdmitAsync(Street.At("p", -30)));

        Plan plan = (await district.PlanWhenAsync(answer =>
            answer.Plan.Summary is { } figures && figures.ExpectedTravel > figures.Travel)).Plan;
        Assert.Equal(("east", 3), (plan.Operators()["w"], plan.Operators().Count));
        await district.LawfulPlanAsync();
    }

    [Fact]
    public async Task Assigner_that_lost_its_last_writes_follows_the_published_plan()
    {
        await using Embedded host = await Embedded.StartAsync();
        Live district = await host.DistrictAsync(Street.TwoEnds());
        IDocumentStore store = host.Get<Stores>().Open("assigner", durable: false);
        Document old = (await store.GetAsync($"assignment/{district.Id}", default))!;
        await district.PlanAfterAsync(district.PostAsync("patients/w/move", """{"operator": "east"}"""));
        await district.PlanAfterAsync(district.AdmitAsync(Street.At("a", 30)));

        await store.ReplaceAsync(old.Key, (await store.VersionAsync(old.Key, default))!.Value, old.Body, default);
        await district.AdmitAsync(Street.At("b", 31));

        Assert.Equal("east", (await district.LawfulPlanAsync()).Operators()["w"]);
    }

    [Fact]
    public async Task Replan_cut_short_by_a_restart_is_searched_again()
    {
        await using Embedded host = await Embedded.StartAsync();
        Live district = await host.DistrictAsync(Street.Town(60));
        await district.PostAsync("replan", """{"seconds": 1.5}""");
        await district.PlanAfterAsync(district.PutAsync("operators/new", """{"capacity": 300}"""));
        await host.StopAsync();
        await host.InitializeAsync();

        await Eventually.SeenAsync(() => district.GetAsync("status"), status => (bool)status.Json["upToDate"]!);
        await district.LawfulPlanAsync();
    }
}
