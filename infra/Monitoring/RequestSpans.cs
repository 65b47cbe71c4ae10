using System.Diagnostics;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Hhc.Infra.Monitoring;

/// <summary>Describes a request's span by its route. Its path and query hold patients' ids and names.</summary>
internal static class RequestSpans
{
    private static readonly string[] Methods = ["GET", "HEAD", "PUT", "POST", "PATCH", "DELETE", "OPTIONS"];

    public static async Task NameAsync(HttpContext context, RequestDelegate next)
    {
        Activity? span = Activity.Current;
        PathString path = context.Request.Path;
        if (span is not null && (path.StartsWithSegments("/health") || path.StartsWithSegments("/metrics")))
        {
            span.ActivityTraceFlags &= ~ActivityTraceFlags.Recorded;
        }

        if (span is not { Recorded: true })
        {
            await next(context);
            return;
        }

        string method = Methods.Contains(context.Request.Method) ? context.Request.Method : "_OTHER";
        string? route = (context.GetEndpoint() as RouteEndpoint)?.RoutePattern.RawText;
        span.DisplayName = route is null ? method : $"{method} {route}";
        span.SetTag("http.request.method", method).SetTag("http.route", route);
        int status = StatusCodes.Status500InternalServerError;
        try
        {
            await next(context);
            status = context.Response.StatusCode;
        }
        finally
        {
            span.SetTag("http.response.status_code", status);
            span.SetStatus(status >= 500 ? ActivityStatusCode.Error : ActivityStatusCode.Unset);
        }
    }
}
