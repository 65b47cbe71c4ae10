using Hhc.Infra.Districts;
using Hhc.Infra.Storage;
using Hhc.Services.Intake;
using Hhc.Services.Intake.Webhooks;
using Hhc.Services.Tests.Access;
using Hhc.Services.Tests.Data;
using Microsoft.Extensions.Time.Testing;
using StandardWebhooks.Diagnostics;

namespace Hhc.Services.Tests.Webhooks;

public sealed class WebhookTests : IAsyncLifetime
{
    private const string Hook = "/v1/webhooks/platform";
    private const string PlansOnly = """, "events": ["plan.published"]""";

    private Embedded host = null!;
    private Receiver receiver = null!;

    public async ValueTask InitializeAsync() => (host, receiver) =
        (await Embedded.StartAsync(Receiver.Allowed, Receiver.Quiet), await Receiver.StartAsync());

    public async ValueTask DisposeAsync()
    {
        await host.DisposeAsync();
        await receiver.DisposeAsync();
    }

    [Fact]
    public async Task Admission_is_told_in_signed_messages_that_name_nobody_and_nothing_earlier_is()
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());
        string secret = SecretIn(await receiver.HookAsync(host));

        await district.PlanAfterAsync(district.AdmitAsync(Zelda.Patient));

        Received[] got = await receiver.GotAsync(2);
        Assert.Equal(["plan.published", "visits.replanned"], got.Select(one => one.Type));
        Assert.Equal("""{"district":"d1","version":2,"revision":2,"changes":1}""", got[0].Data.ToJsonString());
        JsonNode change = Assert.Single(got[1].Data["changes"]!.AsArray())!;
        Assert.Equal($"{Zelda.Id} added east", $"{change["patient"]} {change["kind"]} {change["toOperator"]}");
        Assert.All(got, one => one.Verify(secret));
        Assert.All(Zelda.Guarded, text => Assert.DoesNotContain((string)text, got[1].Body));
        Assert.Throws<WebhookVerificationException>(() => (got[0] with { Body = got[1].Body }).Verify(secret));
        Assert.DoesNotContain("whsec", $"{await receiver.HookAsync(host)} {await host.Api.GetAsync("/v1/webhooks")}");
    }

    [Fact]
    public async Task Webhook_gets_only_its_districts_and_events_and_many_changes_come_in_parts()
    {
        await receiver.HookAsync(host, """, "districts": ["d2"], "events": ["visits.replanned"]""");

        await host.DistrictAsync(Street.TwoEnds());
        await host.DistrictAsync(Street.Of(
            [Street.Nurse("all", 0)], [.. Enumerable.Range(0, 51).Select(index => Street.At($"p{index}", 0, 1, 1))]));

        Assert.Equal(
            ["d2 1/2 50", "d2 2/2 1"],
            (await receiver.GotAsync(2)).Select(one => one.Data)
                .Select(one => $"{one["district"]} {one["part"]}/{one["parts"]} {one["changes"]!.AsArray().Count}"));
    }

    [Fact]
    public async Task After_a_rotation_both_secrets_sign_until_the_grace_is_over()
    {
        string first = SecretIn(await receiver.HookAsync(host));
        string second = SecretIn(await host.Api.PostAsync($"{Hook}/rotate", ""));
        Assert.Equal("""200 {"delivered":true,"status":200}""", $"{await host.Api.PostAsync($"{Hook}/test", "")}");
        string third = SecretIn(await host.Api.PostAsync($"{Hook}/rotate", """{"graceSeconds": 0}"""));
        await host.Api.PostAsync($"{Hook}/test", "");

        Received[] got = await receiver.GotAsync(2);

        // This library does not find every signature in a list of them, so it is given one at a time.
        string[] signatures = got[0].Headers["webhook-signature"].ToString().Split(' ');
        Assert.Equal(2, signatures.Length);
        foreach ((string signature, string secret) in signatures.Zip([second, first]))
        {
            got[0].Headers["webhook-signature"] = signature;
            got[0].Verify(secret);
        }

        got[1].Verify(third);
        Assert.Throws<WebhookVerificationException>(() => got[1].Verify(second));
    }

    [Fact]
    public async Task Failure_is_shown_holds_up_no_later_message_and_is_retried_after_a_restart_under_its_id()
    {
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        await using var timed = new Embedded { Clock = clock };
        timed.Settings.AddRange([Receiver.Allowed, Receiver.Quiet]);
        await timed.InitializeAsync();
        await receiver.HookAsync(timed, PlansOnly);
        receiver.Answers(503, ("Retry-After", "60"));
        Live district = await timed.DistrictAsync(Street.TwoEnds());

        JsonNode failed = (await MessagesAsync(timed, "retrying"))[0]!;
        Assert.Equal("1 The receiver answered 503.", $"{failed["attempts"]} {failed["error"]}");
        Assert.Equal(clock.GetUtcNow().AddSeconds(60), (DateTimeOffset)failed["retryAt"]!);
        receiver.Answers(204);
        await district.PlanAfterAsync(district.DeleteAsync("patients/w"));
        await receiver.GotAsync(2);
        await MessagesAsync(timed, "retrying");
        await timed.StopAsync();
        clock.Advance(TimeSpan.FromSeconds(60));
        await timed.InitializeAsync();

        Received[] got = await receiver.GotAsync(3);
        Assert.Equal([1, 2, 1], got.Select(one => (int)one.Data["version"]!));
        Assert.Equal((got[0].Id, got[0].Body), (got[2].Id, got[2].Body));
        Assert.NotEqual(got[0].Headers["webhook-timestamp"], got[2].Headers["webhook-timestamp"]);
        await MessagesAsync(timed);
    }

    [Fact]
    public async Task Message_that_a_stopped_replica_was_sending_is_sent_by_another_and_blocks_no_other_webhook()
    {
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        await using Receiver quick = await Receiver.StartAsync();
        receiver.Answer = (_, http) => Task.Delay(Timeout.Infinite, http.RequestAborted);
        await receiver.HookAsync(host, PlansOnly);
        await quick.HookAsync(host, PlansOnly, "quick");
        Live district = await host.DistrictAsync(Street.TwoEnds());
        await district.PlanAfterAsync(district.DeleteAsync("patients/w"));
        await Task.WhenAll(receiver.GotAsync(1), quick.GotAsync(2));
        await host.StopAsync();
        receiver.Answers(200);

        clock.Advance(TimeSpan.FromHours(1));
        await using var other = new Embedded { Clock = clock };
        other.Settings.AddRange([.. host.Settings, $"--HHC_STORE={host.Store.Path}"]);
        await other.InitializeAsync();

        await MessagesAsync(other);
        Assert.Equal([1, 1, 2], receiver.Got.Select(one => (int)one.Data["version"]!));
    }

    [Fact]
    public async Task Two_replicas_tell_every_version_under_one_id()
    {
        await using Embedded other = await Embedded.StartAsync([.. host.Settings, $"--HHC_STORE={host.Store.Path}"]);
        await receiver.HookAsync(host, PlansOnly);
        Live district = await host.DistrictAsync(Street.TwoEnds());

        for (int index = 0; index < 5; index++)
        {
            await district.PlanAfterAsync(district.AdmitAsync(Street.At($"p{index}", index)));
            await other.Get<WebhookWatch>().WakeAllAsync(default);
        }

        long last = (long)(await district.GetAsync("plan")).Json["version"]!;
        Received[] got = await Eventually.SeenAsync(
            () => receiver.GotAsync(1), all => all.Any(one => (long)one.Data["version"]! == last));
        Assert.Equal(
            Enumerable.Range(1, (int)last),
            got.DistinctBy(one => one.Id).Select(one => (int)one.Data["version"]!).Order().Take((int)last));
    }

    [Fact]
    public async Task Gone_pauses_a_webhook_whose_messages_wait_and_are_reached_by_an_erasure()
    {
        receiver.Answers(410);
        await receiver.HookAsync(host, """, "events": ["visits.replanned"]""");
        Live district = await host.DistrictAsync(Street.Of([Street.Nurse("east", 20)], Zelda.Patient));
        await MessagesAsync(host, "retrying");

        Answer asked = await district.EraseAsync();
        await district.ErasedAsync(asked);

        Assert.Empty(StoreBytes.Of(host.Store).Holding(Zelda.Secrets));
        JsonNode paused = (await host.Api.GetAsync(Hook)).Json;
        Assert.Equal("true 2", $"{paused["paused"]} {paused["undelivered"]}");
        receiver.Answers(200);
        paused["paused"] = false;
        (await host.Api.PutAsync(Hook, paused.ToJsonString())).Success();
        Assert.All((await receiver.GotAsync(3))[1..], one => Assert.Contains($"erased-{asked.Revision}", one.Body));
    }

    [Fact]
    public async Task Message_is_given_up_after_three_days_of_longer_and_longer_pauses_until_a_retry_is_asked_for()
    {
        await receiver.HookAsync(host, PlansOnly);
        receiver.Answers(500);
        await host.DistrictAsync(Street.TwoEnds());
        await MessagesAsync(host, "retrying");
        (Webhook hook, Mailbox mailbox) = await MailboxAsync();
        string key = (await mailbox.KeysAsync(default))[0];
        Stored<Message> stored = (await mailbox.ReadAsync(key, default))!;

        (Message message, List<double> hours) = (stored.Value, []);
        while (message.DueFor(hook) is { } due)
        {
            hours.Add((due - message.Failure!.At).TotalHours);
            message = message.Failed(hook, new Attempt("No."), due);
        }

        Assert.Equal(hours.Order().Take(10), hours[..10]);
        Assert.InRange(hours.Sum(), 75, 84);
        Assert.True(await mailbox.ReplaceAsync(key, stored.Version, message, default));
        Assert.Equal(13, (int)(await MessagesAsync(host, "given-up"))[0]!["attempts"]!);
        receiver.Answers(200);
        await host.Api.PostAsync($"{Hook}/retry", "");
        await MessagesAsync(host);
        Assert.Equal(2, receiver.Got.Count);
    }

    [Fact]
    public async Task Oldest_messages_are_dropped_beyond_the_bounds_and_counted_and_the_rest_go_with_the_webhook()
    {
        await host.DistrictAsync(Street.TwoEnds());
        await receiver.HookAsync(host, """, "paused": true""");
        (Webhook hook, Mailbox mailbox) = await MailboxAsync();
        DateTimeOffset now = DateTimeOffset.UtcNow;
        foreach (int days in new[] { 15, 13, 2, 1 })
        {
            await mailbox.AddAsync(new("old", new("plan.published", now.AddDays(-days), Payload.Of(days))), default);
        }

        await host.Get<WebhookSender>().WakeAsync($"d1/{hook.Id}");
        IReadOnlyList<string> keys = await mailbox.KeysAsync(default);
        await mailbox.TrimAsync([.. keys, .. Enumerable.Repeat(keys[^1], Mailbox.MostKept - 2)], now, default);

        JsonNode shown = (await host.Api.GetAsync(Hook)).Json;
        Assert.Equal("2 2", $"{shown["undelivered"]} {shown["dropped"]}");
        Assert.Equal(keys.Skip(1), await mailbox.KeysAsync(default));
        JsonNode page = (await host.Api.GetAsync($"{Hook}/messages?limit=1")).Json;
        JsonNode rest = (await host.Api.GetAsync($"{Hook}/messages?after={page["next"]}")).Json;
        Assert.Equal(now.AddDays(-1), (DateTimeOffset)Assert.Single(rest["messages"]!.AsArray())!["timestamp"]!);
        Assert.Equal("""200 {"webhooks":[]}""", $"{await host.Api.DeleteAsync(Hook)}");
        Assert.Empty(await mailbox.KeysAsync(default));
        Assert.Empty(receiver.Got);
    }

    [Fact]
    public async Task Only_the_key_of_the_settings_sets_one_and_mistakes_are_named()
    {
        using ApiClient full = await host.NamedKeyAsync("ward", "full");
        string[] wrong = ["hook", "file:///hook", receiver.Url.Replace("//", "//user:password@")];

        Assert.Equal(403, (await full.PutAsync(Hook, $$"""{"url": "{{receiver.Url}}"}""")).Status);
        foreach (string url in wrong)
        {
            Assert.Equal(["url"], (await host.Api.PutAsync(Hook, $$"""{"url": "{{url}}"}""")).Fields);
        }

        Assert.Equal(["url"], (await host.Api.PutAsync(Hook, "")).Fields);
        Assert.Equal(["events[0]"], (await receiver.HookAsync(host, """, "events": ["plan.publised"]""")).Fields);
        Assert.Equal(["events"], (await receiver.HookAsync(host, """, "events": []""")).Fields);
        Assert.Equal(["districts[0]"], (await receiver.HookAsync(host, """, "districts": ["*"]""")).Fields);
        Assert.Equal(404, (await host.Api.PostAsync($"{Hook}/retry", "")).Status);
    }

    private static string SecretIn(Answer answer) => (string)answer.Success().Json["secret"]!;

    /// <summary>Waits until the undelivered messages have exactly these statuses.</summary>
    private static async Task<JsonArray> MessagesAsync(Embedded on, params string[] statuses) =>
        await Eventually.SeenAsync(
            async () => (await on.Api.GetAsync($"{Hook}/messages")).Json["messages"]!.AsArray(),
            messages => messages.Select(one => (string)one!["status"]!).SequenceEqual(statuses));

    private async Task<(Webhook, Mailbox)> MailboxAsync()
    {
        Webhook hook = await host.Get<WebhookShelf>().RequireAsync("platform", default);
        return (hook, new Mailbox(host.Get<IntakeStore>().Documents, "d1", hook));
    }
}
