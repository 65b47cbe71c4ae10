using System.Threading.RateLimiting;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Dashboard.Frame;

namespace Hhc.Services.Intake.Load;

/// <summary>
/// Turns away requests that come too fast, or too many at once. Nothing queues here, so overload costs no memory.
/// Those without a key have allowances of their own, and so can never use up a platform's.
/// </summary>
internal sealed class Throttle(LoadLimits limits) : IDisposable
{
    /// <summary>A body counts as one more request for each of these, so that few large ones are held at once.</summary>
    private const int BytesOfOneRequest = 256 << 10;

    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);

    private readonly PartitionedRateLimiter<string> rates = Each(() => new TokenBucketRateLimiter(new()
    {
        TokenLimit = 2 * limits.Rate,
        TokensPerPeriod = limits.Rate,
        ReplenishmentPeriod = Second,
        AutoReplenishment = false,
    }));

    private readonly PartitionedRateLimiter<string> signIns = Each(() =>
        new FixedWindowRateLimiter(new() { PermitLimit = limits.SignIns, Window = Minute, AutoReplenishment = false }));

    private readonly PartitionedRateLimiter<string> places =
        Each(() => new ConcurrencyLimiter(new() { PermitLimit = limits.Requests }));

    public async Task PassAsync(HttpContext http, RequestDelegate next)
    {
        HttpRequest request = http.Request;
        if (request.Path.StartsWithSegments("/health") || request.Path.StartsWithSegments("/metrics"))
        {
            await next(http);
            return;
        }

        Caller? caller = KeyCheck.CallerOf(http);
        string address = http.Connection.RemoteIpAddress?.ToString() ?? "";
        if (!Take(rates, caller is null ? address : $"key {caller.Name}", 1))
        {
            await RefuseAsync(http, "rate", Second, $"The limit is {limits.Rate} requests a second.");
            return;
        }

        bool signsIn = HttpMethods.IsPost(request.Method) && request.Path.StartsWithSegments("/login");
        if (signsIn && !Take(signIns, address, 0))
        {
            await RefuseAsync(http, "sign-in", Minute, "Too many sign-ins from this address have failed.");
            return;
        }

        string pool = caller is null ? "strangers" : Waits(request) ? "waiting" : "working";
        long weight = 1 + ((request.ContentLength ?? 0) / BytesOfOneRequest);
        using RateLimitLease place = places.AttemptAcquire(pool, (int)Math.Min(weight, (limits.Requests + 1) / 2));
        await (place.IsAcquired ? next(http) : RefuseAsync(http, "overload", Second, "Too much is in progress."));
        if (signsIn && http.Response.StatusCode == StatusCodes.Status401Unauthorized)
        {
            Take(signIns, address, 1);
        }
    }

    public void Dispose() => Array.ForEach([rates, signIns, places], limiter => limiter.Dispose());

    /// <summary>Those who wait for a plan do so in vain during an outage, and must leave room for the writes.</summary>
    private static bool Waits(HttpRequest request) => HttpMethods.IsGet(request.Method)
        && request.Path.Value!.TrimEnd('/').Split('/')[^1].ToLowerInvariant() is "plan" or "events";

    private static PartitionedRateLimiter<string> Each(Func<RateLimiter> make) =>
        PartitionedRateLimiter.Create<string, string>(key => RateLimitPartition.Get(key, _ => make()));

    private static bool Take(PartitionedRateLimiter<string> limiter, string key, int permits)
    {
        using RateLimitLease lease = limiter.AttemptAcquire(key, permits);
        return lease.IsAcquired;
    }

    private static Task RefuseAsync(HttpContext http, string cause, TimeSpan wait, string reason)
    {
        Meters.Refused.Add(1, Meters.Label("cause", cause));
        http.Response.Headers.RetryAfter = $"{(int)wait.TotalSeconds}";
        return http.Request.Headers.Accept.ToString().StartsWith("text/html", StringComparison.Ordinal)
            ? new Screen(http, null).SendAsync<BusyPage>(StatusCodes.Status429TooManyRequests)
            : new Refusal(429, "", $"{reason} Send the request again later.").WriteAsync(http);
    }
}
