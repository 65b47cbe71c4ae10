using Hhc.Services.Intake.Plans;
using Hhc.Services.Intake.Visits;

namespace Hhc.Services.Intake.Webhooks;

/// <summary>
/// Follows what intake has stored anyway, and puts each event into the mailboxes of the webhooks that want it. How far
/// it has come is stored after that, so any replica carries on after a crash, and nothing is missed.
/// </summary>
internal sealed class WebhookCollector(
    IntakeStore store,
    WebhookShelf hooks,
    PlanShelf plans,
    VisitLog visits,
    WebhookSender sender,
    TimeProvider clock,
    ILogger<WebhookCollector> log) : DistrictWorker(clock, log, concurrency: 8)
{
    private const int ReadAtOnce = 200;

    protected override async Task PassAsync(string district, CancellationToken cancel)
    {
        if (await hooks.AllAsync(cancel) is [_, ..] all)
        {
            DateTimeOffset since = all.Min(hook => hook.CreatedAt);
            await FollowAsync(district, "plans", seen => PlansAsync(district, seen, since, cancel), cancel);
            await FollowAsync(district, "visits", seen => VisitsAsync(district, seen, cancel), cancel);
        }

        foreach (Webhook hook in (await hooks.AllAsync(cancel)).Where(hook => hook.Settings.Covers(district)))
        {
            sender.Wake(district, hook);
        }
    }

    /// <summary>Takes a numbered log's entries after the stored position, until there are no more.</summary>
    private async Task FollowAsync(
        string district, string source, Func<Position?, Task<List<Entry>>> readAfter, CancellationToken cancel)
    {
        string key = StoreKey.Of("webhook-position", district, source);
        while (await store.Documents.ReadAsync<Position>(key, cancel) is var stored
            && await readAfter(stored?.Value) is [.., var last] entries)
        {
            // Read after the news, so that a webhook that was made before it is among them.
            foreach (Webhook hook in (await hooks.AllAsync(cancel)).Where(hook => hook.Settings.Covers(district)))
            {
                var mailbox = new Mailbox(store.Documents, district, hook);
                foreach (WebhookEvent news in entries.Where(entry => entry.Position.At >= hook.CreatedAt)
                    .SelectMany(entry => entry.Events).Where(news => hook.Settings.Wants(news.Body.Type)))
                {
                    await mailbox.AddAsync(news, cancel);
                }
            }

            await store.Documents.WriteAsync(key, stored?.Version, last.Position, cancel);
        }
    }

    /// <summary>Plans are large, so they are read from the newest back, as far as a webhook may want.</summary>
    private async Task<List<Entry>> PlansAsync(
        string district, Position? seen, DateTimeOffset since, CancellationToken cancel)
    {
        List<Entry> entries = [];
        long version = (await plans.LatestAsync(district, cancel))?.Version ?? 0;
        long floor = version > seen?.Number ? seen.Number : 0;
        while (version > floor && await plans.VersionAsync(district, version--, cancel) is { } plan
            && plan.PublishedAt >= since && new Position(plan.Version, plan.PublishedAt) is var at && at.Follows(seen))
        {
            entries.Insert(0, new Entry(at, WebhookEvents.Of(district, plan)));
        }

        return entries;
    }

    private async Task<List<Entry>> VisitsAsync(string district, Position? seen, CancellationToken cancel)
    {
        bool isRestored = seen?.Number > await visits.LastAsync(district, cancel);
        List<VisitsChanged> changes = await visits.AfterAsync(
            district, isRestored ? 0 : seen?.Number ?? 0, isRestored ? int.MaxValue : ReadAtOnce, cancel);
        return
        [
            .. changes.Select(one => (Change: one, At: new Position(one.Number, one.At)))
                .Select(one => new Entry(one.At, one.At.Follows(seen) ? WebhookEvents.Of(one.Change) : [])),
        ];
    }

    private sealed record Entry(Position Position, IEnumerable<WebhookEvent> Events);

    private sealed record Position(long Number, DateTimeOffset At)
    {
        /// <summary>A restored log may be shorter than the position says, so a later time counts too.</summary>
        public bool Follows(Position? other) => other is null || Number > other.Number || At > other.At;
    }
}
