using Hhc.Services.Intake.Api;

namespace Hhc.Services.Intake.Access;

/// <summary>One way for a request to show who sends it.</summary>
internal interface ICallerSource
{
    Caller? Identify(HttpContext context);
}

/// <summary><c>Authorization: Bearer KEY</c>.</summary>
internal sealed class BearerKey(Keys keys) : ICallerSource
{
    private const string Scheme = "Bearer ";

    public Caller? Identify(HttpContext context) =>
        context.Request.Headers.Authorization is [{ } header]
            && header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase)
            ? keys.Find(header[Scheme.Length..].Trim())
            : null;
}

/// <summary>Marks a POST that changes nothing, and so is open to a read-only key.</summary>
internal sealed class ChangesNothing;

/// <summary>Guards everything under <c>/v1</c> by its path, so that no route can be added without it.</summary>
internal static class KeyCheck
{
    public static Caller? CallerOf(HttpContext context) => context.RequestServices
        .GetServices<ICallerSource>()
        .Select(source => source.Identify(context))
        .FirstOrDefault(caller => caller is not null);

    /// <summary>The caller of a request that has passed the check.</summary>
    public static Caller Caller(this HttpContext context) => context.Features.Get<Caller>()!;

    public static void UseKeyCheck(this WebApplication app) => app.Use((context, next) =>
    {
        if (!context.Request.Path.StartsWithSegments("/v1"))
        {
            return next(context);
        }

        context.Response.Headers.CacheControl = "no-store";
        context.Response.Headers.XContentTypeOptions = "nosniff";
        if (CallerOf(context) is not { } caller)
        {
            context.Response.Headers.WWWAuthenticate = "Bearer";
            return new Refusal(401, "Authorization", "Send a valid key as \"Authorization: Bearer KEY\".")
                .WriteAsync(context);
        }

        bool looks = HttpMethods.IsGet(context.Request.Method)
            || context.GetEndpoint()?.Metadata.GetMetadata<ChangesNothing>() is not null;
        if (!looks && !caller.CanWrite)
        {
            return new Refusal(403, "Authorization", "This key may look, but not change.").WriteAsync(context);
        }

        context.Features.Set(caller);
        return next(context);
    });
}
