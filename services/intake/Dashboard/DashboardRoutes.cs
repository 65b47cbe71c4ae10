using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Dashboard.Absences;
using Hhc.Services.Intake.Dashboard.Ahead;
using Hhc.Services.Intake.Dashboard.Board;
using Hhc.Services.Intake.Dashboard.Carers;
using Hhc.Services.Intake.Dashboard.Files;
using Hhc.Services.Intake.Dashboard.Frame;
using Hhc.Services.Intake.Dashboard.Office;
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
        open.MapCarers();
        open.MapGet("/", Page<OverviewPage>());
        open.MapGet("/new", Page<NewDistrictPage>(writes: true));
        open.MapGet("/import", Page<ImportPage>(writes: true));

        RouteGroupBuilder district = open.MapGroup("/districts/{district}");
        district.MapGet("", Page<PlanPage, TodayPage>(Reach.Date));
        district.MapGet("/changes", Page<ChangesPage>(Reach.Plan));
        district.MapGet("/day", Page<DayPage, RoundsPage>(Reach.Date));
        district.MapGet("/replan", Page<ReplanPage>(Reach.Plan, writes: true));
        district.MapGet("/handovers", Page<HandoversPart>(Reach.Date, writes: true));
        district.MapGet("/what-if", Page<WhatIfPage>(Reach.Date));
        district.MapGet("/neighbours", Page<NeighboursPage>(Reach.Date));
        district.MapGet("/patients", Page<PatientsPage>(Reach.Plan));
        district.MapGet("/patient", Page<PatientPage>());
        district.MapGet("/admit", Page<AdmitPage>(writes: true));
        district.MapGet("/staff", Page<StaffPage>());
        district.MapGet("/operator", Page<OperatorPage>());
        district.MapGet("/hire", Page<OperatorPage>(writes: true));
        district.MapGet("/absences", Page<AbsencesPage>());
        district.MapGet("/date", Page<DatePage, TodayPage>(Reach.Date));
        district.MapGet("/learning", Page<LearningPage>());
        district.MapGet("/files", Page<FilesPage>());
        district.MapGet("/find", Page<FindPage>(Reach.Date));
        district.MapGet("/audit", Page<AuditPage>(Reach.Date));
        district.MapGet("/settings", Page<SettingsPage>(Reach.Date));

        district.MapGet("/week", Page<PlanPage, WeekPage>());
        district.MapGet("/map", Page<PlanPage, MapPage>(Reach.Date));
        district.MapGet("/rounds", Page<NotDatedPage, RoundsPage>(Reach.Date));
        district.MapGet("/visit", Page<NotDatedPage, VisitPage>(Reach.Date));
        district.MapGet("/calls", Page<NotDatedPage, CallsPage>(Reach.Date));
        district.MapGet("/ways", Page<NotDatedPage, WaysPart>(Reach.Date, writes: true));
        district.MapGet("/move", Page<NotDatedPage, MovePart>(Reach.Date, writes: true));
        district.MapGet("/sick", Page<NotDatedPage, SickPage>(Reach.Date, writes: true));
        district.MapGet("/extra", Page<NotDatedPage, ExtraVisitPage>(Reach.Date, writes: true));
        district.MapGet("/proposal", Page<NotDatedPage, ProposalPage>(Reach.Date, writes: true));
    }

    /// <summary>A person gets a page where a program gets problem details.</summary>
    private static async Task ExplainOutageAsync(HttpContext http, RequestDelegate next)
    {
        try
        {
            await next(http);
        }
        catch (StoreException) when (!http.Response.HasStarted && WantsPage(http))
        {
            await new Screen(http, null).SendAsync<OutagePage>(StatusCodes.Status503ServiceUnavailable);
        }
    }

    private static RequestDelegate Page<TPage>(Reach reach = Reach.Week, bool writes = false)
        where TPage : ScreenComponent => Page<TPage, TPage>(reach, writes);

    /// <summary>One address, with a page for a standing week and another for a district that has dates.</summary>
    private static RequestDelegate Page<TStanding, TDated>(Reach reach = Reach.Week, bool writes = false)
        where TStanding : ScreenComponent
        where TDated : ScreenComponent => async http =>
    {
        var screen = new Screen(http, KeyCheck.CallerOf(http)) { Reach = reach };
        if (http.Request.Path == "/" && http.Features.Get<CarerTurnedAway>() is not null && WantsPage(http))
        {
            http.Response.Redirect(CarerRoutes.Path);
            return;
        }

        if (screen.Caller is null)
        {
            await screen.SendAsync<SignInPage>(StatusCodes.Status401Unauthorized);
            return;
        }

        if (http.GetRouteValue("district") is string id)
        {
            DistrictReader districts = http.RequestServices.GetRequiredService<DistrictReader>();
            if (!screen.Caller.MaySee(id)
                || await districts.FindAsync(id, http.RequestAborted) is not { District.IsDeleted: false } district)
            {
                await screen.SendAsync<NoDistrictPage>(StatusCodes.Status404NotFound);
                return;
            }

            screen = screen with { District = district };
        }

        await (writes && !screen.CanWrite
            ? screen.SendAsync<ReadOnlyPage>(StatusCodes.Status403Forbidden)
            : screen.IsDated ? screen.SendAsync<TDated>()
            : screen.SendAsync<TStanding>());
    };

    private static bool WantsPage(HttpContext http) =>
        http.Request.Headers.Accept.ToString().StartsWith("text/html", StringComparison.Ordinal);
}
