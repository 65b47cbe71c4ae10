using Hhc.Services.Intake.Api;
using Microsoft.AspNetCore.Http.Features;

namespace Hhc.Services.Intake.Access;

/// <summary>Marks a POST that changes nothing, and so is open to a read-only key.</summary>
internal sealed class ChangesNothing;

/// <summary>
/// Marks a route that names no district and shows none but the caller's, so a limited key may use it.
/// </summary>
internal sealed class ShowsOwnDistrictsOnly;

/// <summary>Marks a route for the full key of the settings, and for people who are admins.</summary>
internal class ManagesKeys;

/// <summary>Marks a route for the full key of the settings alone: it says where data is sent.</summary>
internal sealed class SetsWebhooks : ManagesKeys;

/// <summary>
/// Marks a route or a page that a carer may use. It must itself keep to <see cref="Caller.Operator"/>'s own visits.
/// </summary>
internal sealed class OpenToCarers;

/// <summary>Kept with a carer's request for a page that is closed to them, so that they can be told why.</summary>
internal sealed record CarerTurnedAway(Caller Carer);

/// <summary>
/// Guards everything under <c>/v1</c> by its path, so that no route can be added without it. A route that says nothing
/// of itself changes data unless it is a GET, is closed to limited keys unless it names a district, and is closed to
/// carers.
/// </summary>
internal static class KeyCheck
{
    private const string Scheme = "Bearer ";

    private static readonly TimeSpan RecheckEvery = TimeSpan.FromSeconds(1);

    public static Caller? CallerOf(HttpContext context) => context.Features.Get<Credential>()?.Caller;

    /// <summary>The caller of a request that has passed the check.</summary>
    public static Caller Caller(this HttpContext context) => CallerOf(context)!;

    /// <summary>Looks up <c>Authorization: Bearer KEY</c>, for the check and for the dashboard's pages.</summary>
    public static void UseBearerKeys(this WebApplication app)
    {
        Keys keys = app.Services.GetRequiredService<Keys>();
        app.Use(async (context, next) =>
        {
            if (context.Request.Headers.Authorization is [{ } header]
                && header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase))
            {
                await Credential.OfferAsync(context, () => keys.FindAsync(header[Scheme.Length..].Trim(), default));
            }

            await next(context);
        });
    }

    public static void UseKeyCheck(this WebApplication app) => app.Use((context, next) =>
    {
        if (!context.Request.Path.StartsWithSegments("/v1"))
        {
            // To a page that does not say it is for carers, a carer is a stranger.
            if (CallerOf(context) is { Operator: not null } carer
                && context.GetEndpoint()?.Metadata.GetMetadata<OpenToCarers>() is null)
            {
                context.Features.Set<Credential>(null);
                context.Features.Set(new CarerTurnedAway(carer));
            }

            return next(context);
        }

        context.Response.Headers.CacheControl = "no-store";
        context.Response.Headers.XContentTypeOptions = "nosniff";
        if (context.Features.Get<Credential>() is not { } credential)
        {
            context.Response.Headers.WWWAuthenticate = "Bearer";
            return new Refusal(401, "Authorization", "Send a valid key as \"Authorization: Bearer KEY\".")
                .WriteAsync(context);
        }

        var asked = new Asked(context.Request.Method, context.GetRouteValue("d") as string, context.GetEndpoint());
        return asked.Obstacle(credential.Caller) is { } obstacle
            ? new Refusal(403, "Authorization", obstacle).WriteAsync(context)
            : HasDotSegment(context)
            ? new Refusal(400, "id", "An address cannot hold \".\" or \"..\" as a step or an id.").WriteAsync(context)
            : WhilePermittedAsync(context, next(context), credential, asked);
    });

    /// <summary>The server resolves these, so that a request for the patient ".." would reach the district.</summary>
    private static bool HasDotSegment(HttpContext context) =>
        context.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.Split('?')[0].Split('/')
            .Any(segment => Uri.UnescapeDataString(segment) is "." or "..");

    /// <summary>Cuts off an event stream, or any other long request, whose key or session has ended.</summary>
    private static async Task WhilePermittedAsync(HttpContext context, Task work, Credential credential, Asked asked)
    {
        TimeProvider clock = context.RequestServices.GetRequiredService<TimeProvider>();
        while (true)
        {
            await work.WaitAsync(RecheckEvery, clock).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (work.IsCompleted)
            {
                break;
            }

            if (!await IsPermittedAsync(credential, asked))
            {
                context.Abort();
                break;
            }
        }

        await work;
    }

    private static async Task<bool> IsPermittedAsync(Credential credential, Asked asked)
    {
        try
        {
            return await credential.Recheck() is { } caller && asked.Obstacle(caller) is null;
        }
        catch (Exception error) when (error is StoreException or NewerFormatException)
        {
            // The request itself will meet the same store, and can say so.
            return true;
        }
    }

    private sealed record Asked(string Method, string? District, Endpoint? Route)
    {
        public string? Obstacle(Caller caller) =>
            caller.Operator is not null && !Has<OpenToCarers>() ? "A carer reaches only their own visits."
            : Has<SetsWebhooks>() && caller is not { ManagesKeys: true, IsPerson: false }
                ? "Only the key of HHC_API_KEY may see or change webhooks."
            : Has<ManagesKeys>() && !caller.ManagesKeys
                ? "Only the key of HHC_API_KEY, or an admin, may see or change keys."
            : caller.Role == Roles.Viewer && !HttpMethods.IsGet(Method) && !Has<ChangesNothing>()
                ? $"{Who(caller)} may look, but not change."
            : (District is null ? caller.Districts is null || Has<ShowsOwnDistrictsOnly>() : caller.MaySee(District))
                ? null
            : $"{Who(caller)} is limited to the districts {string.Join(", ", caller.Districts!)}.";

        private static string Who(Caller caller) => caller.IsPerson ? "This account" : "This key";

        private bool Has<T>()
            where T : class => Route?.Metadata.GetMetadata<T>() is not null;
    }
}
