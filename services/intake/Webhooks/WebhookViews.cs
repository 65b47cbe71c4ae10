using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Webhooks;

/// <summary>A webhook as it is shown.</summary>
/// <param name="Undelivered">How many messages wait or were given up.</param>
/// <param name="Dropped">How many more were dropped for their age or their number.</param>
/// <param name="Error">Why the oldest message of a district was not taken; null where none has failed.</param>
/// <param name="Secret">Only in the answer that made it.</param>
internal sealed record WebhookShown(
    string Name,
    string Url,
    bool Paused,
    DateTimeOffset CreatedAt,
    int Undelivered,
    long Dropped,
    IReadOnlyList<string>? Events = null,
    IReadOnlyList<string>? Districts = null,
    string? Error = null,
    string? Secret = null);

internal sealed record WebhookList(IReadOnlyList<WebhookShown> Webhooks, string? Next = null);

/// <summary>A message that its receiver has not taken.</summary>
/// <param name="Status">"waiting", "retrying" or "given-up".</param>
internal sealed record MessageShown(
    string Id,
    string District,
    string Type,
    DateTimeOffset Timestamp,
    string Status,
    int Attempts,
    string? Error = null,
    DateTimeOffset? FailedAt = null,
    DateTimeOffset? RetryAt = null);

internal sealed record MessageList(IReadOnlyList<MessageShown> Messages, string? Next = null);

/// <summary>Shows how webhooks fare, from their mailboxes.</summary>
internal sealed class WebhookViews(IntakeStore store, ChangeLog districts)
{
    public async Task<List<Mailbox>> MailboxesAsync(Webhook hook, CancellationToken cancel) =>
        [.. (await districts.IdsAsync(cancel)).Select(district => new Mailbox(store.Documents, district, hook))];

    public async Task<WebhookShown> ShowAsync(Webhook hook, CancellationToken cancel)
    {
        (int undelivered, long dropped, string? error) = (0, 0, null);
        foreach (Mailbox mailbox in await MailboxesAsync(hook, cancel))
        {
            IReadOnlyList<string> keys = await mailbox.KeysAsync(cancel);
            (undelivered, dropped) = (undelivered + keys.Count, dropped + await mailbox.DroppedAsync(cancel));
            error ??= keys is [var oldest, ..] ? (await mailbox.ReadAsync(oldest, cancel))?.Value.Failure?.Error : null;
        }

        (string url, IReadOnlyList<string>? events, IReadOnlyList<string>? covered, bool paused) = hook.Settings;
        return new WebhookShown(hook.Name, url, paused, hook.CreatedAt, undelivered, dropped, events, covered, error);
    }

    /// <summary>By district, and then oldest first.</summary>
    public async Task<MessageList> MessagesAsync(Webhook hook, Paging paging, CancellationToken cancel)
    {
        List<(Mailbox Mailbox, string Key)> all = [];
        foreach (Mailbox mailbox in await MailboxesAsync(hook, cancel))
        {
            all.AddRange((await mailbox.KeysAsync(cancel)).Select(key => (mailbox, key)));
        }

        (IReadOnlyList<(Mailbox, string)> page, string? next) = paging.Take(all, one => one.Key);
        List<MessageShown> shown = [];
        foreach ((Mailbox mailbox, string key) in page)
        {
            if (await mailbox.ReadAsync(key, cancel) is { Value: var message })
            {
                Failure? last = message.Failure?.Round >= hook.Round ? message.Failure : null;
                shown.Add(new MessageShown(
                    message.Id,
                    mailbox.District,
                    message.Body.Type,
                    message.Body.Timestamp,
                    last is null ? "waiting" : last.RetryAt is null ? "given-up" : "retrying",
                    last?.Attempts ?? 0,
                    last?.Error,
                    last?.At,
                    last?.RetryAt));
            }
        }

        return new MessageList(shown, next);
    }
}
