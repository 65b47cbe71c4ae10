using Hhc.Maps;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Files;
using Hhc.Views;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.WebUtilities;

namespace Hhc.Services.Intake.Dashboard.Frame;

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

    public bool CanWrite => Caller is { CanWrite: true };

    public StreetMap? Streets => Http.RequestServices.GetRequiredService<LiveMap>().Map;

    public StreetTiles Tiles => Http.RequestServices.GetRequiredService<StreetTiles>();

    public string? Query(string name) => Http.Request.Query[name].FirstOrDefault();

    public string? Filter(string name) =>
        QueryHelpers.ParseQuery(Http.Request.Headers[FilterHeader]).GetValueOrDefault(name).FirstOrDefault();

    /// <summary>A page may set another status while it renders.</summary>
    public async Task SendAsync<TPage>(int status = StatusCodes.Status200OK)
        where TPage : ScreenComponent
    {
        HttpResponse response = Http.Response;
        response.StatusCode = status;
        RenderFragment page = builder =>
        {
            builder.OpenComponent<Document>(0);
            builder.AddComponentParameter(1, nameof(Document.Page), typeof(TPage));
            builder.CloseComponent();
        };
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
