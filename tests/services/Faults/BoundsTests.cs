using Hhc.Infra.Districts;
using Hhc.Infra.Storage;
using Hhc.Services.Intake.Plans;

namespace Hhc.Services.Tests.Faults;

public sealed class BoundsTests
{
    [Fact]
    public async Task Change_log_plans_and_waiting_parts_stop_growing_and_a_trimmed_plan_never_comes_back()
    {
        await using Embedded host = await Embedded.StartAsync("--HHC_RATE_LIMIT=100000");
        Live district = await host.DistrictAsync(Street.TwoEnds());
        PublishedPlan first = (await host.Get<PlanShelf>().LatestAsync(district.Id, default))!;
        Task<Answer> ChangeAsync(int turn) => district.AdmitAsync(Street.At("p", 30, minutes: 10 + (turn / 100.0)));
        async Task<int> CountAsync(string database, string kind) => (await host.Get<Stores>()
            .Open(database, durable: false).KeysAsync(KeyRange.Under(kind), int.MaxValue, default)).Count;

        for (int turn = 0; turn < 130; turn++)
        {
            await district.PlanAfterAsync(ChangeAsync(turn));
        }

        await Parallel.ForAsync(130, 1400, async (turn, _) => (await ChangeAsync(turn)).Success());

        Assert.Equal(1401, await district.RevisionAsync());
        await Eventually.SeenAsync(() => CountAsync("intake", "change"), changes => changes is >= 1000 and < 1250);
        await Eventually.SeenAsync(() => CountAsync("intake", "plan"), plans => plans is >= 100 and < 110);
        await Eventually.SeenAsync(() => CountAsync("intake-pending", "decided"), decisions => decisions == 0);
        await Eventually.SeenAsync(() => CountAsync("assigner", "edit"), edits => edits == 0);
        Assert.False(await host.Get<PlanShelf>().AddAsync(district.Id, first, default));
        Assert.Equal(404, (await district.GetAsync("plans/1")).Status);
    }

    [Fact]
    public void Full_cache_drops_the_district_used_longest_ago()
    {
        var cache = new DistrictCache<string>(capacity: 2);
        cache.Set("a", "first");
        cache.Set("b", "second");
        cache.Find("a");

        cache.Set("c", "third");

        Assert.Equal(("first", null, "third"), (cache.Find("a"), cache.Find("b"), cache.Find("c")));
    }
}
