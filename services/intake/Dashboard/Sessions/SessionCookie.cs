using Hhc.Services.Intake.Access;

namespace Hhc.Services.Intake.Dashboard.Sessions;

/// <summary>Lets a signed-in browser stand for its key or its person, on the pages and on /v1.</summary>
internal static class SessionCookie
{
    public const string Name = "hhc-session";

    /// <summary>
    /// Looks the session up ahead of the key check. On another site's write, the cookie counts for nothing.
    /// </summary>
    public static async Task ResolveAsync(HttpContext http, RequestDelegate next)
    {
        HttpRequest request = http.Request;
        if (KeyCheck.CallerOf(http) is null && request.Cookies[Name] is { } token
            && (HttpMethods.IsGet(request.Method) || IsFromOwnPage(request)))
        {
            SessionStore sessions = http.RequestServices.GetRequiredService<SessionStore>();
            Task<Caller?> FindAsync(bool isActive) =>
                sessions.FindAsync(token, http.Clock().GetUtcNow(), isActive, default);
            if (await FindAsync(IsActivity(request)) is { } caller)
            {
                http.Features.Set(new Credential(caller, () => FindAsync(isActive: false)));
            }
        }

        await next(http);
    }

    /// <summary>
    /// No page can forge either header. Browsers send the first over TLS and to loopback, where it also holds behind
    /// a proxy, and the second with every write.
    /// </summary>
    public static bool IsFromOwnPage(HttpRequest request) => request.Headers["Sec-Fetch-Site"] is [{ } site]
        ? site == "same-origin"
        : request.Headers.Origin.ToString().Split("://") is [_, var host]
            && host.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase);

    /// <summary>Lax, so that an operator can open their day from a link in a message.</summary>
    public static CookieOptions OptionsFor(HttpRequest request) => new()
    {
        HttpOnly = true,
        SameSite = SameSiteMode.Lax,
        Secure = request.IsHttps || request.Headers.Origin.ToString().StartsWith("https:", StringComparison.Ordinal)
            || request.HttpContext.RequestServices.GetService<Provider>()?.IsBehindTls == true,
        MaxAge = SessionStore.Lifetime,
    };

    /// <summary>A write, or a page that is opened. What an open page fetches by itself shows nobody at it.</summary>
    private static bool IsActivity(HttpRequest request) => !HttpMethods.IsGet(request.Method)
        || request.Headers["Sec-Fetch-Mode"] == "navigate" || request.Headers.ContainsKey("Upgrade-Insecure-Requests");
}
