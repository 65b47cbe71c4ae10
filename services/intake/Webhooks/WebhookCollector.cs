using Hhc.Services.Intake.Plans;

namespace Hhc.Services.Intake.Webhooks;

/// <summary>
/// Follows what intake has stored anyway, and puts each event into the mailboxes of the webhooks that want it. How far
/// it has come is stored after that, so any replica carries on after a crash, and nothing is missed.
/// </summary>
internal sealed class WebhookCollector(
    IntakeStore store,
    WebhookShelf hooks,
    PlanShelf plans,
    WebhookSender sender,
    TimeProvider clock,
    ILogger<WebhookCollector> log) : DistrictWorker(clock, log, concurrency: 8)
{
    protected override async Task PassAsync(string district, CancellationToken cancel)
    {
        if (await hooks.AllAsync(cancel) is [])
        {
            return;
        }

        long newest = (await plans.LatestAsync(district, cancel))?.Version ?? 0;

        // Read after the news, so that a webhook that was made before it is among them.
        Webhook[] all = await hooks.AllAsync(cancel);
        Webhook[] covering = Array.FindAll(all, hook => hook.Settings.Covers(district));
        DateTimeOffset since = all.Select(hook => hook.CreatedAt).Append(DateTimeOffset.MaxValue).Min();
        await FollowAsync("plans", newest, async number =>
            await plans.VersionAsync(district, number, cancel) is { } plan
                ? new Entry(plan.PublishedAt, WebhookEvents.Of(district, plan))
                : null);
        Array.ForEach(covering, hook => sender.Wake(district, hook));

        async Task FollowAsync(string source, long last, Func<long, Task<Entry?>> read)
        {
            string key = StoreKey.Of("webhook-position", district, source);
            Stored<Position>? stored = await store.Documents.ReadAsync<Position>(key, cancel);
            List<Entry> entries = await UnseenAsync(stored?.Value, since, last, read);
            foreach (WebhookEvent news in entries.SelectMany(entry => entry.Events))
            {
                foreach (Webhook hook in covering.Where(hook =>
                    hook.Settings.Wants(news.Body.Type) && hook.CreatedAt <= news.Body.Timestamp))
                {
                    await new Mailbox(store.Documents, district, hook).AddAsync(news, cancel);
                }
            }

            if (entries is [.., var latest])
            {
                await store.Documents.WriteAsync(key, stored?.Version, new Position(last, latest.At), cancel);
            }
        }
    }

    /// <summary>
    /// The entries of a numbered log since a position, oldest first. After a restore their numbers may be below the
    /// position's, so a later time makes one new too.
    /// </summary>
    private static async Task<List<Entry>> UnseenAsync(
        Position? seen, DateTimeOffset since, long last, Func<long, Task<Entry?>> read)
    {
        List<Entry> entries = [];
        long floor = last > seen?.Number ? seen.Number : 0;
        for (long number = last; number > floor && await read(number) is { } entry; number--)
        {
            if (entry.At < since || (number <= seen?.Number && entry.At <= seen.At))
            {
                break;
            }

            entries.Add(entry);
        }

        entries.Reverse();
        return entries;
    }

    private sealed record Entry(DateTimeOffset At, IEnumerable<WebhookEvent> Events);

    private sealed record Position(long Number, DateTimeOffset At);
}
