using Hhc.Services.Intake.Visits;
using Hhc.Services.Intake.Webhooks;
using Hhc.Services.Tests.Data;
using Hhc.Services.Tests.Visits;

namespace Hhc.Services.Tests.Webhooks;

public sealed class VisitWebhookTests : DatedTest
{
    public VisitWebhookTests() => Host.Settings.AddRange([Receiver.Allowed, Receiver.Quiet]);

    [Fact]
    public async Task Cancellation_check_in_and_the_delay_that_follows_are_each_told_once_also_across_a_restart()
    {
        await using Receiver receiver = await Receiver.StartAsync();
        await StartAsync(Round());
        (Visit first, Visit second) = (await VisitAsync("a", 0), await VisitAsync("b", 0));
        Visit later = await VisitAsync("c", 2);
        Set(0, 421);
        await receiver.HookAsync(Host, """, "events": ["visits.replanned", "visits.changed"]""");

        (await EditAsync(later, "cancel")).Success();
        Set(0, 545);
        await CheckInAsync(first, "arrived", 545);
        await ToldAsync($"visits.changed {first.Id} arrived");
        await Eventually.SeenAsync(
            () => Host.Api.GetAsync("/v1/webhooks/platform"), shown => (int)shown.Json["undelivered"]! == 0);
        await Host.StopAsync();
        Set(0, 590);
        await Host.InitializeAsync();
        await CheckInAsync(first, "left", 590);

        await ToldAsync($"visits.changed {second.Id} late");
        string[] told = await ToldAsync($"visits.changed {first.Id} left");
        Assert.Single(told, line => line.StartsWith($"visits.replanned {later.Id}", StringComparison.Ordinal));
        Assert.Single(told, line => line == $"visits.changed {first.Id} arrived");

        Task<string[]> ToldAsync(string line) => Eventually.SeenAsync(
            () => Task.FromResult(receiver.Got.SelectMany(one => (one.Data["visits"] ?? one.Data["changes"])!.AsArray()
                .Select(visit => $"{one.Type} {visit!["visit"]} {visit["kind"]}")).ToArray()),
            lines => lines.Contains(line));
    }

    [Fact]
    public async Task Erasure_takes_the_patient_and_their_visits_ids_out_of_the_messages_that_wait()
    {
        await using Receiver receiver = await Receiver.StartAsync();
        await receiver.HookAsync(Host, """, "paused": true""");
        await StartAsync(Of(Daily(Zelda.Id, Zelda.X, 540)));
        Visit visit = await VisitAsync(Zelda.Id, 0);
        Set(0, 540);
        await CheckInAsync(visit, "arrived", 540);
        await Host.Get<WebhookCollector>().WakeAsync(District.Id);
        Assert.Contains("visits.changed", $"{await Host.Api.GetAsync("/v1/webhooks/platform/messages")}");

        await District.ErasedAsync(await District.EraseAsync());

        Assert.Empty(StoreBytes.Of(Host.Store).Holding(Zelda.Id, visit.Id));
    }
}
