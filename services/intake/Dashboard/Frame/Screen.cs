using Hhc.Exchange.Exports;
using Hhc.Maps;
using Hhc.Planning.Absences;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Files;
using Hhc.Views;
using Hhc.Views.Week;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.WebUtilities;

namespace Hhc.Services.Intake.Dashboard.Frame;

/// <summary>How much of a dated plan a page shows, around the date in its address.</summary>
internal enum Reach
{
    Date,
    Week,
    Plan,
}

/// <summary>
/// One request for a page: who asks, and about which district. Components receive it as a cascading value.
/// </summary>
internal sealed record Screen(HttpContext Http, Caller? Caller)
{
    /// <summary>
    /// Carries what is typed into a search box, since a name in an address would stay in logs and history.
    /// </summary>
    private const string FilterHeader = "Hhc-Filter";

    public DistrictView? District { get; init; }

    public Reach Reach { get; init; } = Reach.Week;

    public bool IsDated => District?.Problem.Horizon is not null;

    /// <summary>Null until there is one; after a change between dates and a standing week, until the next.</summary>
    public Plan? Plan => District?.Plan?.Plan is { } plan && plan.Horizon is not null == IsDated ? plan : null;

    /// <summary>The district's local time, which stands still while a page is drawn.</summary>
    public DateTime Now => field == default ? field = Http.Clock().NowIn(District!.Problem.TimeZone) : field;

    /// <summary>The date in the address, or this week's of the weekday there; else today.</summary>
    public DateOnly Date => field != default ? field : field = Dates.Parse(Query("date") ?? "")
        ?? (Enum.TryParse(Query("day"), out Weekday day) && Enum.IsDefined(day)
            ? DateOnly.FromDateTime(Now).Monday().AddDays((int)day)
            : DateOnly.FromDateTime(Now));

    /// <summary>A script asks for the page without its frame, to show it within another.</summary>
    public bool IsPart => Http.Request.Headers.ContainsKey("Hhc-Part");

    public bool CanWrite => Caller is { CanWrite: true };

    public StreetMap? Streets => Service<LiveMap>().Map;

    public StreetTiles Tiles => Service<StreetTiles>();

    public T Service<T>()
        where T : notnull => Http.RequestServices.GetRequiredService<T>();

    /// <summary>The people, with as much of the plan as the page reaches.</summary>
    public WeekView Week()
    {
        Plan plan = Plan ?? new Plan { Tours = [] };
        if (IsDated && (Reach != Reach.Plan || Plan is null))
        {
            (DateOnly first, DateOnly last) =
                Reach == Reach.Date ? (Date, Date) : (Date.Monday(), Date.Monday().AddDays(6));
            plan = plan with
            {
                Horizon = new Horizon { Starts = first, Ends = last },
                Tours = [.. plan.Tours.Where(tour => tour.Date >= first && tour.Date <= last)],
                Missed = [.. plan.Missed.Where(visit => visit.Date >= first && visit.Date <= last)],
            };
        }

        return new Links(District!.Id).WeekOf(District.Problem, plan, Streets);
    }

    public string? Query(string name) => Http.Request.Query[name].FirstOrDefault();

    public string? Filter(string name) =>
        QueryHelpers.ParseQuery(Http.Request.Headers[FilterHeader]).GetValueOrDefault(name).FirstOrDefault();

    /// <summary>A page may set another status while it renders.</summary>
    public Task SendAsync<TPage>(int status = StatusCodes.Status200OK)
        where TPage : ScreenComponent => SendAsync(status, builder =>
    {
        builder.OpenComponent<Document>(0);
        builder.AddComponentParameter(1, nameof(Document.Page), typeof(TPage));
        builder.CloseComponent();
    });

    /// <summary>For a page that is a whole document of its own.</summary>
    public Task SendBareAsync<TPage>()
        where TPage : ScreenComponent => SendAsync(StatusCodes.Status200OK, builder =>
    {
        builder.OpenComponent<TPage>(0);
        builder.CloseComponent();
    });

    private async Task SendAsync(int status, RenderFragment page)
    {
        HttpResponse response = Http.Response;
        response.StatusCode = status;
        string html = await Html.RenderAsync<CascadingValue<Screen>>(Http.RequestServices, new()
        {
            [nameof(CascadingValue<>.Value)] = this,
            [nameof(CascadingValue<>.IsFixed)] = true,
            [nameof(CascadingValue<>.ChildContent)] = page,
        });

        response.ContentType = "text/html; charset=utf-8";
        response.Headers.CacheControl = "no-store";
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers["Referrer-Policy"] = "strict-origin";
        response.Headers.ContentSecurityPolicy =
            $"default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'{Tiles.PolicySource}; "
            + "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";
        if (status == StatusCodes.Status401Unauthorized)
        {
            response.Headers.WWWAuthenticate = "Bearer";
        }

        await response.WriteAsync(html, Http.RequestAborted);
    }
}
