using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Plans;

namespace Hhc.Services.Intake.Load;

/// <summary>
/// Bounds the change log. Only what a plan covers can be dropped from it, so a district whose plan is far behind takes
/// no more changes until it catches up.
/// </summary>
internal sealed class Backlogs(LoadLimits limits, ChangeLog log, PlanShelf plans) : IEndpointFilter
{
    private const long MostMebibytes = 512;

    public async ValueTask<object?> InvokeAsync(EndpointFilterInvocationContext context, EndpointFilterDelegate next)
    {
        HttpContext http = context.HttpContext;
        if (!HttpMethods.IsGet(http.Request.Method) && http.GetRouteValue("d") is string district
            && http.GetEndpoint()?.Metadata.GetMetadata<ChangesNothing>() is null)
        {
            // These can be the way out: a replan ends the wait for an interval, and a removal takes a defect's cause.
            bool mayHelp = HttpMethods.IsDelete(http.Request.Method)
                || http.Request.Path.Value!.EndsWith("/replan", StringComparison.Ordinal);
            long times = mayHelp ? 2 : 1;
            (long most, long mebibytes) = (times * limits.Unplanned, times * MostMebibytes);
            long planned = (await plans.LatestAsync(district, http.RequestAborted))?.Revision ?? 0;
            string? waiting =
                await log.HasChangesAfterAsync(district, planned + most - 1, http.RequestAborted) ? $"{most}"
                : await log.BytesAfterAsync(district, planned, http.RequestAborted) >= mebibytes << 20
                    ? $"{mebibytes} MiB of"
                : null;
            if (waiting is not null)
            {
                Meters.Refused.Add(1, Meters.Label("cause", "unplanned"));
                throw new Refusal(
                    ErrorType.TooManyUnplanned,
                    "",
                    $"{waiting} changes of this district wait for a plan. Send the request again later.");
            }
        }

        return await next(context);
    }
}
