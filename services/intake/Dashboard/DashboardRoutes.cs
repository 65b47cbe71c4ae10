using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Dashboard.Absences;
using Hhc.Services.Intake.Dashboard.Files;
using Hhc.Services.Intake.Dashboard.Frame;
using Hhc.Services.Intake.Dashboard.People;
using Hhc.Services.Intake.Dashboard.Plans;
using Hhc.Services.Intake.Dashboard.Sessions;
using Hhc.Services.Intake.Dashboard.Travel;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Dashboard;

/// <summary>
/// The dashboard's pages. They only read: their scripts make every change through the same /v1 routes as any client.
/// </summary>
internal static class DashboardRoutes
{
    public static void AddDashboard(this IServiceCollection services) => services
        .AddSingleton<StreetTiles>()
        .AddSingleton<SessionStore>();

    /// <summary>Must come before the key check, which asks about the session that is looked up here.</summary>
    public static void MapDashboard(this WebApplication app)
    {
        // A bad setting stops the start, not the first page.
        app.Services.GetRequiredService<StreetTiles>();
        app.Use(ExplainOutageAsync);
        app.Use(SessionCookie.ResolveAsync);

        RouteGroupBuilder open = app.MapGroup("").ExcludeFromDescription();
        open.MapGet("/assets/{version}/{name}", AssetFiles.Serve);
        open.MapSignIn();
        open.MapGet("/", Page<OverviewPage>());
        open.MapGet("/import", Page<ImportPage>(writes: true));

        RouteGroupBuilder district = open.MapGroup("/districts/{district}");
        district.MapGet("", Page<PlanPage>());
        district.MapGet("/changes", Page<ChangesPage>());
        district.MapGet("/day", Page<DayPage>());
        district.MapGet("/replan", Page<ReplanPage>(writes: true));
        district.MapGet("/patients", Page<PatientsPage>());
        district.MapGet("/patient", Page<PatientPage>());
        district.MapGet("/admit", Page<AdmitPage>(writes: true));
        district.MapGet("/staff", Page<StaffPage>());
        district.MapGet("/operator", Page<OperatorPage>());
        district.MapGet("/hire", Page<OperatorPage>(writes: true));
        district.MapGet("/absences", Page<AbsencesPage>());
        district.MapGet("/date", Page<DatePage>());
        district.MapGet("/learning", Page<LearningPage>());
        district.MapGet("/files", Page<FilesPage>());
    }

    /// <summary>A person gets a page where a program gets problem details.</summary>
    private static async Task ExplainOutageAsync(HttpContext http, RequestDelegate next)
    {
        try
        {
            await next(http);
        }
        catch (StoreException) when (!http.Response.HasStarted
            && http.Request.Headers.Accept.ToString().StartsWith("text/html", StringComparison.Ordinal))
        {
            await new Screen(http, null).SendAsync<OutagePage>(StatusCodes.Status503ServiceUnavailable);
        }
    }

    private static RequestDelegate Page<TPage>(bool writes = false)
        where TPage : ScreenComponent => async http =>
    {
        var screen = new Screen(http, KeyCheck.CallerOf(http));
        if (screen.Caller is null)
        {
            await screen.SendAsync<SignInPage>(StatusCodes.Status401Unauthorized);
            return;
        }

        if (http.GetRouteValue("district") is string id)
        {
            DistrictReader districts = http.RequestServices.GetRequiredService<DistrictReader>();
            if (!screen.Caller.MaySee(id) || await districts.FindAsync(id, http.RequestAborted) is not { } district)
            {
                await screen.SendAsync<NoDistrictPage>(StatusCodes.Status404NotFound);
                return;
            }

            screen = screen with { District = district };
        }

        await (writes && !screen.CanWrite
            ? screen.SendAsync<ReadOnlyPage>(StatusCodes.Status403Forbidden)
            : screen.SendAsync<TPage>());
    };
}
