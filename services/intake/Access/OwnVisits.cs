using Hhc.Exchange.Exports;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Visits;

namespace Hhc.Services.Intake.Access;

/// <summary>Keeps a carer to their own visits. For anyone else it changes nothing.</summary>
internal static class OwnVisits
{
    /// <summary>Opens a route whose address names one visit to the carer who makes that visit.</summary>
    public static RouteHandlerBuilder OpenToItsCarer(this RouteHandlerBuilder route) =>
        route.WithMetadata(new OpenToCarers()).AddEndpointFilter(async (call, next) =>
        {
            HttpContext context = call.HttpContext;
            return context.Caller().Operator is not { } own || await OperatorOfVisitAsync(context) == own
                ? await next(call)
                : throw new Refusal(403, "id", "This is not one of your visits. It may have gone to someone else.");
        });

    /// <summary>The operator whose visits a list may show; null for everyone's.</summary>
    public static string? OperatorToList(this Caller caller, string? asked) =>
        caller.Operator is not { } own ? asked
        : (asked ?? own) == own ? own
        : throw new Refusal(403, "operator", "A carer reaches only their own visits.");

    /// <summary>A visit of long ago is no reason to learn where a patient lives now, or how to get in.</summary>
    public static bool MaySeePersonOf(this HttpContext context, DistrictView view, Visit visit) =>
        context.Caller().Operator is null || visit.Date >= context.Clock().TodayIn(view.Problem.TimeZone).AddDays(-1);

    /// <summary>An id is made from its patient's, so an unknown one must look the same as a colleague's.</summary>
    private static async Task<string?> OperatorOfVisitAsync(HttpContext context)
    {
        (IServiceProvider services, CancellationToken cancel) = (context.RequestServices, context.RequestAborted);
        DistrictView view = await services.GetRequiredService<DistrictReader>()
            .RequireAsync((string)context.GetRouteValue("d")!, cancel);
        VisitReader.PlanOf(view);
        try
        {
            return (await services.GetRequiredService<VisitReader>()
                .RequireAsync(view, (string)context.GetRouteValue("id")!, cancel)).Operator;
        }
        catch (Refusal unknown) when (unknown.Status == StatusCodes.Status404NotFound)
        {
            return null;
        }
    }
}
