using Hhc.Planning.Validation;
using Hhc.Services.Intake.Api;

namespace Hhc.Services.Intake.Webhooks;

/// <summary>Keeps the webhooks, all in one document.</summary>
internal sealed class WebhookShelf(IntakeStore store)
{
    private const int Most = 20;

    private readonly SharedDocument<Webhook[]> document = new(store, "webhooks", []);

    /// <summary>As far as this replica has seen, without a read.</summary>
    public bool HasAny => document.LastRead.Length > 0;

    public static Refusal Unknown(string name) => new(404, "name", $"No webhook has the name {Wording.Quote(name)}.");

    public Task<Webhook[]> AllAsync(CancellationToken cancel) => document.ReadAsync(cancel);

    /// <exception cref="Refusal">There is none of this name.</exception>
    public async Task<Webhook> RequireAsync(string name, CancellationToken cancel) =>
        Array.Find(await AllAsync(cancel), hook => hook.Name == name) ?? throw Unknown(name);

    /// <param name="name">Whose place the result takes.</param>
    /// <param name="change">From null where there is none, and to null to remove it. It may be called again.</param>
    /// <param name="cancel">Gives up.</param>
    public async Task<Webhook?> ChangeAsync(string name, Func<Webhook?, Webhook?> change, CancellationToken cancel)
    {
        Webhook? after = null;
        await document.ChangeAsync(
            all =>
            {
                Webhook? before = Array.Find(all, hook => hook.Name == name);
                after = change(before);
                return ReferenceEquals(after, before) ? all
                    : before is null && all.Length >= Most ? throw new Refusal(
                        ErrorType.LimitReached, "name", $"There are {Most} webhooks, which is the most.")
                    : [.. all.Where(hook => hook.Name != name).Append(after).OfType<Webhook>()];
            },
            cancel);
        return after;
    }
}
