using System.Security.Cryptography;
using System.Text;

namespace Hhc.Services.Intake.Webhooks;

/// <summary>
/// The undelivered messages of one district for one webhook, oldest first. Their keys begin with a kind and the
/// district, so erasures and backups reach them.
/// </summary>
internal sealed class Mailbox(IDocumentStore documents, string district, Webhook hook)
{
    public const int MostKept = 10_000;

    public static readonly TimeSpan LongestKept = TimeSpan.FromDays(14);

    private readonly KeyRange range = KeyRange.Under("webhook-message", district, hook.Id);
    private readonly string droppedKey = StoreKey.Of("webhook-dropped", district, hook.Id);

    public string District => district;

    /// <summary>Replicas that add the same event make one message of it.</summary>
    public Task AddAsync(WebhookEvent news, CancellationToken cancel)
    {
        DateTimeOffset at = news.Body.Timestamp;
        string key = range.From + StoreKey.Of(StoreKey.Number(at.ToUnixTimeSeconds()), news.Place);

        // After a restore, versions are counted again, so the time counts too.
        byte[] digest = SHA256.HashData(Encoding.UTF8.GetBytes($"{key} {at.UtcTicks}"));
        var message = new Message($"msg_{Convert.ToHexStringLower(digest, 0, 16)}", news.Body);
        return documents.InsertAsync(key, message, cancel);
    }

    public Task<IReadOnlyList<string>> KeysAsync(CancellationToken cancel) =>
        documents.KeysAsync(range, int.MaxValue, cancel);

    public Task<Stored<Message>?> ReadAsync(string key, CancellationToken cancel) =>
        documents.ReadAsync<Message>(key, cancel);

    /// <summary>False where someone else has changed or removed it.</summary>
    public async Task<bool> ReplaceAsync(string key, long version, Message message, CancellationToken cancel) =>
        await documents.WriteAsync(key, version, message, cancel) is not null;

    public Task RemoveAsync(string key, CancellationToken cancel) => documents.DeleteAsync(KeyRange.Only(key), cancel);

    /// <summary>How many messages were dropped undelivered, for their age or their number.</summary>
    public async Task<long> DroppedAsync(CancellationToken cancel) =>
        (await documents.ReadAsync<long>(droppedKey, cancel))?.Value ?? 0;

    /// <summary>Drops those of its keys that are beyond the bounds, and gives how many: they are the first.</summary>
    public async Task<int> TrimAsync(IReadOnlyList<string> keys, DateTimeOffset now, CancellationToken cancel)
    {
        long oldest = (now - LongestKept).ToUnixTimeSeconds();
        int count = Math.Max(keys.Count - MostKept, keys.TakeWhile(key => StoreKey.NumberAt(key, ^2) < oldest).Count());
        if (count > 0)
        {
            Stored<long>? before;
            do
            {
                before = await documents.ReadAsync<long>(droppedKey, cancel);
            }
            while (await documents.WriteAsync(droppedKey, before?.Version, (before?.Value ?? 0) + count, cancel)
                is null);

            await documents.DeleteAsync(range with { Before = KeyRange.Only(keys[count - 1]).Before }, cancel);
        }

        return count;
    }

    public async Task EmptyAsync(CancellationToken cancel)
    {
        await documents.DeleteAsync(range, cancel);
        await documents.DeleteAsync(KeyRange.Only(droppedKey), cancel);
    }
}
