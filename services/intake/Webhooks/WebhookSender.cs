using System.Collections.Concurrent;

namespace Hhc.Services.Intake.Webhooks;

/// <summary>
/// Empties mailboxes, each in a turn of its own, so that a slow receiver holds up no other. A message is claimed in the
/// store, sent, and only then removed: a crash in between sends it again.
/// </summary>
internal sealed partial class WebhookSender(
    IntakeStore store, WebhookShelf hooks, WebhookClient client, TimeProvider clock, ILogger<WebhookSender> log)
    : DistrictWorker(clock, log, concurrency: 64)
{
    private const int SentInOneTurn = 100;

    private static readonly TimeSpan Claim = 2 * WebhookClient.Patience;
    private static readonly TimeSpan Rest = TimeSpan.FromSeconds(1);

    /// <summary>For each mailbox, when its failed messages are due, to save reading them again.</summary>
    private readonly ConcurrentDictionary<string, Postponed> postponed = new();

    public void Wake(string district, Webhook hook) => Wake($"{district}/{hook.Id}");

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        Array.ForEach(["retried", "given-up", "dropped"], outcome => Count(outcome, 0));
        return base.StartAsync(cancellationToken);
    }

    /// <param name="district">Here a district's id, a slash and a webhook's.</param>
    /// <param name="cancel">Stops the pass.</param>
    protected override async Task PassAsync(string district, CancellationToken cancel)
    {
        (string turn, string[] parts) = (district, district.Split('/'));
        postponed.TryRemove(turn, out Postponed? known);
        if (Array.Find(await hooks.AllAsync(cancel), one => one.Id == parts[1]) is not { } hook)
        {
            return;
        }

        var mailbox = new Mailbox(store.Documents, parts[0], hook);
        IReadOnlyList<string> keys = await TrimmedAsync(mailbox, hook, cancel);
        if (keys.Count == 0 || hook.Settings.Paused || !hook.Settings.Covers(mailbox.District))
        {
            return;
        }

        Dictionary<string, DateTimeOffset> due = known?.Round == hook.Round
            ? keys.Where(known.Due.ContainsKey).ToDictionary(key => key, key => known.Due[key])
            : [];
        postponed[turn] = new Postponed(hook.Round, due);
        int sent = 0;
        foreach (string key in keys.Where(key => due.GetValueOrDefault(key) <= Clock.GetUtcNow()))
        {
            due.Remove(key);
            if (await mailbox.ReadAsync(key, cancel) is not { } stored)
            {
                continue;
            }

            if (stored.Value.DueFor(hook) is var at && !(at <= Clock.GetUtcNow()))
            {
                due[key] = at ?? DateTimeOffset.MaxValue;
            }
            else if (++sent > SentInOneTurn || !ReferenceEquals(
                hook, Array.Find(await hooks.AllAsync(cancel), one => one.Id == hook.Id)))
            {
                Wake(turn);
                return;
            }
            else if (!await TryDeliverAsync(mailbox, hook, key, stored, cancel))
            {
                WakeIn(turn, Rest);
                return;
            }
        }

        if (due.Count > 0)
        {
            WakeIn(turn, due.Values.Min() - Clock.GetUtcNow());
        }
    }

    private static void Count(string outcome, int count) =>
        Meters.WebhookFailures.Add(count, Meters.Label("outcome", outcome));

    [LoggerMessage(LogLevel.Warning, "Webhook {Webhook} was not told of district {District}, in attempt {N}. {Cause}")]
    private static partial void LogFailure(ILogger log, string webhook, string district, int n, string cause);

    [LoggerMessage(LogLevel.Warning, "Webhook {Webhook} loses {Count} undelivered messages of district {District}.")]
    private static partial void LogDropped(ILogger log, string webhook, int count, string district);

    private async Task<IReadOnlyList<string>> TrimmedAsync(Mailbox mailbox, Webhook hook, CancellationToken cancel)
    {
        IReadOnlyList<string> keys = await mailbox.KeysAsync(cancel);
        int dropped = await mailbox.TrimAsync(keys, Clock.GetUtcNow(), cancel);
        if (dropped > 0)
        {
            Count("dropped", dropped);
            LogDropped(log, hook.Name, dropped, mailbox.District);
        }

        return [.. keys.Skip(dropped)];
    }

    /// <summary>False where the receiver did not take it, or another replica is at work here.</summary>
    private async Task<bool> TryDeliverAsync(
        Mailbox mailbox, Webhook hook, string key, Stored<Message> stored, CancellationToken cancel)
    {
        (Message message, DateTimeOffset now) = (stored.Value, Clock.GetUtcNow());
        if (message.ClaimedUntil > now
            || !await mailbox.ReplaceAsync(key, stored.Version, message with { ClaimedUntil = now + Claim }, cancel))
        {
            return false;
        }

        if (hook.Settings.Wants(message.Body.Type)
            && await client.SendAsync(hook, message, cancel) is { Error: not null } attempt)
        {
            await NoteAsync(mailbox, hook, key, attempt, cancel);
            return false;
        }

        await mailbox.RemoveAsync(key, cancel);
        return true;
    }

    private async Task NoteAsync(Mailbox mailbox, Webhook hook, string key, Attempt attempt, CancellationToken cancel)
    {
        if (attempt.Status == StatusCodes.Status410Gone)
        {
            await hooks.ChangeAsync(
                hook.Name,
                now => now is not null && (now.Id, now.Round) == (hook.Id, hook.Round)
                    ? now with { Settings = now.Settings with { Paused = true } }
                    : now,
                cancel);
        }

        // It is read again, since an erasure may have rewritten it meanwhile.
        while (await mailbox.ReadAsync(key, cancel) is { } stored)
        {
            Message failed = stored.Value.Failed(hook, attempt, Clock.GetUtcNow());
            if (await mailbox.ReplaceAsync(key, stored.Version, failed, cancel))
            {
                Count(failed.Failure!.RetryAt is null ? "given-up" : "retried", 1);
                LogFailure(log, hook.Name, mailbox.District, failed.Failure.Attempts, failed.Failure.Error);
                return;
            }
        }
    }

    private sealed record Postponed(int Round, Dictionary<string, DateTimeOffset> Due);
}
