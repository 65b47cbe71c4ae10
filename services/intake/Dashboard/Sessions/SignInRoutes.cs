using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Dashboard.Frame;
using Microsoft.AspNetCore.Http.Features;

namespace Hhc.Services.Intake.Dashboard.Sessions;

/// <summary>Why the sign-in page is shown again, in words for the person.</summary>
internal sealed record SignInProblem(string Text);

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
        forms.MapPost("/logout", SignOutAsync).WithMetadata(new OpenToCarers());
    }

    /// <summary>The page to show after signing in: the one asked for, and never another site's.</summary>
    public static string NextPage(HttpRequest request) => OwnPage(HttpMethods.IsGet(request.Method)
        ? request.Path + QueryString.Create(request.Query.Where(one => !IsKey(one.Key)))
        : request.HttpContext.Features.Get<IFormFeature>()?.Form?["next"].ToString());

    /// <summary>The address if it is of a page here, and else the first page's.</summary>
    public static string OwnPage(string? next) =>
        next is not null
            && (next is "/import" or "/new" or "/carer" || next.StartsWith("/districts/", StringComparison.Ordinal))
        && next.All(c => c is > ' ' and <= '~') ? next : "/";

    /// <summary>Gives the browser a new session in place of any that it had, and sends it on.</summary>
    public static async Task EnterAsync(HttpContext http, string token, string next)
    {
        await CloseAsync(http);
        http.Response.Cookies.Append(SessionCookie.Name, token, SessionCookie.OptionsFor(http.Request));
        SeeOther(http.Response, next);
    }

    /// <summary>A person leaves a cookie that opens nothing: the next sign-in then asks the provider anew.</summary>
    public static async Task EndAsync(HttpContext http, bool wasPerson)
    {
        await CloseAsync(http);
        if (wasPerson)
        {
            http.Response.Cookies.Append(SessionCookie.Name, "ended", SessionCookie.OptionsFor(http.Request));
        }
        else
        {
            http.Response.Cookies.Delete(SessionCookie.Name);
        }
    }

    public static Task RefuseAsync(HttpContext http, int status, string problem)
    {
        http.Features.Set(new SignInProblem(problem));
        return new Screen(http, null).SendAsync<SignInPage>(status);
    }

    private static Task CloseAsync(HttpContext http) => http.RequestServices.GetRequiredService<SessionStore>()
        .CloseAsync(http.Request.Cookies[SessionCookie.Name], http.Clock().GetUtcNow(), http.RequestAborted);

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
            await RefuseAsync(http, StatusCodes.Status401Unauthorized, "That key is not valid.");
            return;
        }

        string token = await sessions.OpenAsync(caller, clock.GetUtcNow(), http.RequestAborted);
        await EnterAsync(http, token, NextPage(http.Request));
    }

    private static async Task SignOutAsync(HttpContext http)
    {
        // Someone who has been signed out for being idle is no longer known.
        bool hasProvider = http.RequestServices.GetService<Provider>() is not null;
        await EndAsync(http, wasPerson: hasProvider && KeyCheck.CallerOf(http)?.IsPerson != false);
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
