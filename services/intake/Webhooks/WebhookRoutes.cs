using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using Hhc.Formats.Json;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Api;

namespace Hhc.Services.Intake.Webhooks;

/// <param name="Status">The receiver's, where it answered.</param>
internal sealed record WebhookTested(bool Delivered, int? Status = null, string? Error = null);

/// <summary>Sets webhooks, and shows what they have not delivered.</summary>
internal static class WebhookRoutes
{
    private const int LongestUrl = 2000;
    private const int SecretsKept = 5;

    private static readonly TimeSpan LookUp = TimeSpan.FromSeconds(3);

    public static void AddWebhooks(this IServiceCollection services) => services
        .AddSingleton<AddressGuard>()
        .AddSingleton<WebhookShelf>()
        .AddSingleton<WebhookViews>()
        .AddSingleton<WebhookClient>()
        .AddSingleton<WebhookSender>()
        .AddWorker<WebhookCollector>()
        .AddWorker<WebhookWatch>();

    public static void MapWebhooks(this WebApplication app)
    {
        // A bad setting stops the start, not the first message.
        app.Services.GetRequiredService<AddressGuard>();
        RouteGroupBuilder routes = app.MapGroup("/v1/webhooks").WithMetadata(new SetsWebhooks());
        routes.MapGet("", ListAsync).WithName("listWebhooks")
            .Gives<WebhookList>("Lists the webhooks, and how they fare");
        routes.MapGet("{name}", GetAsync).WithName("getWebhook").Gives<WebhookShown>("Gives a webhook");
        routes.MapPut("{name}", PutAsync).WithName("putWebhook").Takes<WebhookSettings>()
            .Gives<WebhookShown>("Makes a webhook and shows its secret once, or changes it");
        routes.MapDelete("{name}", DeleteAsync).WithName("deleteWebhook")
            .Gives<WebhookList>("Removes a webhook with its messages, and lists the others");
        routes.MapPost("{name}/rotate", RotateAsync).WithName("rotateWebhook").Takes<Rotation>()
            .Gives<WebhookShown>("Gives a webhook a new secret; the old one signs too for a while");
        routes.MapPost("{name}/test", TestAsync).WithName("testWebhook")
            .Gives<WebhookTested>("Sends a signed message now, and tells what came of it");
        routes.MapGet("{name}/messages", MessagesAsync).WithName("listWebhookMessages")
            .Gives<MessageList>("Lists the messages that the receiver has not taken, and why");
        routes.MapPost("{name}/retry", RetryAsync).WithName("retryWebhook")
            .Gives<WebhookShown>("Tries every failed message again now, also those given up");
    }

    private static async Task<IResult> ListAsync(
        string? limit, string? after, WebhookShelf hooks, WebhookViews views, CancellationToken cancel)
    {
        (IReadOnlyList<Webhook> page, string? next) =
            Paging.Of(limit, after).Take(await hooks.AllAsync(cancel), hook => hook.Name);
        return Requests.Json(
            new WebhookList(await Task.WhenAll(page.Select(hook => views.ShowAsync(hook, cancel))), next));
    }

    private static async Task<IResult> GetAsync(
        string name, WebhookShelf hooks, WebhookViews views, CancellationToken cancel) =>
        Requests.Json(await views.ShowAsync(await hooks.RequireAsync(name, cancel), cancel));

    private static async Task<IResult> MessagesAsync(
        string name, string? limit, string? after, WebhookShelf hooks, WebhookViews views, CancellationToken cancel) =>
        Requests.Json(
            await views.MessagesAsync(await hooks.RequireAsync(name, cancel), Paging.Of(limit, after), cancel));

    private static async Task<IResult> PutAsync(string name, HttpContext context, AddressGuard guard)
    {
        if (!DistrictRoutes.IsId(name))
        {
            throw new Refusal(400, nameof(name), "A webhook's name begins with a letter or digit, and has at most 64 "
                + "letters, digits, hyphens, underscores and dots.");
        }

        WebhookSettings settings = await context.OptionsAsync(fields => ReadSettings(fields, name));
        await RequireReachAsync(new Uri(settings.Url), guard, context);
        var made = new Webhook(name, NewId(), context.Clock().GetUtcNow(), settings, [SigningSecret.New()]);
        return await ChangeAsync(name, context, made.Secrets[0], known =>
            known is null ? made
            : Payload.AreSame(known.Settings, settings) ? known
            : known with { Settings = settings, Round = known.Round + 1 });
    }

