using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Dashboard.Frame;
using Microsoft.AspNetCore.Http.Features;

namespace Hhc.Services.Intake.Dashboard.Sessions;

/// <summary>Trades a key for a session cookie, and gives the cookie up.</summary>
internal static class SignInRoutes
{
    private static readonly FormOptions SmallForm = new() { ValueCountLimit = 8, ValueLengthLimit = 8192 };

    public static void MapSignIn(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("/login", () => Results.Redirect("/"));
        RouteGroupBuilder forms = routes.MapGroup("").AddEndpointFilter(async (call, next) =>
            SessionCookie.IsFromOwnPage(call.HttpContext.Request)
                ? await next(call)
                : Results.Problem(
                    "Only the dashboard's own pages may send this.", statusCode: StatusCodes.Status403Forbidden));
        forms.MapPost("/login", SignInAsync);
        forms.MapPost("/logout", SignOutAsync);
    }

    /// <summary>The page to show after signing in: the one asked for, and never another site's.</summary>
    public static string NextPage(HttpRequest request)
    {
        string next = HttpMethods.IsGet(request.Method)
            ? request.Path + QueryString.Create(request.Query.Where(one => !IsKey(one.Key)))
            : request.HttpContext.Features.Get<IFormFeature>()?.Form?["next"].ToString() ?? "";
        bool isOwnPage = next == "/import" || next.StartsWith("/districts/", StringComparison.Ordinal);
        return isOwnPage && next.All(c => c is > ' ' and <= '~') ? next : "/";
    }

    /// <summary>
    /// An address opens nothing, but someone may try. Their key must not follow them into the next one.
    /// </summary>
    private static bool IsKey(string parameter) => parameter.EndsWith("key", StringComparison.OrdinalIgnoreCase)
        || parameter.EndsWith("token", StringComparison.OrdinalIgnoreCase);

    private static async Task SignInAsync(HttpContext http, Keys keys, SessionStore sessions, TimeProvider clock)
    {
        if (await ReadKeyAsync(http.Request) is not { } key
            || await keys.FindAsync(key, http.RequestAborted) is not { } caller)
        {
            await new Screen(http, null).SendAsync<SignInPage>(StatusCodes.Status401Unauthorized);
            return;
        }

        await sessions.CloseAsync(http.Request.Cookies[SessionCookie.Name], clock.GetUtcNow(), http.RequestAborted);
        string token = await sessions.OpenAsync(caller, clock.GetUtcNow(), http.RequestAborted);
        http.Response.Cookies.Append(SessionCookie.Name, token, SessionCookie.OptionsFor(http.Request));
        SeeOther(http.Response, NextPage(http.Request));
    }

    private static async Task SignOutAsync(HttpContext http, SessionStore sessions, TimeProvider clock)
    {
        await sessions.CloseAsync(http.Request.Cookies[SessionCookie.Name], clock.GetUtcNow(), http.RequestAborted);
        http.Response.Cookies.Delete(SessionCookie.Name);
        SeeOther(http.Response, "/");
    }

    /// <summary>Reads a plain form only: an upload would be written to disk for someone who has no key.</summary>
    private static async Task<string?> ReadKeyAsync(HttpRequest request)
    {
        if (request.ContentType?.StartsWith("application/x-www-form-urlencoded", StringComparison.Ordinal) != true)
        {
            return null;
        }

        request.HttpContext.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = 64 << 10;
        try
        {
            IFormCollection form = await request.ReadFormAsync(SmallForm, request.HttpContext.RequestAborted);
            return form["key"].ToString().Trim();
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    private static void SeeOther(HttpResponse response, string address)
    {
        response.StatusCode = StatusCodes.Status303SeeOther;
        response.Headers.Location = address;
    }
}
