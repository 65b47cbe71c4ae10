using Hhc.Services.Intake.Api;

namespace Hhc.Services.Intake.Access;

/// <summary>Who asks, and what they may do.</summary>
/// <param name="Name">As the audit trail has it.</param>
/// <param name="Role">One of <see cref="Roles"/>.</param>
/// <param name="Districts">Null for all of them.</param>
/// <param name="Operator">A carer's own id.</param>
/// <param name="IdleMinutes">After so long without activity the session ends; null where it does not.</param>
internal sealed record Me(
    string Name,
    string Role,
    IReadOnlyList<string>? Districts = null,
    string? Operator = null,
    double? IdleMinutes = null);

/// <summary>Tells a page or a program whom its key or session stands for.</summary>
internal static class MeRoutes
{
    public static void MapMe(this WebApplication app)
    {
        RouteGroupBuilder routes = app.MapGroup("/v1/me")
            .WithMetadata(new ShowsOwnDistrictsOnly(), new OpenToCarers(), new ChangesNothing());
        routes.MapGet("", Show).WithName("getMe").Gives<Me>("Tells whom the key or the session stands for");

        // The session's own look-up takes any POST as a sign of life.
        routes.MapPost("activity", Show).WithName("noteActivity")
            .Gives<Me>("Tells that the person is still there, which puts off their idle sign-out");
    }

    private static IResult Show(HttpContext context)
    {
        Caller caller = context.Caller();
        TimeSpan? idle = context.RequestServices.GetService<Provider>()?.IdleOf(caller);
        return Requests.Json(new Me(caller.Name, caller.Role, caller.Districts, caller.Operator, idle?.TotalMinutes));
    }
}