    private static async Task<IResult> RotateAsync(string name, HttpContext context)
    {
        TimeSpan grace = await context.OptionsAsync(Rotation.Read);
        (DateTimeOffset now, SigningSecret secret) = (context.Clock().GetUtcNow(), SigningSecret.New());
        return await ChangeAsync(name, context, secret, known =>
        {
            SigningSecret[] old =
            [
                .. (known ?? throw WebhookShelf.Unknown(name)).Secrets
                    .Select(one => one.Until < now + grace ? one : one with { Until = now + grace })
                    .Where(one => one.Until > now),
            ];
            return old.Length < SecretsKept ? known with { Secrets = [.. old, secret] } : throw new Refusal(
                ErrorType.LimitReached, "graceSeconds", $"{SecretsKept} secrets still hold. Give 0 to end them.");
        });
    }

    private static Task<IResult> RetryAsync(string name, HttpContext context) => ChangeAsync(
        name, context, null, known => (known ?? throw WebhookShelf.Unknown(name)) with { Round = known.Round + 1 });

    private static async Task<IResult> DeleteAsync(
        string name, WebhookShelf hooks, WebhookViews views, CancellationToken cancel)
    {
        Webhook hook = await hooks.RequireAsync(name, cancel);
        await hooks.ChangeAsync(name, known => known?.Id == hook.Id ? null : known, cancel);
        foreach (Mailbox mailbox in await views.MailboxesAsync(hook, CancellationToken.None))
        {
            await mailbox.EmptyAsync(CancellationToken.None);
        }

        return await ListAsync(null, null, hooks, views, cancel);
    }

    private static async Task<IResult> TestAsync(
        string name, WebhookShelf hooks, WebhookClient client, TimeProvider clock, CancellationToken cancel)
    {
        var message = new Message(
            $"msg_{NewId()}", new(WebhookEvents.Tested, clock.GetUtcNow(), Payload.Of(new { Webhook = name })));
        Attempt attempt = await client.SendAsync(await hooks.RequireAsync(name, cancel), message, cancel);
        return Requests.Json(new WebhookTested(attempt.Error is null, attempt.Status, attempt.Error));
    }

    /// <summary>Stores a change, and shows the webhook, with the secret if the change has made it the newest.</summary>
    private static async Task<IResult> ChangeAsync(
        string name, HttpContext context, SigningSecret? secret, Func<Webhook?, Webhook> change)
    {
        (IServiceProvider services, CancellationToken cancel) = (context.RequestServices, context.RequestAborted);
        WebhookViews views = services.GetRequiredService<WebhookViews>();
        Webhook hook = (await services.GetRequiredService<WebhookShelf>().ChangeAsync(name, change, cancel))!;
        foreach (Mailbox mailbox in await views.MailboxesAsync(hook, cancel))
        {
            await (hook.Settings.Covers(mailbox.District) ? Task.CompletedTask : mailbox.EmptyAsync(cancel));
        }

        await services.GetRequiredService<WebhookWatch>().WakeAllAsync(cancel);
        WebhookShown shown = await views.ShowAsync(hook, cancel);
        return Requests.Json(shown with { Secret = hook.Secrets[^1] == secret ? secret.ToText() : null });
    }

    private static WebhookSettings ReadSettings(JsonFields fields, string name)
    {
        JsonField url = fields.Required("url");
        if (url.Text() is { Length: > LongestUrl } || !Uri.TryCreate(url.Text(), UriKind.Absolute, out Uri? address)
            || address is not { Scheme: "https" or "http", UserInfo: "", Host.Length: > 0 and < 254 })
        {
            url.Fail($"Must be an address that begins with https://, with no password and up to {LongestUrl} letters.");
        }

        string[] types = [.. WebhookEvents.All.Keys];
        JsonField? asked = fields.Optional("events");
        string[]? events = asked?.List(one => types[Math.Max(0, one.Choice(types))]);
        if (events is [])
        {
            asked!.Fail("Must list at least one type. Leave it out for all.");
        }

        var settings = new WebhookSettings(
            url.Text(),
            events?.Distinct().ToList(),
            fields.Optional("districts") is { } districts ? DistrictRoutes.ReadIds(districts) : null,
            fields.Optional("paused")?.Flag() ?? false);
        fields.AsInAddress(nameof(name), name);
        fields.Ignore("createdAt", "undelivered", "dropped", "error");
        return settings;
    }

    /// <summary>Says early what every connection would refuse. A name that is not known yet passes.</summary>
    private static async Task RequireReachAsync(Uri url, AddressGuard guard, HttpContext context)
    {
        using var limit = new TimeLimit(context.Clock(), LookUp, context.RequestAborted);
        try
        {
            IPAddress[] addresses = await AddressGuard.ResolveAsync(url, limit.Token);
            if (guard.Obstacle(url.Scheme, addresses) is { } obstacle)
            {
                throw new Refusal(400, nameof(url), obstacle);
            }
        }
        catch (Exception error) when (error is SocketException or OperationCanceledException)
        {
            context.RequestAborted.ThrowIfCancellationRequested();
        }
    }

    private static string NewId() => RandomNumberGenerator.GetHexString(32, lowercase: true);
}
